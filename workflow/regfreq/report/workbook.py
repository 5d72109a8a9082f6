"""The main tables as one XLSX workbook. Text is written as text, so that no name runs as a formula."""

import math
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from regfreq.report import wording
from regfreq.report.about import about, labelled
from regfreq.report.view import View

ROWS_A_SHEET = 1_048_575  # Excel's limit, less the header
_SHEETS = {
    "quantiles": "Design floods by the index-flood GEV",
    "estimates": "Design floods by every estimator",
    "sites": "Every gauge, with its L-moments or the reason why it was left out",
    "regions": "Heterogeneity H, goodness of fit Z and the selected distribution",
    "growth_curves": "Growth factors with bounds for the regional curve, and for any site in the region",
    "parameters": "Parameters of the regional distributions",
    "trends": "Tests for trend and step change",
    "ungauged": "Index floods at ungauged sites",
    "missing_estimates": "Why a site lacks an estimate",
    "set_aside": "Rows and sites that were not used",
    "validation": "Scores on held-out years",
}
_IN_UNITS = {"quantiles", "estimates", "sites", "trends", "ungauged"}
_NO_DATE = datetime(1980, 1, 1)  # so that the same results give the same bytes
_WIDEST_COLUMN = 110


def write_workbook(results: View, path: Path) -> None:
    book = xlsxwriter.Workbook(path, {"constant_memory": True, "use_zip64": True})
    book.set_properties({"title": wording.printable(results.config.title, 250), "created": _NO_DATE})
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#e8eef3"})
    for name, table in _sheets(results):
        sheet = book.add_worksheet(name)
        if results.config.simulated:
            sheet.set_header(f"&C{wording.SIMULATED}")
        _fill(sheet, table, header)
    try:
        book.close()
    except FileCreateError as error:  # a full disk is the user's to mend, not a fault of the program
        raise error.args[0] from None


def _sheets(results: View) -> Iterator[tuple[str, pd.DataFrame]]:
    names = [name for name in _SHEETS if name != "validation" or results.config.validation.enabled]
    names = [name for name in names if len(results[name])]
    contents = pd.DataFrame([(f"sheet {name}", _SHEETS[name]) for name in names], columns=["item", "value"])
    yield "about", pd.concat([about(results), contents])
    for name in names:
        table = labelled(results, results[name], name in _IN_UNITS)
        for part, start in enumerate(range(0, len(table), ROWS_A_SHEET), 1):
            yield name if part == 1 else f"{name}_{part}", table.iloc[start : start + ROWS_A_SHEET]
    meanings = [(name, flag.meaning) for name, flag in wording.FLAGS.items()]
    yield "flags", pd.DataFrame(meanings, columns=["flag", "meaning"])


def _fill(sheet: Any, table: pd.DataFrame, header: Any) -> None:
    for column, name in enumerate(table):
        longest = max(len(str(cell)) for cell in table[name].unique()[:200])
        sheet.set_column(column, column, min(max(longest + 1, len(name) + 4), _WIDEST_COLUMN))
        sheet.write_string(0, column, name, header)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(table), table.shape[1] - 1)
    for row, cells in enumerate(zip(*(table[name].tolist() for name in table), strict=True), 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                _write_text(sheet, row, column, cell)
            elif isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif math.isfinite(cell):
                sheet.write_number(row, column, cell)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>"):  # XlsxWriter would take it for its own markup, and leave it unescaped
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)
