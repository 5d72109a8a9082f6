"""Which columns of a table of records hold the site, the date and the value."""

import numpy as np
import pyarrow.compute as pc

from regfreq.config.inputs import RecordColumns
from regfreq.errors import InputError
from regfreq.readers.cells.date_spellings import looks_like_date
from regfreq.readers.cells.dates import read_clock
from regfreq.readers.cells.numbers import looks_like_number
from regfreq.readers.cells.text import MISSING_MARKS, is_among, matches
from regfreq.readers.rows.of_table import Roles
from regfreq.readers.tables.headers import columns_for, name_key, role_of
from regfreq.readers.tables.table import NoSuchTable, Table

_SAMPLE = 200


def find_roles(table: Table, named: RecordColumns, value: int | None = None) -> Roles:
    """`value` is the column that a format knows to hold the values, unless the settings name another."""
    site = site_columns(table, named.site_id)
    date, clock, year = time_columns(table, named)
    if named.value is not None:
        value = table.named(named.value, "value")
    elif value is None:
        value = _value_column(table, {*site, *date, clock, year}, bool(date) or year is not None, bool(site))
    if not date and year is None:
        raise NoSuchTable(
            f"{table.label}: no column of dates or years among: {table.listing()}. "
            "Name it in records.columns.date or records.columns.year."
        )
    flags = _first(table, "flags") if named.flags is None else table.named(named.flags, "flags")
    return Roles(value, site, date, clock, year, flags, _first(table, "units"))


def site_columns(table: Table, named: str | list[str] | None, one_row_each: bool = False) -> list[int]:
    if named is not None:
        return [table.named(name, "site_id") for name in ([named] if isinstance(named, str) else named)]
    found = columns_for(table.names, "site_id") + columns_for(table.names, "name")
    if len(found) > 1 and not one_row_each and _counts_rows(table, *found[:2]):
        found = found[1:]
    return [_only(table, found, "site_id")] if found else []


def _counts_rows(table: Table, column: int, rival: int) -> bool:
    """An "id" whose numbers never repeat, though the other column does, is a database's key for the row."""
    if name_key(table.names[column]) != "id":
        return False
    numbered = matches(table.columns[column], r"\d+")
    own, other = (pc.count_distinct(table.columns[at].filter(numbered)).as_py() for at in (column, rival))
    return other < own == np.count_nonzero(numbered)


def time_columns(table: Table, named: RecordColumns) -> tuple[list[int], int | None, int | None]:
    """The column of dates (or those of year, month and day), of clock times, and of years."""
    date = None if named.date is None else table.named(named.date, "date")
    year = None if named.year is None else table.named(named.year, "year")
    clock = _first(table, "clock")
    if date is None and year is None:
        dates, years = columns_for(table.names, "date"), columns_for(table.names, "year")
        date = _only(table, dates, "date") if dates else None
        year = _only(table, years, "year") if years else None
        month, day = _first(table, "month"), _first(table, "day")
        if date is None and year is not None and month is not None and day is not None:
            water_year = year if len(years) > 1 else None
            if water_year is not None or not name_key(table.names[year]).startswith(("w", "h")):
                return [years[-1], month, day], _if_clock(table, clock), water_year
        if date is None and clock is not None and _holds_dates(table, clock):
            date = clock
        if date is None and year is None and role_of(table.names[0])[0] is None and _holds_dates(table, 0):
            date = 0
    if date is None:
        return [], None, year
    has_own_clock = matches(table.columns[date][:_SAMPLE], r".*\d:\d\d.*").any()
    return [date], None if has_own_clock or clock == date else _if_clock(table, clock), year


def holds_numbers(table: Table, column: int) -> bool:
    cells = pc.unique(table.columns[column][:100_000])
    numbers = int(looks_like_number(cells).sum())
    return numbers > 0 and 2 * numbers >= int((~is_among(cells, MISSING_MARKS)).sum())


def _holds_dates(table: Table, column: int) -> bool:
    cells = [cell for cell in table.columns[column][:_SAMPLE].to_pylist() if cell]
    return 2 * sum(map(looks_like_date, cells)) > len(cells)


def _if_clock(table: Table, column: int | None) -> int | None:
    if column is None or np.mean(read_clock(table.columns[column][:_SAMPLE]) >= 0) < 0.5:
        return None
    return column


def _first(table: Table, role: str) -> int | None:
    return next(iter(columns_for(table.names, role)), None)


def _only(table: Table, found: list[int], role: str) -> int:
    """The likeliest column, which must not have a namesake: tables side by side would lose all but one."""
    return table.named(table.names[found[0]], role)


def _value_column(table: Table, taken: set[int | None], has_time: bool, has_site: bool) -> int:
    named_so = [at for at in columns_for(table.names, "value") if at not in taken]
    if len(named_so) == 1:
        return named_so[0]

    def may_hold_values(name: str) -> bool:
        role = role_of(name)[0]
        may_be_a_site = not has_site and (role in ("x", "y") or len(name) == 1)  # North, or N
        return bool(name) and (role in (None, "other_value") or may_be_a_site)

    numeric = [
        at
        for at, name in enumerate(table.names[:200])
        if at not in taken and may_hold_values(name) and holds_numbers(table, at)
    ]
    if columns_for(table.names, "duration"):  # the same maxima as depths and as intensities
        numeric = [at for at in numeric if "intens" not in table.names[at].casefold()] or numeric
    if not named_so and len(numeric) == 1:
        return numeric[0]
    problem = "no column of values"
    if named_so or numeric:
        problem = f"the values could be in any of these columns: {table.listing(named_so or numeric)}"
    # A sheet with dates and numbers is not passed over as if it were a cover page.
    raise (InputError if has_time and (named_so or numeric) else NoSuchTable)(
        f"{table.label}: {problem}. Name the one to read in records.columns.value, and if need be the "
        "others in records.columns.site_id (several for an id in parts) and records.columns.date or "
        "records.columns.year. "
        f"If each column is a site, set records.layout to site_columns. The columns are: {table.listing()}."
    )
