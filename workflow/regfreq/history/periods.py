"""From a list of historical floods to each site's threshold and the years for which it holds."""

from datetime import date
from math import comb

import numpy as np
import pandas as pd

from regfreq.errors import InputError

_GIVEN = ["site_id", "year", "value", "threshold", "start_year", "end_year", "asked"]
_COLUMNS = {"site_id": str, "year": float, "value": float, "threshold": float, "historical_years": float}
_COLUMNS |= {"gauged": bool, "reason": str, "start_year": float, "end_year": float}
_IMPLAUSIBLE = 0.01
_EARLIEST_YEAR = -100_000  # well before the oldest palaeoflood evidence in use


def possible_years(gauged_until: float = 0) -> tuple[int, int]:
    """The first and last year that history can speak of. A water year is named for the year it ends in.

    Simulated records may run past today, and their history with them.
    """
    return _EARLIEST_YEAR, int(np.fmax(date.today().year + 1, gauged_until))


def check_years(table: pd.DataFrame, label: str, gauged_until: float = 0) -> None:
    """Refuse an impossible `year`, `start_year` or `end_year`, before a period is counted from it."""
    first, last = possible_years(gauged_until)
    for column in table.columns.intersection(["year", "start_year", "end_year"]):
        years = table[column].astype(float)
        if len(wrong := table[(years < first) | (years > last) | (years % 1 > 0)]):
            site = f"site {wrong['site_id'].iloc[0]} has " if "site_id" in table else ""
            raise InputError(
                f"{label}: {site}{column} {wrong[column].iloc[0]:.12g}, which is not a year from {first} "
                f"to {last}. Correct it."
            )


def history_periods(history: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """From `site_id, year, value, asked` and optionally `threshold, start_year, end_year`.

    Unless they are given, the threshold is the smallest listed flood, and the period runs from the earliest
    one to the start of the gauged record, or to the latest flood if that is later. `gauged` marks a listed
    flood that is in the record already: it is then known to be the largest of the period, and is not counted
    twice. `reason` says why a site's history cannot be used, or is ''. `start_year` and `end_year` are those
    of the period, which may take in gauged years.
    """
    check_years(history, "historical.path", records["year"].max())
    gauged = dict(list(records[records["site_id"].isin(history["site_id"])].groupby("site_id")))
    sites = [
        _site(floods, gauged.get(site, records.iloc[:0]))
        for site, floods in history.reindex(columns=_GIVEN).groupby("site_id")
    ]
    table = pd.concat(sites, ignore_index=True) if sites else pd.DataFrame(columns=list(_COLUMNS))
    return table[list(_COLUMNS)].astype(_COLUMNS)


def _site(floods: pd.DataFrame, gauged: pd.DataFrame) -> pd.DataFrame:
    threshold = _stated(floods, "threshold", floods["value"].min())
    if floods["value"].min() < threshold:
        raise InputError(
            f"historical.path: site {floods['site_id'].iloc[0]} has a flood of {floods['value'].min():g}, "
            f"under its threshold of {threshold:g}. Lower the threshold or leave the flood out."
        )
    start = _stated(floods, "start_year", floods["year"].min())
    end = _stated(floods, "end_year", np.fmax(floods["year"].max(), gauged["year"].min() - 1))
    years = np.setdiff1d(np.union1d(np.arange(start, end + 1), floods["year"].dropna()), gauged["year"])
    old, recent = int(floods["year"].isin(years).sum()), int((gauged["value"] >= threshold).sum())
    problems = {
        "historical.use_coded_peaks is off": not floods["asked"].all(),
        "no flood of known size gives a threshold": not threshold > 0,
        "its period has no year outside the gauged record": not len(years),
        f"the list looks incomplete: {threshold:g} was reached in {recent} of {len(gauged)} gauged years, "
        f"but in {old} of {len(years)} others. Give the threshold over which all floods are known": (
            floods["threshold"].isna().all()
            and _chance_of_so_few(old, len(years), recent, len(gauged)) < _IMPLAUSIBLE
        ),
    }
    return floods.sort_values("year").assign(
        threshold=threshold,
        historical_years=len(years),
        start_year=start,
        end_year=end,
        gauged=floods["year"].isin(gauged["year"]),
        reason=next((problem for problem, holds in problems.items() if holds), ""),
    )


def _stated(floods: pd.DataFrame, column: str, otherwise: float) -> float:
    values = floods[column].dropna().unique()
    if len(values) > 1:
        raise InputError(
            f"historical.path: site {floods['site_id'].iloc[0]} has more than one {column}. "
            "Give each site one period, with the highest threshold that holds throughout."
        )
    return float(values[0]) if len(values) else otherwise


def _chance_of_so_few(old: int, old_years: int, recent: int, recent_years: int) -> float:
    """Fisher's exact test. Floods missing from the list would pass for quiet years."""
    floods = old + recent
    ways = sum(comb(old_years, count) * comb(recent_years, floods - count) for count in range(old + 1))
    return ways / comb(old_years + recent_years, floods)
