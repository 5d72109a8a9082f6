"""Reading a report in the browser as a person would: its tables, and its charts by their axes."""

import re
import subprocess

import numpy as np
import pytest

FOUR_DIGITS = 5e-4
_CELLS = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
_TICKS = """ticks => ticks.map(tick => {
    const box = tick.querySelector("line").getBoundingClientRect();
    return [tick.textContent, box.x + box.width / 2, box.y + box.height / 2];
})"""
_NAMED_MARKS = """titles => titles.map(title => {
    const box = title.parentNode.getBoundingClientRect();
    return [title.textContent, box.x + box.width / 2, box.y + box.height / 2];
})"""
_MINUTES = {"min": 1, "h": 60, "d": 1440}


def number(text):
    """A duration is read in minutes."""
    digits, _, unit = re.sub(r"[,%*]|> ", "", text).replace("−", "-").strip().partition(" ")
    return float(digits) * _MINUTES.get(unit, 1)


def numbers(text):
    """Of a cell with an estimate and its bounds."""
    return [number(part) for part in re.findall(r"[−\d][\d,.]*", text)]


def cells(page, label):
    return page.locator(f"[role=region][aria-label='{label}'] tbody tr").evaluate_all(_CELLS)


def chart(page, title):
    return page.locator(f"figure:has(> svg[aria-label^='{title}: '])")


def ticks(figure, axis):
    """Values and their pixels."""
    marks = figure.locator(f".axis.{axis} .tick").evaluate_all(_TICKS)
    return np.array([(number(label), x if axis == "x" else y) for label, x, y in marks]).T


def pixel(figure, axis, value, scale=np.asarray):
    values, pixels = ticks(figure, axis)
    return np.polyval(np.polyfit(scale(values), pixels, 1), scale(value))


def named_marks(figure):
    """The text under the pointer, and the pixel, of each mark that has one."""
    return figure.locator("path > title").evaluate_all(_NAMED_MARKS)


def middle(locator):
    box = locator.evaluate("node => node.getBoundingClientRect().toJSON()")
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def visit(page, address, view="site"):
    page.evaluate(
        """address => new Promise((done) => {
            addEventListener("hashchange", done, { once: true });
            location.hash = address;
        })""",
        address,
    )
    return page.locator(f"#{view}-view")


def rows(table, site):
    return table[table["site_id"] == site]


def assert_shows(page, floods):
    shown = np.array([[number(cell) for cell in row[:4]] for row in cells(page, "Design floods")])
    expected = floods[["return_period", "quantile", "lower", "upper"]].to_numpy(float)
    assert shown == pytest.approx(expected, rel=FOUR_DIGITS)


def printed(page, paper="A4"):
    """The text of each page."""
    text = subprocess.run(
        ["pdftotext", "-", "-"], input=page.pdf(format=paper), capture_output=True, check=True
    )
    return [" ".join(sheet.split()) for sheet in text.stdout.decode().split("\f")[:-1]]
