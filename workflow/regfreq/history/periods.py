"""From a list of historical floods to each site's threshold and the years for which it holds."""

from math import comb

import numpy as np
import pandas as pd

from regfreq.errors import InputError

_GIVEN = ["site_id", "year", "value", "threshold", "start_year", "end_year", "asked"]
_COLUMNS = {"site_id": str, "year": float, "value": float, "threshold": float, "historical_years": float}
_COLUMNS |= {"gauged": bool, "reason": str}
_IMPLAUSIBLE = 0.01


def history_periods(history: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """From `site_id, year, value, asked` and optionally `threshold, start_year, end_year`.

    Unless they are given, the threshold is the smallest listed flood, and the period runs from the earliest
    one to the start of the gauged record, or to the latest flood if that is later. `gauged` marks a listed
    flood that is in the record already: it is then known to be the largest of the period, and is not counted
    twice. `reason` says why a site's history cannot be used, or is ''.
    """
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
