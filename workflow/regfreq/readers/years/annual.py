"""Peaks get their years, and one is kept for each site and year."""

import numpy as np
import pandas as pd

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.dates import FIRST_YEAR, calendar_parts, first_of_month, year_of
from regfreq.readers.years.pool import Pool, settle_repeats
from regfreq.readers.years.year_start import infer_start_month, of_the_year_before, second_peaks, years_note

COLUMNS = ("line", "site_id", "value", "flags", "time", "has_day", "year", "swappable", "historic")
_FIRST_DAY = np.datetime64(f"{FIRST_YEAR}-01-01")


def annual_maxima(pool: Pool, settings: RecordsSettings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The maxima, and the historic floods."""
    if settings.season is not None or settings.mean_days > 1:
        key = "season" if settings.season is not None else "mean_days"
        raise InputError(
            f"{pool.batches[0].label}: records.{key} needs a daily series, but these are annual maxima. "
            "Remove the setting, or read the daily values."
        )
    year = pool.peak_years = _years(pool, settings)
    days = np.where(
        np.isnat(pool["time"]), 0, (pool["time"].astype("datetime64[D]") - _FIRST_DAY).view(np.int64)
    )
    rows = settle_repeats(pool, (year.astype(np.int64) << 20) + days, settings.conflicts)
    rows = _largest_of_each_year(pool, rows, year, days, settings)
    maxima = pool.maxima(
        rows, year[rows], pool["value"][rows], pool["has_day"][rows] & ~pool["swappable"][rows]
    )

    old = np.flatnonzero(pool["historic"])
    historical = pool.maxima(old, year[old], pool["value"][old], pool["has_day"][old])
    return maxima, historical[["site_id", "year", "value"]].drop_duplicates()


def _years(pool: Pool, settings: RecordsSettings) -> np.ndarray:
    time, stated = pool["time"], pool["year"]
    own_start = np.array([batch.year_start_month or 0 for batch in pool.batches])[pool.batch]
    wanted = settings.year_start_month
    dated = ~np.isnat(time)
    from_date = dated & ((stated == 0) | ((own_start != wanted) if wanted else False))
    start = np.full(len(time), wanted) if wanted else own_start.copy()
    in_use = pool.reasons.in_use
    unsaid = from_date & in_use & (start == 0)
    if unsaid.any():
        _refuse_doubtful_dates(pool, unsaid, np.ones(len(time), int), unsaid)
        label = pool.batches[pool.batch[unsaid.argmax()]].label
        start[start == 0], note = infer_start_month(pool.series[unsaid], time[unsaid], label)
        pool.note(unsaid, note)
    for month in np.unique(start[start > 0]):
        pool.note((start == month) & in_use & ~unsaid & (from_date | (own_start > 0)), years_note(month))
    pool.note(dated & in_use & ~from_date & (own_start == 0), "years are those that the file states")
    if wanted:
        pool.note(
            ~dated & in_use & (own_start == 0),
            "years that are given without a date are kept, whatever records.year_start_month is",
        )
        pool.note(
            (own_start > 0) & (own_start != wanted),
            "the agency chose its peaks in other years than records.year_start_month gives, "
            "so a year may lack its true maximum",
        )
    _refuse_doubtful_dates(pool, from_date & in_use, start, np.zeros(len(time), bool))
    pool.note(
        pool["swappable"], "day and month could be either way round: the years are sure, the dates left out"
    )
    year = np.where(from_date, year_of(time, start), stated)
    if settings.series is None and settings.duplicates == "largest":
        _move_first_days(pool, year, start, from_date & pool["has_day"] & (own_start == 0) & (start > 1))
    return year


def _move_first_days(pool: Pool, year: np.ndarray, start: np.ndarray, movable: np.ndarray) -> None:
    rows = np.flatnonzero(pool.reasons.in_use)
    keys = pd.DataFrame({"series": pool.series[rows], "time": pool["time"][rows], "year": year[rows]})
    own = keys.groupby(list(keys), dropna=False, sort=False).ngroup().to_numpy()  # a repeated row is one peak
    one = rows[np.unique(own, return_index=True)[1]]
    moved = of_the_year_before(
        pool.series[one], pool["time"][one], year[one], np.where(movable, start, 0)[one]
    )
    for row in one[moved][:5]:
        pool.note(
            np.array([row]),
            f"the peak of {pool['time'][row].astype('datetime64[D]')} at site {pool.site(row)} is on the "
            f"first day of its year; it is taken to close {year[row] - 1}, which would else be empty",
        )
    if moved.sum() > 5:
        pool.note(one[moved], f"{moved.sum()} peaks in all are moved in this way")
    year[rows[moved[own]]] -= 1


def _refuse_doubtful_dates(
    pool: Pool, rows: np.ndarray, start: np.ndarray, to_infer_from: np.ndarray
) -> None:
    """Day and month may stay in doubt as long as no year depends on them."""
    doubtful = np.flatnonzero(rows & pool["swappable"])
    if not len(doubtful):
        return
    time, start = pool["time"][doubtful], start[doubtful]
    year, month = calendar_parts(time)
    day = (time.astype("datetime64[D]") - first_of_month(year, month)).astype(int) + 1
    changes = year_of(first_of_month(year, day), start) != year_of(time, start)
    has_doubles = second_peaks(pool.series[to_infer_from], calendar_parts(pool["time"][to_infer_from])[0])
    if changes.any() or has_doubles:
        at = int(changes.argmax())
        raise InputError(
            f"{pool.place(doubtful[at])}: {day[at]:02}/{month[at]:02}/{year[at]} could be day first or month "
            "first, and the years depend on which. Set records.date_order to dmy or mdy."
        )


def _largest_of_each_year(
    pool: Pool, rows: np.ndarray, year: np.ndarray, days: np.ndarray, settings: RecordsSettings
) -> np.ndarray:
    site, value = pool.series, pool["value"]
    rows = rows[np.lexsort((days[rows], ~pool["has_day"][rows], -value[rows], year[rows], site[rows]))]
    second = np.zeros(len(rows), bool)
    second[1:] = (site[rows[1:]] == site[rows[:-1]]) & (year[rows[1:]] == year[rows[:-1]])
    if not second.any():
        return rows
    at = int(second.argmax())
    example = (
        f"{pool.place(rows[at - 1])} and {pool.place(rows[at])}: site {pool.site(rows[at])} "
        f"has two peaks in {year[rows[at]]}"
    )
    if settings.duplicates == "error":
        raise InputError(
            f"{example}. Remove one, check records.year_start_month, or set records.duplicates to largest."
        )
    unvouched = np.array([batch.series is None for batch in pool.batches])[pool.batch[rows]]
    extra, total = np.count_nonzero(second & unvouched), np.count_nonzero(unvouched)
    if settings.series is None and extra > max(3, total / 3):
        raise InputError(
            f"{example}, and {extra} of {total} rows are such second values. If the rows are of several "
            "sites, name their column in records.columns.site_id. If they are peaks, set records.series to "
            "annual to keep the largest of each year. Monthly or weekly means cannot give annual maxima."
        )
    pool.reasons.add(rows[second], "a second peak in its year; the largest is kept")
    pool.note(rows[second], "where a year has several peaks, the largest is kept and the others are listed")
    return rows[~second]
