"""The account of the input: what was read, assumed and set aside. Long lists end with where the rest is."""

from typing import Any, NamedTuple

import pandas as pd

from regfreq.report import wording
from regfreq.report.view import View

_MOST_ROWS = 40
_MOST_FILES = 12
_SENTENCES = ("reason", "note", "detail", "use")


class Excerpt(NamedTuple):
    name: str  # of its table
    title: str
    headers: list[str]
    rows: list[list[str]]
    more: int


def account(results: View) -> list[Excerpt]:
    """Only the lists that have rows."""
    files = {"file": "File", "format": "Read as", "rows_read": "Rows", "rows_used": "Used"}
    aside = {"reason": "Reason", "rows": "Rows", "first": "The first of them"}
    missing = {"method": "Estimator", "reason": "Reason", "sites": "Sites", "site_id": "The first of them"}
    history = {"site_id": "Site", "year": "Year", "value": "Value", "threshold": "Threshold"}
    history |= {"historical_years": "Ungauged years", "use": "Use"}
    steps = {
        "action": "Step",
        "site_id": "Site",
        "region": "Region",
        "h_before": "H before",
        "h_after": "H after",
    }
    steps |= {
        "other_region": "Other region",
        "other_h_before": "Its H before",
        "other_h_after": "Its H after",
    }
    floods = results["historical"]
    floods = floods.assign(use=("not used: " + floods["reason"]).where(~floods["used"].astype(bool), "used"))
    suspects = results["suspects"].assign(year=results["suspects"]["year"].map(_whole))
    lists = [
        ("Files", "account", _files(results), files | {"rows_set_aside": "Set aside"}),
        (
            "Suspect records",
            "suspects",
            suspects,
            {"site_id": "Site", "year": "Year", "detail": "What looks wrong"},
        ),
        ("What was recognised or assumed", "notes", _notes(results), {"topic": "Topic", "note": "Note"}),
        ("Rows set aside", "set_aside", _set_aside(results), aside),
        ("Missing estimates", "missing_estimates", _missing(results), missing),
        ("Historical floods", "historical", floods.assign(year=floods["year"].map(_whole)), history),
        ("Refinement of the regions", "refinement", results["refinement"].round(2), steps),
    ]
    return [_excerpt(results.words, *one) for one in lists if len(one[2])]


def _excerpt(
    words: wording.Words, title: str, name: str, table: pd.DataFrame, headers: dict[str, str]
) -> Excerpt:
    shown = table[list(headers)].head(_MOST_ROWS)
    shown = shown.assign(**{column: shown[column].map(words.say) for column in _SENTENCES if column in shown})
    rows = [[_cell(cell) for cell in row] for row in shown.to_numpy(object)]
    return Excerpt(name, words.say(title), list(headers.values()), rows, len(table) - len(rows))


def _files(results: View) -> pd.DataFrame:
    """Many files are summed by their format."""
    table = results["account"]
    if len(table) <= _MOST_FILES:
        return table
    formats = table.groupby("format", sort=False)
    more = (formats.size() - 1).map(lambda count: f" and {count:,} more" * bool(count))
    return formats.sum(numeric_only=True).assign(file=formats["file"].first() + more).reset_index()


def _notes(results: View) -> pd.DataFrame:
    """An estimator's notes go under its name for people, and those of one duration name it."""
    notes = results["notes"]
    topics = [results.methods.get(topic, wording.capitalised(topic)) for topic in notes["topic"]]
    minutes = notes.get("duration", [None] * len(notes))
    at = ["" if pd.isna(one) else f", {wording.duration_label(one)}" for one in minutes]
    return notes.assign(topic=[topic + one for topic, one in zip(topics, at, strict=True)])


def _cell(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    return "" if pd.isna(cell) else f"{cell:,.10g}"


def _whole(number: float) -> str:
    return "" if pd.isna(number) else f"{number:.0f}"


def _set_aside(results: View) -> pd.DataFrame:
    """Rows of files, by cause. Whole sites, which have no file, are in the list of sites."""
    rows = results["set_aside"][results["set_aside"]["file"] != ""]
    causes = rows.groupby("reason", sort=False)
    table = causes.head(1).assign(rows=causes.size().to_numpy())
    places = zip(table["file"], table["line"].map(_whole), table["site_id"], strict=True)
    first = [", ".join(filter(None, [file, line and f"line {line}", site])) for file, line, site in places]
    return table.assign(first=first).sort_values("rows", ascending=False, kind="stable")


def _missing(results: View) -> pd.DataFrame:
    missing = results["missing_estimates"].drop_duplicates(["site_id", "method", "reason"])
    causes = missing.groupby(["method", "reason"], sort=False)
    table = causes.head(1).assign(sites=causes.size().to_numpy())
    return table.assign(method=table["method"].map(results.methods))
