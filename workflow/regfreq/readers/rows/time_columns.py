"""Which columns hold the date, the clock time and the year: by their names, else by their cells."""

import numpy as np
import pyarrow.compute as pc

from regfreq.config.inputs import RecordColumns
from regfreq.readers.cells.date_spellings import looks_like_date
from regfreq.readers.cells.dates import read_clock
from regfreq.readers.cells.text import MISSING_MARKS, matches
from regfreq.readers.tables.data_rows import is_time
from regfreq.readers.tables.headers import columns_for, name_key, role_of
from regfreq.readers.tables.table import Table

_SAMPLE = 200
_WITHIN = 8  # columns


def time_columns(table: Table, named: RecordColumns) -> tuple[list[int], int | None, int | None]:
    """The column of dates (or those of year, month and day), of clock times, and of years."""
    date = None if named.date is None else table.named(named.date, "date")
    year = None if named.year is None else table.named(named.year, "year")
    taken = {table.find(name) for name in named.names()}

    def free(role: str | None) -> list[int]:
        return [at for at in columns_for(table.names, role) if at not in taken]

    clock = next(iter(free("clock")), None)
    if date is None and year is None:
        dates, years = free("date"), free("year")
        date = table.only_one(dates[0], "date") if dates else None
        year = table.only_one(years[0], "year") if years else None
        if date is not None and year is not None and _holds_small_numbers(table, date):
            date = None  # "dato" is a date in Norway and a value in Italy
        if date is None and clock is not None and _holds_dates(table, clock):
            date = clock
        if date is None and year is None:
            date, year = _by_their_cells(table, [at for at in free(None) if at < _WITHIN])
        if date is None and year is not None:
            water_year = year if len(years) > 1 else None
            is_calendar_year = not name_key(table.names[year]).startswith(("w", "h"))
            if (parts := _month_and_day(table, year)) and (water_year is not None or is_calendar_year):
                return [years[-1] if years else year, *parts], _if_clock(table, clock), water_year
    elif (
        date is None and year is not None and (parts := _month_and_day(table, year)) and _repeats(table, year)
    ):
        return [year, *parts], _if_clock(table, clock), None
    if date is None:
        return [], None, year
    has_own_clock = matches(table.columns[date][:_SAMPLE], r".*\d:\d\d.*").any()
    return [date], None if has_own_clock or clock == date else _if_clock(table, clock), year


def _by_their_cells(table: Table, unknown: list[int]) -> tuple[int | None, int | None]:
    """The column of dates, or else of years, among columns whose names tell nothing."""
    # Under a header of years, a flow of 1950 is no year.
    others = [] if sum(map(looks_like_date, table.names[:_WITHIN])) > 1 else unknown
    timed = [at for at in others if _holds_times(table, at)]
    years = [at for at in timed if all(map(str.isdigit, cells := _sample(table, at))) and len(cells[0]) == 4]
    dates = [at for at in timed if at not in years]
    if len(years) == 1 and not dates and _month_and_day(table, years[0]):
        return None, years[0]
    if len(dates) == 1 and (
        0 not in timed or dates == [0] or _sample(table, 0)[:1] == _sample(table, 0)[1:2]
    ):
        return dates[0], None
    varying = [at for at in years if len(set(_sample(table, at))) > 2]
    if len(varying) == 1 and varying != [0] and not dates:
        return None, varying[0]
    return (0 if 0 in unknown and _holds_dates(table, 0) else None), None


def _month_and_day(table: Table, year: int) -> list[int]:
    month, day = (columns_for(table.names, role)[:1] for role in ("month", "day"))
    if month and day:
        return month + day
    if numbered := columns_for(table.names, "day_of_year")[:1]:
        return numbered if _repeats(table, year) else []
    for step in (1, -1):
        parts = [year + step, year + 2 * step]
        are_free = all(
            0 <= at < len(table.names) and role_of(table.names[at])[0] in (None, "month", "day")
            for at in parts
        )
        if are_free and len(table.names) > 3 and _repeats(table, year):
            months, days = (_whole_numbers(table, at) for at in parts)
            if months and max(months) <= 12 and min(months) >= 1 and len(days) >= 28 and max(days) <= 31:
                return parts
    return []


def _repeats(table: Table, year: int) -> bool:
    """As the years of a daily series do, row after row."""
    cells = _sample(table, year)
    return len(cells) >= 28 and len(set(cells)) <= 2


def _whole_numbers(table: Table, column: int) -> set[int]:
    cells = [cell for cell in pc.unique(table.columns[column][:20_000]).to_pylist() if cell]
    return (
        {int(cell) for cell in cells} if all(cell.isdecimal() and len(cell) < 3 for cell in cells) else set()
    )


def _sample(table: Table, column: int) -> list[str]:
    cells = zip(table.columns[column][:_SAMPLE].to_pylist(), table.lone, strict=False)
    return [cell for cell, is_note in cells if cell.lower() not in MISSING_MARKS and not is_note]


def _holds_dates(table: Table, column: int) -> bool:
    cells = [cell for cell in table.columns[column][:_SAMPLE].to_pylist() if cell]
    return 2 * sum(map(looks_like_date, cells)) > len(cells)


def _holds_times(table: Table, column: int) -> bool:
    cells = _sample(table, column)
    return len(set(cells)) + _repeats(table, column) > 1 and sum(map(is_time, cells)) > 0.9 * len(cells)


def _holds_small_numbers(table: Table, column: int) -> bool:
    """Too small for a spreadsheet's day numbers, and no years."""
    small = matches(table.columns[column][:_SAMPLE], r"\d{1,3}(?:[.,]\d{1,3})?")
    return 3 * int(small.sum()) > len(_sample(table, column))


def _if_clock(table: Table, column: int | None) -> int | None:
    if column is None or np.mean(read_clock(table.columns[column][:_SAMPLE]) >= 0) < 0.5:
        return None
    return column
