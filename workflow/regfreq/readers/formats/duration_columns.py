"""A row for each site and year, and a column for each duration."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from regfreq.config.durations import duration_label, split_duration
from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import MISSING_MARKS, is_among
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.durations import usual_unit
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.rows.roles import find_roles, holds_numbers
from regfreq.readers.rows.units import rain_unit_in_titles, stated_unit
from regfreq.readers.tables.headers import columns_for, name_key, role_of, split_units
from regfreq.readers.tables.melt import melt
from regfreq.readers.tables.table import Table

_BESIDE_A_VALUE = re.compile(r"flag|qc|qual|code|date|datum|time|start|end|month|doy", re.IGNORECASE)


def duration_columns(table: Table, settings: RecordsSettings) -> dict[int, float]:
    """The minutes of each column that holds the maxima of one duration."""
    if settings.columns.value or settings.layout or columns_for(table.names, "duration"):
        return {}
    if named := settings.named_durations():
        return {table.named(name, "durations"): minutes for name, minutes in named.items()}
    by_quantity: dict[str, dict[int, float]] = defaultdict(dict)
    is_spelt_out = False
    for at, name in enumerate(table.names[:500]):
        found = split_duration(split_units(name)[0])
        if found and not _BESIDE_A_VALUE.search(found[2]) and _may_hold_maxima(table, at):
            by_quantity[name_key(found[2]) + _kind_of_unit(name)][at] = found[0]
            is_spelt_out |= len(found[1]) > 1
    sets = [own for own in by_quantity.values() if len(own) == len(set(own.values())) > 1]
    if len(sets) == 2:  # depths, and the same as intensities
        sets = [own for own in sets if not _are_intensities(table.names[min(own)])] or sets
    if len(sets) > 1:
        example = ", ".join(f"'{table.names[at]}': {minutes:g}min" for at, minutes in sets[0].items())
        raise InputError(
            f"{table.label}: several quantities have a column for each duration "
            f"({table.listing([min(own) for own in sets])}). Choose one, as in records.durations: "
            f"{{{example}}}."
        )
    if not sets:
        return _headed_by_numbers(table, settings)
    return sets[0] if is_spelt_out or _are_no_sites(table, sets[0], settings) else {}


def _headed_by_numbers(table: Table, settings: RecordsSettings) -> dict[int, float]:
    """Columns such as 5, 10, 30 and 60 are durations, and no gauges, if their values rise or fall in step."""
    numbers = {
        at: float(name) for at, name in enumerate(table.names) if re.fullmatch("[1-9][0-9]{0,3}", name)
    }
    lengths = set(numbers.values())
    are_usual = all(1440 % number == 0 or number % 1440 == 0 or number == 7 for number in lengths)
    if len(lengths) < 3 or not are_usual or max(lengths) <= 2 * len(lengths):
        return {}
    values = [table.numbers(at, settings.decimal).values for at in sorted(numbers, key=numbers.__getitem__)]
    steps = np.diff(values, axis=0)
    if 9 * min((steps > 0).sum(), (steps < 0).sum()) >= max((steps > 0).sum(), (steps < 0).sum()):
        return {}
    if (unit := usual_unit(lengths)) is None:
        example = ", ".join(f"'{table.names[at]}': {table.names[at]}min" for at in numbers)
        raise InputError(
            f"{table.label}: the columns {table.listing(numbers)} look like durations, but have no unit. If "
            f"they are minutes, set records.durations: {{{example}}}; use h for hours and d for days. "
            "If they are sites, set records.layout to site_columns."
        )
    return {at: number * unit for at, number in numbers.items()}


def read(table: Table, columns: dict[int, float], settings: RecordsSettings) -> tuple[Batch, Table, Roles]:
    """The rows, and the long table and the roles that they are read from."""
    roles = find_roles(table, settings.columns, min(columns))
    units = [
        split_units(table.names[at])[1]
        or stated_unit(table.columns[at][0].as_py())
        or rain_unit_in_titles(table.titles)
        for at in columns
    ]
    others = [at for at in range(len(table.names)) if at not in columns]
    long = melt(table, list(columns), others, {"": units})
    moved = roles.moved({at: place for place, at in enumerate(others)}, value=len(others) + 1)
    moved = replace(moved, units=len(others)) if roles.units is None else moved
    # A gauge that is read once a day has no short durations, and its blank cells are no rows.
    filled = ~is_among(long.columns[moved.value], MISSING_MARKS)
    if not filled.any():
        raise InputError(
            f"{table.label}: no value under {table.listing(columns)}. Check that the file is whole."
        )
    long = long.only(filled)
    batch = read_rows(long, moved, settings, "column per duration")
    batch.rows["duration"] = np.repeat(list(columns.values()), len(table))[filled]
    if table.names[min(columns)].isdigit():
        batch.notes.append(f"the headers are taken as {', '.join(map(duration_label, columns.values()))}")
    batch.notes.append(
        f"durations from '{table.listing(columns)}'; each of their cells that is not blank counts as a row"
    )
    return batch, long, moved


def _may_hold_maxima(table: Table, column: int) -> bool:
    return holds_numbers(table, column) or bool(is_among(table.columns[column], MISSING_MARKS).all())


def _kind_of_unit(name: str) -> str:
    return "/" if "/" in split_units(name)[1] else ""


def _are_intensities(name: str) -> bool:
    return bool(re.match(r"i(?![a-z])|.*intens", name, re.IGNORECASE) or _kind_of_unit(name))


def _are_no_sites(table: Table, columns: dict[int, float], settings: RecordsSettings) -> bool:
    """H1, H2 and H3, or 1D and 2D, are more likely gauges: durations are not numbered one by one."""
    if settings.durations or columns_for(table.names, "site_id"):
        return True
    names = [table.names[at] for at in columns]
    if all(re.search(r"\d[-_ ]?[hd]", name) for name in names):
        return True
    rivals = [at for at, name in enumerate(table.names) if at not in columns and role_of(name)[0] is None]
    are_usual = all(1440 % minutes == 0 or minutes % 1440 == 0 for minutes in columns.values())
    are_spread = max(columns.values()) >= 2 * len(columns) * min(columns.values())
    return are_usual and are_spread and not any(holds_numbers(table, at) for at in rivals[:200] if at)
