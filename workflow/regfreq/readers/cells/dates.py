"""A column of dates or years. What one cell leaves in doubt is settled from all of them."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from regfreq.readers.cells.date_spellings import Form, clock_seconds, date_parts
from regfreq.readers.cells.text import Column, column_of, distinct

FIRST_YEAR, LAST_YEAR = 1000, 2500
NO_TIME = np.datetime64("NaT", "s")
_SPREADSHEET_DAY_ZERO = np.datetime64("1899-12-30", "s")
_LAST_DAY_NUMBER = 73415  # the end of 2100


class DateDoubt(Exception):
    """A setting must decide how the cell of this row is read."""

    def __init__(self, row: int, message: str) -> None:
        self.row, self.message = row, message


@dataclass
class Dates:
    time: np.ndarray  # datetime64[s]: NaT without a month, the 1st without a day
    has_day: np.ndarray
    year: np.ndarray  # where the cell is a year and no date, else 0
    missing: np.ndarray
    swappable: np.ndarray  # read day first, though month first would do as well
    notes: list[str] = field(default_factory=list)

    @property
    def known(self) -> np.ndarray:
        return ~np.isnat(self.time) | (self.year > 0)


def calendar_parts(time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Year and month."""
    months = time.astype("datetime64[M]").view(np.int64).astype(np.int32)
    return months // 12 + 1970, months % 12 + 1


def year_of(time: np.ndarray, start_month: int | np.ndarray) -> np.ndarray:
    """The calendar year in which the year that holds each time ends."""
    year, month = calendar_parts(time)
    return year + ((month >= start_month) & (np.asarray(start_month) > 1))


def first_of_month(year: np.ndarray, month: np.ndarray | int) -> np.ndarray:
    return ((year.astype(np.int64) - 1970) * 12 + month - 1).astype("datetime64[M]").astype("datetime64[D]")


def read_clock(column: Column) -> np.ndarray:
    cells, index = distinct(column)
    return np.array([clock_seconds(cell) for cell in cells.to_pylist()], np.int32)[index]


def dates_of_numbered_days(column: Column) -> Column:
    """2001-32 becomes 2001-02-01. A day that its year lacks stays unreadable."""

    def date(cell: str) -> str:
        match = re.fullmatch(r"([0-9]{4})-([0-9]{1,3})", cell)
        day = str(np.datetime64(match[1], "D") + int(match[2]) - 1) if match else ""
        return day if day[:4] == cell[:4] else f"day {cell}"

    cells, index = distinct(column)
    return column_of(map(date, cells.to_pylist())).take(index)


def read_dates(
    column: Column, *, order: str | None = None, century_from: int | None = None, years: bool = False
) -> Dates:
    """With `years`, the column is headed as years: a number is then never a spreadsheet's day number."""
    cells, index = distinct(column)
    clock = None
    if pc.any(pc.match_substring(cells, ":")).as_py():
        halves = pc.extract_regex(cells, r"(?s)^(?P<day>.*?)(?:,?[T ]+(?P<clock>\d\d?:\d\d.*))?$")
        clock = read_clock(pc.struct_field(halves, "clock"))[index]
        cells, day_index = distinct(pc.struct_field(halves, "day"))
        index = day_index[index]
    try:
        days = _iso_days(cells) or _any_days(cells.to_pylist(), order, century_from, years)
    except DateDoubt as doubt:
        raise DateDoubt(int(np.argmax(index == doubt.row)), doubt.message) from None
    time = days.time[index]
    if clock is not None:
        time = np.where(clock < 0, NO_TIME, time + clock.astype("timedelta64[s]"))
    return Dates(
        time, days.has_day[index], days.year[index], days.missing[index], days.swappable[index], days.notes
    )


def _iso_days(cells: Column) -> Dates | None:
    """The common case, without a Python call per day."""
    try:
        time = pc.cast(cells, pa.date32()).to_numpy().astype("datetime64[s]")
    except pa.ArrowInvalid:
        return None
    year, _ = calendar_parts(time)
    possible = (year >= FIRST_YEAR) & (year <= LAST_YEAR)
    nothing = np.zeros(len(time), bool)
    return Dates(np.where(possible, time, NO_TIME), possible, nothing.astype(np.int16), nothing, nothing)


def _any_days(cells: list[str], order: str | None, century_from: int | None, years: bool) -> Dates:
    parts = np.array([date_parts(cell, order == "ymd") for cell in cells], np.int64).reshape(-1, 6)
    form, year, month, day, short_year, seconds = parts.T
    notes: list[str] = []
    serial = np.zeros(len(cells), bool) if years else _day_numbers(form, year, notes)
    form[(form == Form.NUMBER) & ~serial & (seconds > 0)] = Form.UNREADABLE
    _settle_century(year, (short_year > 0) & ~serial & (form > Form.MISSING), century_from)
    _settle_pairs(form, year, month, years, notes)
    swappable = _settle_order(form, month, day, order, notes)

    possible = (form > Form.MISSING) & ~serial & (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month <= 12)
    start = first_of_month(year, month)
    possible &= (day <= (first_of_month(year, month + 1) - start).astype(int)) & ((month > 0) | (day == 0))
    time = np.where(possible & (month > 0), (start + np.maximum(day - 1, 0)).astype("datetime64[s]"), NO_TIME)
    time = np.where(serial, _SPREADSHEET_DAY_ZERO + year * 86400, time) + seconds
    year_only = np.where(possible & (month == 0), year, 0).astype(np.int16)
    return Dates(time, serial | (possible & (day > 0)), year_only, form == Form.MISSING, swappable, notes)


def _day_numbers(form: np.ndarray, number: np.ndarray, notes: list[str]) -> np.ndarray:
    numbers = (form == Form.NUMBER) & (number > 60) & (number <= _LAST_DAY_NUMBER)
    if not (numbers & (number >= 10_000)).any():
        return np.zeros(len(form), bool)
    # Day 1939 fell in 1905, but 1939 is more likely a year unless the record runs on from then.
    could_be_year = numbers & (number >= 1700) & (number <= 2100)
    if could_be_year.any() and not (numbers & (number > 2100) & (number < 3000)).any():
        message = "could be a year or a spreadsheet's day number. Save the dates as 1977-04-29."
        raise DateDoubt(int(could_be_year.argmax()), message)
    notes.append("dates are a spreadsheet's day numbers, counted from 1900")
    return numbers


def _settle_century(year: np.ndarray, short: np.ndarray, century_from: int | None) -> None:
    if not short.any():
        return
    if century_from is None:
        raise DateDoubt(
            int(short.argmax()),
            "has a year of two digits. Write all four, or set records.century_from to the earliest year.",
        )
    year[short] = century_from + (year[short] - century_from) % 100


def _settle_pairs(
    form: np.ndarray, year: np.ndarray, month: np.ndarray, years: bool, notes: list[str]
) -> None:
    """2005-06 is a year that ends in 2006 among its like, and June 2005 among other dates."""
    pairs = form == Form.PAIR
    runs_on = pairs & ((month == year + 1) | (month == (year + 1) % 100))
    has_dates = np.isin(form, [Form.SETTLED, Form.EITHER_ORDER, Form.DOTTED]).any()
    if runs_on.any() and (years or (not has_dates and 2 * runs_on.sum() > pairs.sum())):
        year[runs_on] += 1
        month[runs_on] = 0
        form[pairs & ~runs_on] = Form.UNREADABLE
        notes.append("a year such as 1975/76 is labelled by its end, 1976")


def _settle_order(
    form: np.ndarray, month: np.ndarray, day: np.ndarray, order: str | None, notes: list[str]
) -> np.ndarray:
    """Put month and day in their places, and return the dates whose order nothing shows."""
    unsettled = (form == Form.EITHER_ORDER) | (form == Form.DOTTED)
    swappable = np.zeros(len(form), bool)
    if order not in ("dmy", "mdy") and unsettled.any():
        day_first = unsettled & (month > 12) & (day <= 12)
        month_first = unsettled & (day > 12) & (month <= 12)
        if day_first.any() and month_first.any():
            rarer = min(month_first, day_first, key=np.count_nonzero)
            raise DateDoubt(
                int(rarer.argmax()),
                "has day and month in another order than other dates of its column. "
                "Write them all in one way, such as 1977-04-29.",
            )
        order = "mdy" if month_first.any() else "dmy"
        if not (day_first.any() or month_first.any()):
            swappable = (form == Form.EITHER_ORDER) & (month != day)
        if not swappable.any():
            notes.append(f"dates are read {'month' if order == 'mdy' else 'day'} first")
    if order == "dmy":
        month[unsettled], day[unsettled] = day[unsettled], month[unsettled]
    return swappable
