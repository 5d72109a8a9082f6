"""Checks one gauge's peaks and perception thresholds, as a user gives them."""

import numpy as np
import pandas as pd

from regfreq.errors import InputError
from regfreq.estimators.bulletin_17c.samples import peaks_in_periods
from regfreq.history.censored import ungauged_stretches
from regfreq.history.periods import check_years

_PERIOD = ["start_year", "end_year", "lower", "upper"]
_SIMULATED_UNTIL = 100_000  # made-up records are often numbered on past today


def checked_records(
    peaks: pd.DataFrame, thresholds: pd.DataFrame | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """In the form that `censored_samples` takes.

    Without a column `historical`, a peak is so if half or more of the years of its period have none.
    """
    peaks = _frame(peaks, "peaks")
    table = _peaks(peaks).assign(site=0)
    periods = _periods(_frame(thresholds, "thresholds"), table["year"].max())
    periods = _outside_gauged_years(periods, table).assign(site=0)
    if "historical" in peaks:
        _refuse(
            "peaks", ~peaks["historical"].isin([0, 1]), table["year"], "`historical` is not true or false"
        )
        return table.assign(historical=peaks["historical"].astype(bool)), periods
    inside = peaks_in_periods(table, periods)
    years = periods["end_year"] - periods["start_year"] + 1
    sparse = (2 * np.bincount(inside["period"], minlength=len(periods)) <= years) & (periods["lower"] > 0)
    historical = inside["peak"][sparse.to_numpy()[inside["period"]]]
    return table.assign(historical=table.index.isin(historical)), periods


def _peaks(given: pd.DataFrame) -> pd.DataFrame:
    if "year" not in given or not ("value" in given or {"lower", "upper"} <= set(given)):
        raise InputError(f"peaks needs the columns year, and value or lower and upper. It has {list(given)}.")
    table = _numbers(given, ["year", "value", "lower", "upper"], "peaks")
    year, value = table["year"], table.pop("value")
    table["lower"], table["upper"] = (value.fillna(table[end]) for end in ("lower", "upper"))
    if year.isna().any():
        raise InputError("peaks: a row has no year. Add it.")
    check_years(table, "peaks", _SIMULATED_UNTIL)
    _refuse("peaks", year.duplicated(), year, "there are two peaks", "Keep the larger")
    remedy = "Give a value, or both ends with 0 or inf for an open one; or leave the year out"
    unknown = table.isna().any(axis=1) | ((table["lower"] == 0) & np.isinf(table["upper"]))
    _refuse("peaks", unknown, year, "the flow is missing", remedy)
    _refuse(
        "peaks", (table["lower"] < 0) | np.isinf(table["lower"]), year, "the flow is negative or infinite"
    )
    _refuse("peaks", table["lower"] > table["upper"], year, "lower is above upper", "Swap them")
    return table


def _periods(given: pd.DataFrame, last_peak: float) -> pd.DataFrame:
    table = _numbers(given, _PERIOD, "thresholds").fillna({"upper": np.inf})
    if table.isna().any(axis=None):
        raise InputError(
            f"thresholds needs start_year, end_year and lower on every row. It has {list(given)}."
        )
    check_years(table, "thresholds", last_peak)
    table = table.sort_values("start_year", ignore_index=True)
    start, end = table["start_year"], table["end_year"]
    _refuse("thresholds", start > end, start, "start_year is after end_year", "Swap them")
    _refuse("thresholds", start <= end.shift(), start, "two periods overlap", "Give each year one period")
    _refuse("thresholds", ~table["lower"].between(0, table["upper"]), start, "lower is not from 0 to upper")
    return table


def _outside_gauged_years(periods: pd.DataFrame, peaks: pd.DataFrame) -> pd.DataFrame:
    """A period may run on through the gauged record, which shows itself by peaks under the threshold."""
    rows = []
    for start, end, lower, upper in periods.itertuples(index=False):
        inside = peaks[peaks["year"].between(start, end)]
        small = inside.loc[inside["upper"] < lower, "year"]
        gauged = inside.loc[inside["year"].between(small.min(), small.max()), "year"]
        rows += [(*years, lower, upper) for years in ungauged_stretches(start, end, gauged)]
    return pd.DataFrame(rows, columns=_PERIOD, dtype=float)


def _frame(given: pd.DataFrame | None, name: str) -> pd.DataFrame:
    try:
        table = pd.DataFrame(given).reset_index(drop=True)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be a data frame, not {type(given).__name__}.") from error
    if "site_id" in table and table["site_id"].nunique() > 1:
        raise InputError(f"{name} holds several sites. Give one, or run a study with bulletin_17c.enabled.")
    return table


def _numbers(given: pd.DataFrame, columns: list[str], name: str) -> pd.DataFrame:
    try:
        return given.reindex(columns=columns).astype(float)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name}: {', '.join(columns)} must be numbers ({error}).") from error


def _refuse(name: str, wrong: pd.Series, year: pd.Series, problem: str, remedy: str = "Correct it") -> None:
    if wrong.any():
        raise InputError(f"{name}: in {year[wrong].iloc[0]:.0f} {problem}. {remedy}.")
