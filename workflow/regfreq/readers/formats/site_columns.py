"""A row for each year or date, and a column for each site."""

import re

import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.cells.date_spellings import month_number
from regfreq.readers.cells.numbers import looks_like_number
from regfreq.readers.cells.text import MISSING_MARKS, is_among, joined
from regfreq.readers.formats.duration_columns import duration_columns
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.rows.roles import holds_codes, site_columns, unnamed_site_columns
from regfreq.readers.rows.selection import selecting_columns
from regfreq.readers.rows.time_columns import time_columns
from regfreq.readers.rows.units import stated_unit
from regfreq.readers.rows.unread import heed_other_columns
from regfreq.readers.tables.headers import SUMMARY_WORDS, columns_for, role_of, split_units
from regfreq.readers.tables.melt import melt
from regfreq.readers.tables.quantities import names_a_variable
from regfreq.readers.tables.table import NoSuchTable, Table

_FLAGS_OF_A_SITE = re.compile(r"(.+?)[_ .]+(?:flags?|cd|code|qc|qual|quality|sym|symbol)", re.IGNORECASE)


def recognises(table: Table, settings: RecordsSettings) -> bool:
    if settings.layout is not None:
        return settings.layout == "site_columns"
    if settings.columns.value or site_columns(table, settings.columns.site_id):
        return False
    when = _when(table, settings)
    if when and (duration_columns(table, settings) or unnamed_site_columns(table, when)):
        return False
    columns = _site_columns(table, when, settings)
    names = [table.names[at] for at in columns]
    # One-letter sites such as H and Q are no stage and flow when they stand among A, B and C.
    are_letters = len(names) > 3 and all(len(name) == 1 for name in names)
    if not when or not (are_letters or all(role_of(name)[0] is None for name in names)):
        return False
    if 3 * sum(map(names_a_variable, names[:200])) >= len(names[:200]):
        return False
    if "P" in names and set(names) <= {"P", "T", "E", "PE"}:  # the forcing of a model
        return False
    if sum(month_number(name) > 0 for name in names) >= 6:
        return False
    if len(names) < 2 or not _hold_numbers(table, columns):
        return len(names) == 1 and bool(re.search(r"\d{3}", names[0]))  # headed by a gauge number
    # Years that come again and again belong to sites that are named in some column.
    keys = [*when, *columns_for(table.names, "duration"), *selecting_columns(table, settings).values()]
    times = joined([table.columns[at] for at in keys], " ")
    return pc.count_distinct(times).as_py() > 0.6 * len(table)


def read(table: Table, settings: RecordsSettings) -> Batch:
    date, clock, year = time_columns(table, settings.columns)
    when = _when(table, settings)
    sites = _site_columns(table, when, settings)
    if not when or not sites:
        raise NoSuchTable(
            f"{table.label}: a column per site needs a column of years or dates beside them, but the columns "
            f"are: {table.listing()}. Name it in records.columns.year or records.columns.date."
        )
    limits.refuse_above(limits.SITES, len(sites), "sites", table.label, "Split the study.")
    _refuse_nameless_values(table, when)
    ids, units = _ids_and_units([table.names[at] for at in sites])
    if twice := sorted({site for site in ids if ids.count(site) > 1} if len(set(ids)) < len(ids) else ()):
        raise InputError(
            f"{table.label}: several columns are headed '{twice[0]}'. Give each site its own name."
        )
    units = [unit or _unit_in_first_row(table, at) for unit, at in zip(units, sites, strict=True)]
    long = melt(table, sites, when, {"site": ids, "units": units})
    roles = Roles(
        value=len(when) + 2,
        site=[len(when)],
        date=[when.index(at) for at in date],
        clock=None if clock is None else when.index(clock),
        year=None if year is None else when.index(year),
        units=len(when) + 1,
    )
    batch = read_rows(long, roles, settings, "column per site")
    heed_other_columns(batch, long, roles, settings)
    batch.notes.append("each column is read as a site, and each of its cells is counted as a row")
    if others := [at for at, name in enumerate(table.names) if name and at not in {*when, *sites}]:
        batch.notes.append(f"these columns are not read as sites: {table.listing(others)}")
    return batch


def _hold_numbers(table: Table, columns: list[int]) -> bool:
    """Beside a column of words or ids, a single one of numbers is a quantity and no site."""

    def is_text(at: int) -> bool:
        cells = table.columns[at][:1000]
        is_id = holds_codes(table, at) and not re.search(r"\d", table.names[at])
        return (is_id or not looks_like_number(cells).any()) and not is_among(cells, MISSING_MARKS).all()

    return len(columns) > 10 or sum(not is_text(at) for at in columns) > 1


def _ids_and_units(names: list[str]) -> tuple[list[str], list[str]]:
    parts = [split_units(name) for name in names]
    if not all(unit for _, unit in parts):  # among Site K and Site L, Site M is not in metres
        parts = [
            (name, "") if part[1] == "m" and name[-1] in "mM" else part
            for name, part in zip(names, parts, strict=True)
        ]
    return [site for site, _ in parts], [unit for _, unit in parts]


def _when(table: Table, settings: RecordsSettings) -> list[int]:
    date, clock, year = time_columns(table, settings.columns)
    return [at for at in (*date, clock, year) if at is not None]


def _site_columns(table: Table, when: list[int], settings: RecordsSettings) -> list[int]:
    names = set(table.names)
    taken = {*when, *selecting_columns(table, settings).values()}

    def is_site(name: str) -> bool:
        is_summary = name.casefold() in SUMMARY_WORDS and len(table.names) > len(when) + 2
        qualifies = _FLAGS_OF_A_SITE.fullmatch(name)
        if not name or is_summary or (qualifies and qualifies[1] in names):
            return False
        return role_of(name)[0] not in ("remark", "flags", "year", "month", "day", "clock", "duration")

    return [at for at, name in enumerate(table.names) if at not in taken and is_site(name)]


def _unit_in_first_row(table: Table, column: int) -> str:
    return stated_unit(table.columns[column][0].as_py())


def _refuse_nameless_values(table: Table, when: list[int]) -> None:
    for at, name in enumerate(table.names):
        if not name and at > max(when) and looks_like_number(table.columns[at]).any():
            raise InputError(
                f"{table.label}: column {at + 1} holds numbers but has no name. Head it with its site."
            )
