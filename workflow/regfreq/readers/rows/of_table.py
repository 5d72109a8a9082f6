"""The rows of a table whose columns are known become sites, times and values, or get a reason."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.dates import (
    NO_TIME,
    DateDoubt,
    Dates,
    calendar_parts,
    dates_of_numbered_days,
    read_clock,
    read_dates,
)
from regfreq.readers.cells.numbers import Numbers
from regfreq.readers.cells.text import (
    MISSING_MARKS,
    Column,
    joined,
    labels,
    one_label,
    tidy_id,
)
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.reasons import Reasons
from regfreq.readers.rows.selection import selected_rows
from regfreq.readers.rows.units import stated_unit, unit_in_titles
from regfreq.readers.rows.verdicts import judge_rows, set_aside_text
from regfreq.readers.tables.headers import role_of, split_units
from regfreq.readers.tables.quantities import names_a_variable, quantity_of
from regfreq.readers.tables.roles import Roles
from regfreq.readers.tables.table import Table
from regfreq.readers.tables.titles import gap_marks_in_titles, site_in_titles, stated_units

__all__ = ["Roles", "read_rows", "site_of_table"]

# No flow is -99, though a longitude or a height may be.
_MISSING_VALUES = ("-99", "-99.9", "-99.99")
_QUALIFIED = r"(?P<before>[<>]?) ?(?P<number>[\d.,]*\d) ?(?P<after>[eE*]?)"
_QUALIFIERS = {"<": "less than", ">": "greater than", "e": "estimated", "E": "estimated", "*": "marked *"}
_CODE_OF_LIMIT = {"LESSTHAN": "4", "GREATERTHAN": "8"}  # the USGS's words, in a table of one's own


def read_rows(
    table: Table,
    roles: Roles,
    settings: RecordsSettings,
    format_name: str,
    *,
    site_id: str | None = None,
    units: str | None = None,
    no_value_marks: tuple[str, ...] = (),
    unwanted: Mapping[str, np.ndarray] | None = None,
) -> Batch:
    """`site_id` and `units` are what the format states outside the table; `unwanted` are rows by reason."""
    marks = [*_MISSING_VALUES, *no_value_marks, *gap_marks_in_titles(table.titles), *settings.missing_values]
    numbers, flags = _values_and_flags(table, roles, settings.decimal, marks)
    dates = _dates(table, roles, settings)
    if roles.site:
        between = "_" if role_of(table.names[roles.site[0]])[0] == "lat" else "."
        sites = labels(joined([table.columns[at] for at in roles.site], between), tidy_id)
    else:
        site_id = site_id or site_of_table(table, roles.value)[0]
        sites = one_label(site_id or table.label, len(table))

    reasons = Reasons(len(table))
    set_aside_text(table, roles, numbers, dates, reasons)
    no_data = ~reasons.in_use
    selections = selected_rows(table, settings)
    unwanted = {
        **{f"records.where leaves out its '{name}'": ~rows for name, rows in selections.items()},
        **(unwanted or {}),
    }
    judge_rows(table, roles, numbers, dates, sites, settings, reasons, unwanted)
    for left_out in unwanted.values():
        numbers.values[left_out] = np.nan  # a level, say, must not be drawn as a peak that was set aside
    sites = sites if "" in sites.categories else sites.add_categories("")
    sites[no_data] = ""
    rows = {
        "line": table.lines,
        "site_id": sites,
        "value": numbers.values,
        "flags": flags,
        "units": _units(table, roles, units, no_data),
        "time": dates.time,
        "has_day": dates.has_day,
        "year": dates.year,
        "swappable": dates.swappable,
        "historic": np.zeros(len(table), bool),
    }
    notes = [*table.notes, *dates.notes]
    if numbers.decimal == ",":
        notes.append("the comma is read as the decimal mark")
    elif pc.any(pc.match_substring(table.columns[roles.value], ",")).as_py():
        notes.append("a comma in a number is read as standing between thousands")
    unnamed = not (roles.site or site_id)
    return Batch(
        table.label,
        format_name,
        pd.DataFrame(rows, copy=False),
        reasons,
        notes,
        unnamed_site=unnamed,
        sheet=table.sheet,
        quantity=_quantity(table, roles.value),
        selected_by=frozenset(selections),
    )


def site_of_table(table: Table, value: int) -> tuple[str | None, str]:
    """The site of a table without a column of sites (None for the name of its file), and where it is from."""
    if stated := site_in_titles(table.titles, names_too=not table.has_header):
        return tidy_id(stated[0]), "stated above the table"
    if (
        table.sheet
        and names_a_variable(table.sheet)
        and quantity_of(table.sheet) in (None, _quantity(table, value))
    ):
        return PurePosixPath(table.label.removesuffix(f"[{table.sheet}]")).stem, "the name of the file"
    return table.sheet, f"the name of the {'sheet' if table.sheet else 'file'}"


def _quantity(table: Table, column: int) -> str | None:
    names = [name for name in (table.names[column], table.sheet or "") if names_a_variable(name)]
    return next(filter(None, map(quantity_of, names)), None)


def _values_and_flags(
    table: Table, roles: Roles, decimal: str | None, marks: list[str]
) -> tuple[Numbers, pd.Categorical]:
    cells = table.columns[roles.value]
    flags = None if roles.flags is None else table.columns[roles.flags]
    if pc.any(pc.match_substring_regex(cells, r"^[<>]|\d ?[eE*]$")).as_py():
        parts = pc.extract_regex(cells, f"^{_QUALIFIED}$")
        columns = list(table.columns)
        columns[roles.value] = pc.coalesce(pc.struct_field(parts, "number"), cells)
        table = replace(table, columns=columns)
        signs = [_spelt_qualifier(pc.struct_field(parts, side)) for side in ("before", "after")]
        flags = pc.binary_join_element_wise(*signs, *([] if flags is None else [flags]), ";")
    numbers = table.numbers(roles.value, decimal, marks)
    return numbers, one_label("", len(table)) if flags is None else labels(flags, _tidy_flags)


def _spelt_qualifier(signs: Column) -> Column:
    return pc.fill_null(
        pa.array(_QUALIFIERS.values()).take(pc.index_in(signs, pa.array(_QUALIFIERS.keys()))), ""
    )


def _tidy_flags(cell: str) -> str:
    flags = (flag for flag in map(str.strip, cell.split(";")) if flag.lower() not in MISSING_MARKS)
    return ";".join(_CODE_OF_LIMIT.get(flag, flag) for flag in flags)


def _dates(table: Table, roles: Roles, settings: RecordsSettings) -> Dates:
    def read(columns: list[int], years: bool) -> Dates:
        cells = joined([table.columns[at] for at in columns], "-")
        if len(columns) == 2:
            cells = dates_of_numbered_days(cells)
        try:
            return read_dates(
                cells, order=settings.date_order, century_from=settings.century_from, years=years
            )
        except DateDoubt as doubt:
            raise InputError(f"{table.place(doubt.row)}: '{cells[doubt.row]}' {doubt.message}") from None

    if not roles.date:
        return read([roles.year or 0], years=True)
    dates = read(roles.date, years=False)
    if roles.clock is not None:
        clock = read_clock(table.columns[roles.clock])
        dates.time = np.where(clock < 0, NO_TIME, dates.time + clock.astype("timedelta64[s]"))
    if roles.year is not None or (len(roles.date) == 3 and dates.missing.any()):
        _add_stated_years(dates, read([roles.date[0] if roles.year is None else roles.year], years=True))
    return dates


def _add_stated_years(dates: Dates, years: Dates) -> None:
    """A column of years beside the dates tells something only where it is not their calendar year."""
    dated = ~np.isnat(dates.time)
    stated = years.year.copy()
    ahead = np.where(dated & (stated > 0), stated - calendar_parts(dates.time)[0], 0)
    month = calendar_parts(dates.time)[1]
    early, late = month[ahead == -1], month[dated & (stated > 0) & (ahead == 0)]
    if len(early) and not (ahead == 1).any() and early.max() < late.min(initial=13):
        stated[stated > 0] += 1
        dates.notes.append("the file labels a year by its start; it is labelled here by its end, one higher")
    elif not (abs(ahead) == 1).any():
        stated[dated] = 0
    blank = dates.missing & (stated > 0)
    dates.year = np.where((stated > 0) & (dates.known | blank), stated, dates.year)
    dates.missing = dates.missing & ~blank
    dates.time[abs(ahead) > 1], dates.year[abs(ahead) > 1] = NO_TIME, 0  # one of the two is wrong


def _units(table: Table, roles: Roles, given: str | None, no_data: np.ndarray) -> pd.Categorical:
    under_header = stated_unit(table.columns[roles.value][0].as_py()) if no_data[0] else ""
    whole = given or split_units(table.names[roles.value])[1] or under_header
    whole = whole or stated_units(table.titles) or unit_in_titles(table.titles)
    if roles.units is None:
        return one_label(whole, len(table))
    return labels(
        table.columns[roles.units],
        lambda cell: whole if cell.lower() in MISSING_MARKS else stated_unit(cell) or cell,
    )
