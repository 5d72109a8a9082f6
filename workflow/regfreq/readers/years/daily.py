"""Daily and finer series become the maxima of their complete years."""

import calendar
import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.dates import FIRST_YEAR, calendar_parts, first_of_month, year_of
from regfreq.readers.cells.text import MISSING_MARKS
from regfreq.readers.rows.batch import Batch
from regfreq.readers.years.pool import Pool, settle_repeats
from regfreq.readers.years.year_start import years_note

COLUMNS = ("line", "site_id", "value", "flags", "time", "has_day", "swappable")
_FIRST_SECOND = np.datetime64(f"{FIRST_YEAR}-01-01", "s")
_SITES_IN_A_NOTE = 10


def is_daily(batch: Batch) -> bool:
    """Whether most rows follow another of their site within a day. Annual maxima never run three days on."""
    if "duration" in batch.rows and batch.rows["duration"].nunique() > 1:
        return False  # one storm gives the maxima of many durations
    dated = batch.rows["has_day"].to_numpy()
    site = batch.rows["site_id"].cat.codes.to_numpy()[dated].astype(np.int64)
    key = (site << 40) + (batch.rows["time"].to_numpy()[dated] - _FIRST_SECOND).view(np.int64)
    key.sort()
    gaps = np.diff(key)
    close = gaps[gaps > 0] <= 86400 * 1.5
    return bool((close[1:] & close[:-1]).any() and close.mean() > 0.5)


@dataclass(frozen=True)
class Years:
    """What is left of a series: the rows of its complete years, in the order of site and time."""

    rows: np.ndarray
    year: np.ndarray
    group: np.ndarray  # rises by one with each new site or year
    notes: list[str]  # list the incomplete years


def complete_years(pool: Pool, settings: RecordsSettings) -> Years:
    if (doubtful := pool["swappable"] & pool.reasons.in_use).any():
        raise InputError(
            f"{pool.place(int(doubtful.argmax()))}: the dates could be day first or month first. "
            "Set records.date_order to dmy or mdy."
        )
    pool.reasons.add(~pool["has_day"], "no day in the date")
    months = _months(settings.season)
    if settings.season is not None:
        pool.reasons.add(~np.isin(calendar_parts(pool["time"])[1], months), "outside the season")
    starts = np.array([_start_month(batch, settings) for batch in pool.batches], np.int8)
    _note_method(pool, starts, settings)
    rows = settle_repeats(pool, (pool["time"] - _FIRST_SECOND).view(np.int64), settings.conflicts)

    site, start = pool["site_id"][rows], starts[pool.batch[rows]]
    if (mixed := ~_changes(site) & _changes(start)).any():
        raise InputError(
            f"{pool.place(rows[mixed.argmax()])}: the files of site {pool.site(rows[mixed.argmax()])} start "
            "their years in different months. Set records.year_start_month."
        )
    day = pool["time"][rows].astype("datetime64[D]")
    year = year_of(day, start).astype(np.int16)
    new_year = _changes(site) | _changes(year)
    new_day = new_year | _changes(day)
    firsts = np.flatnonzero(new_year)
    group = np.cumsum(new_year, dtype=np.int32) - 1
    present = np.bincount(group[new_day], minlength=len(firsts))
    expected = _days_in(year[firsts], start[firsts], months)

    complete = present >= settings.min_completeness * expected - 1e-9
    _set_aside_years(pool, rows, group, ~complete, year[firsts], present, expected)
    kept = complete[group]
    notes = _incomplete_notes(pool, rows[firsts[~complete]], year[firsts[~complete]])
    return Years(rows[kept], year[kept], (np.cumsum(complete, dtype=np.int32) - 1)[group[kept]], notes)


def daily_maxima(pool: Pool, years: Years, mean_days: int) -> pd.DataFrame:
    rows, group = years.rows, years.group
    values, candidates = pool["value"][rows], np.arange(len(rows), dtype=np.int32)
    if mean_days > 1 and len(rows):
        day = pool["time"][rows].astype("datetime64[D]")
        candidates, values = _running_means(values, day, group, _changes(group) | _changes(day), mean_days)
        pool.reasons.add(
            rows[~np.isin(group, group[candidates])], f"its year has no {mean_days} days in a row"
        )
    largest = first_largest(values, group[candidates])
    peaks = candidates[largest]
    return pool.maxima(rows[peaks], years.year[peaks], values[largest], np.ones(len(peaks), bool))


def count_absent_days(pool: Pool) -> list[str]:
    """A blank or a plain gap mark says that the day is absent. It is used as that, and not listed."""
    plain = "|".join(map(re.escape, MISSING_MARKS))
    # A site with no value at all keeps its rows listed, or nothing would say why it is gone.
    has_values = np.bincount(pool["site_id"], ~np.isnan(pool["value"])) > 0
    absent = pool.reasons.withdraw(
        rf"(?i)no value(?: \((?:{plain}|[-\d.,]+)\))?", has_values[pool["site_id"]]
    )
    return [f"{absent:,} of the rows used hold no value, and count as absent days"] if absent else []


def cleaned_series(pool: Pool, years: Years) -> pd.DataFrame:
    in_use = pool.reasons.in_use[years.rows]
    rows = years.rows[in_use]
    columns = {
        "site_id": pool.columns["site_id"][rows].remove_unused_categories(),
        "time": pool["time"][rows].astype("datetime64[us]"),
        "value": pool["value"][rows],
        "year": years.year[in_use].astype(np.int64),
    }
    return pd.DataFrame(columns, copy=False)


def _changes(values: np.ndarray) -> np.ndarray:
    changes = np.ones(len(values), bool)
    changes[1:] = values[1:] != values[:-1]
    return changes


def _months(season: tuple[int, int] | None) -> list[int]:
    first, last = season or (1, 12)
    return [(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)]


def _start_month(batch: Batch, settings: RecordsSettings) -> int:
    """A season must lie within one year, or the maximum would be that of two half seasons."""
    inside_season = _months(settings.season)[1:] if settings.season else []
    if settings.year_start_month in inside_season:
        raise InputError(
            f"records.year_start_month ({settings.year_start_month}) cuts records.season in two. "
            f"Start the year in month {_months(settings.season)[0]}, or leave it unset."
        )
    choices = (settings.year_start_month, batch.year_start_month, 1, _months(settings.season)[0])
    return next(month for month in choices if month and month not in inside_season)


def _note_method(pool: Pool, starts: np.ndarray, settings: RecordsSettings) -> None:
    what = "value" if settings.mean_days == 1 else f"{settings.mean_days}-day mean"
    what = "total over each duration" if settings.durations else what
    span = "year"
    if settings.season:
        span = "season ({} to {})".format(*(calendar.month_name[month] for month in settings.season))
    for batch, start in zip(pool.batches, starts, strict=True):
        batch.notes += [
            f"a daily or finer series: the largest {what} of each {span} with "
            f"{100 * settings.min_completeness:g}% of its days is taken",
            years_note(start),
        ]
    pool.note(
        (pool["value"] < 0) & pool.reasons.in_use,
        "negative values count as measured; if they mark gaps, add them to records.missing_values",
    )


def _days_in(year: np.ndarray, start: np.ndarray, months: list[int]) -> np.ndarray:
    days = np.zeros(len(year), int)
    for month in months:
        calendar_year = year - ((month >= start) & (start > 1))
        days += (first_of_month(calendar_year, month + 1) - first_of_month(calendar_year, month)).astype(int)
    return days


def _running_means(
    values: np.ndarray, day: np.ndarray, group: np.ndarray, new_day: np.ndarray, length: int
) -> tuple[np.ndarray, np.ndarray]:
    """Means of unbroken runs of days within one year, each with a row of its last day."""
    firsts = np.flatnonzero(new_day).astype(np.int32)
    if len(firsts) < length:
        return firsts[:0], values[:0]
    daily = np.add.reduceat(values, firsts) / np.diff(firsts, append=len(values))
    begin, end = firsts[: 1 - length], firsts[length - 1 :]
    unbroken = (group[begin] == group[end]) & ((day[end] - day[begin]).view(np.int64) == length - 1)
    return end[unbroken], np.convolve(daily, np.ones(length), "valid")[unbroken] / length


def first_largest(values: np.ndarray, group: np.ndarray) -> np.ndarray:
    """The index of the first largest value in each run of `group`."""
    firsts = np.flatnonzero(_changes(group))
    if not len(firsts):
        return firsts
    largest = np.repeat(np.maximum.reduceat(values, firsts), np.diff(firsts, append=len(values)))
    ties = np.flatnonzero(values == largest)
    return ties[_changes(group[ties])]


def _set_aside_years(
    pool: Pool,
    rows: np.ndarray,
    group: np.ndarray,
    incomplete: np.ndarray,
    year: np.ndarray,
    present: np.ndarray,
    expected: np.ndarray,
) -> None:
    reasons = [
        f"{year[at]} is incomplete: {present[at]} of {expected[at]} days" for at in np.flatnonzero(incomplete)
    ]
    left_out = incomplete[group]
    pool.reasons.add_each(rows[left_out], (np.cumsum(incomplete) - 1)[group[left_out]], reasons)


def _incomplete_notes(pool: Pool, rows: np.ndarray, years: np.ndarray) -> list[str]:
    by_site = defaultdict(list)
    for site, year in zip(pool.text("site_id", rows), years, strict=True):
        by_site[site].append(str(year))
    notes = [f"incomplete years of site {site}: {', '.join(own)}" for site, own in by_site.items()]
    if len(notes) > _SITES_IN_A_NOTE:
        others = len(notes) - _SITES_IN_A_NOTE
        notes[_SITES_IN_A_NOTE:] = [
            f"{others} more sites have incomplete years; the rows set aside name them"
        ]
    return notes
