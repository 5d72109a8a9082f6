"""Which columns of a table of records hold the site, the date and the value."""

import re
from collections.abc import Collection

import numpy as np
import pyarrow.compute as pc

from regfreq.config.inputs import RecordColumns
from regfreq.errors import InputError
from regfreq.readers.cells.numbers import looks_like_number
from regfreq.readers.cells.text import MISSING_MARKS, distinct, is_among, matches
from regfreq.readers.rows.of_table import Roles
from regfreq.readers.rows.time_columns import time_columns
from regfreq.readers.tables.headers import NO_SITE, columns_for, name_key, role_of
from regfreq.readers.tables.quantities import names_a_minimum
from regfreq.readers.tables.table import NoSuchTable, Table

_SAMPLE = 200
_KEY = re.compile(r"(?i:[_ .](?:id|key|no|nr|number|ref)$|^id[_ .])|[a-z]I[Dd]$")


def find_roles(
    table: Table, named: RecordColumns, value: int | None = None, where: Collection[str] = ()
) -> Roles:
    """`value` is the column that a format knows to hold the values, unless the settings name another."""
    site = site_columns(table, named.site_id)
    date, clock, year = time_columns(table, named)
    given = None if named.value is None else table.find(named.value)
    site = site or unnamed_site_columns(table, {*date, clock, year, value, given})
    if named.value is not None:
        value = table.named(named.value, "value")
    elif value is None:
        value = _value_column(
            table, {*site, *date, clock, year}, bool(date) or year is not None, bool(site), where
        )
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
    return [table.only_one(found[0], "site_id")] if found else []


def unnamed_site_columns(
    table: Table, taken: Collection[int | None], one_row_each: bool = False
) -> list[int]:
    """In a table without a column of sites: a key of some other name, such as robin_id, or the position."""
    most = len(table) if one_row_each else len(table) / 3

    def repeats(at: int) -> bool:
        return at not in taken and pc.count_distinct(table.columns[at]).as_py() <= most

    keys = [
        at
        for at, name in enumerate(table.names[:200])
        if role_of(name)[0] is None
        and _KEY.search(name)
        and not NO_SITE.search(name_key(name))
        and repeats(at)
    ]
    keys = [at for at in keys if not is_among(table.columns[at][:_SAMPLE], MISSING_MARKS).any()]
    if len(keys) == 1 and (one_row_each or pc.count_distinct(table.columns[keys[0]]).as_py() > 1):
        return keys
    position = columns_for(table.names, "lat")[:1] + columns_for(table.names, "lon")[:1]
    varies = any(pc.count_distinct(table.columns[at]).as_py() > 1 for at in position)
    return position if len(position) == 2 and (varies or one_row_each) and all(map(repeats, position)) else []


def _counts_rows(table: Table, column: int, rival: int) -> bool:
    """An "id" whose numbers never repeat, though the other column does, is a database's key for the row."""
    if name_key(table.names[column]) != "id":
        return False
    numbered = matches(table.columns[column], r"\d+")
    own, other = (pc.count_distinct(table.columns[at].filter(numbered)).as_py() for at in (column, rival))
    return other < own == np.count_nonzero(numbered)


def holds_numbers(table: Table, column: int) -> bool:
    cells = pc.unique(table.columns[column][:100_000])
    numbers = int(looks_like_number(cells).sum())
    return numbers > 0 and 2 * numbers >= int((~is_among(cells, MISSING_MARKS)).sum())


def holds_codes(table: Table, column: int) -> bool:
    """Station numbers come in blocks of rows, or are few. The flows of a large river do neither."""
    cells, index = distinct(table.columns[column])
    in_blocks = np.count_nonzero(np.diff(index)) < len(cells)
    repeats = 5 * len(cells) <= len(table) and (in_blocks or len(cells) <= 10)
    return bool(repeats and matches(cells, r"\d{4,}|").all())


def _is_constant(table: Table, column: int) -> bool:
    return len(table) > 3 and pc.count_distinct(table.columns[column]).as_py() == 1


def _first(table: Table, role: str) -> int | None:
    return next(iter(columns_for(table.names, role)), None)


def _value_column(
    table: Table, taken: set[int | None], has_time: bool, has_site: bool, where: Collection[str]
) -> int:
    named_so = [at for at in columns_for(table.names, "value") if at not in taken]
    if len(named_so) == 1:
        return named_so[0]

    def may_hold_values(name: str) -> bool:
        role = role_of(name)[0]
        may_be_a_site = not has_site and (role in ("x", "y") or len(name) == 1)  # North, or N
        return bool(name) and name not in where and (role in (None, "other_value", "date") or may_be_a_site)

    date_is_taken = any(at in taken for at in columns_for(table.names, "date"))
    numeric = [
        at
        for at, name in enumerate(table.names[:200])
        if at not in taken
        and may_hold_values(name)
        and holds_numbers(table, at)
        and not (role_of(name)[0] == "date" and date_is_taken)
    ]
    if len(numeric) > 1:
        numeric = [at for at in numeric if not (holds_codes(table, at) or _is_constant(table, at))] or numeric
    if columns_for(table.names, "duration"):  # the same maxima as depths and as intensities
        numeric = [at for at in numeric if "intens" not in table.names[at].casefold()] or numeric
    if not named_so and len(numeric) == 1:
        if names_a_minimum(table.names[numeric[0]]):
            raise InputError(
                f"{table.label}: '{table.names[numeric[0]]}' holds minima, which give no floods. Save the "
                "maxima or the means; or if the name misleads, name it in records.columns.value."
            )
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
