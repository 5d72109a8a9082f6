"""The account of the input: what was read, assumed and set aside. Long lists end with where the rest is."""

from typing import Any, NamedTuple

import pandas as pd

from regfreq.estimators.registry import method_labels
from regfreq.report.view import View

_MOST_ROWS = 40


class Excerpt(NamedTuple):
    title: str
    headers: list[str]
    rows: list[list[str]]
    more: int
    table: str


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
    excerpts = [
        _excerpt("Files", "account", results["account"], files | {"rows_set_aside": "Set aside"}),
        _excerpt(
            "What was recognised or assumed", "notes", results["notes"], {"topic": "Topic", "note": "Note"}
        ),
        _excerpt("Rows set aside", "set_aside", _set_aside(results), aside),
        _excerpt("Missing estimates", "missing_estimates", _missing(results), missing),
        _excerpt("Historical floods", "historical", floods.assign(year=floods["year"].map(_whole)), history),
        _excerpt("Refinement of the regions", "refinement", results["refinement"].round(2), steps),
    ]
    return [excerpt for excerpt in excerpts if excerpt.rows]


def _excerpt(title: str, name: str, table: pd.DataFrame, headers: dict[str, str]) -> Excerpt:
    rows = [[_cell(cell) for cell in row] for row in table[list(headers)].head(_MOST_ROWS).to_numpy(object)]
    return Excerpt(title, list(headers.values()), rows, len(table) - len(rows), f"tables/{name}.csv")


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
    causes = results["missing_estimates"].groupby(["method", "reason"], sort=False)
    table = causes.head(1).assign(sites=causes.size().to_numpy())
    return table.assign(method=table["method"].map(method_labels()))
