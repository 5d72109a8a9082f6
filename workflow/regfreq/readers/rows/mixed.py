"""Whether a column that is not read splits the rows into different series, which must not be pooled."""

import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np
import pandas as pd

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.dates import year_of
from regfreq.readers.cells.text import MISSING_MARKS, distinct
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.selection import quoted, selecting_columns, where_setting
from regfreq.readers.rows.units import conversion_factor, is_flow, known_unit
from regfreq.readers.tables.headers import NO_SITE, name_key, role_of
from regfreq.readers.tables.quantities import likeliest, names_a_minimum, names_a_variable, quantity_of
from regfreq.readers.tables.table import Table

_QUANTITY = re.compile(
    r"(?:param|parameter|parametre|paramètre|parametro|variable|var|quantity|statistic|stat|sumstat|element"
    r"|datatype|measure|grandeur|scenario)(?:name|code|cd|id|en)?"
)
_PLACE = re.compile(
    r"(?:site|station|gau?ge|catchment|basin|watershed|river|stream|creek|location|place|town|city)"
    r"(?:id|no|nr|number|code|name|key)?"
)
_TIME_ROLES = ("year", "month", "day", "day_of_year", "clock", "date", "duration")
_MOST_COLUMNS = 3  # that together tell the series apart


class _Column:
    """The cells of the rows in use."""

    def __init__(self, table: Table, at: int, in_use: np.ndarray) -> None:
        cells, index = distinct(table.columns[at].filter(in_use))
        self.name, self.codes, self.count = table.names[at], index, len(cells)
        self.cells: list[str] = cells[:1000].to_pylist()
        self.kinds = [cell for cell in self.cells if cell.lower() not in MISSING_MARKS]

    def names_places(self) -> bool:
        is_place = _PLACE.fullmatch(name_key(self.name)) is not None
        return is_place or role_of(self.name)[0] in ("site_id", "name", "lat", "lon", "x", "y")

    def holds_quantities(self) -> bool:
        if len(self.kinds) < 2:
            return False
        if _QUANTITY.fullmatch(name_key(self.name)):
            return True
        if role_of(self.name)[0] == "units":
            units = [unit for unit in map(known_unit, self.kinds) if unit]
            return any(conversion_factor(units[0], unit) is None for unit in units)
        if role_of(self.name)[0] == "remark" or re.search("qual|flag|class|grade|conf", name_key(self.name)):
            return False
        kinds = {kind.casefold() for kind in self.kinds}
        named = {quantity_of(kind) for kind in kinds} if all(map(names_a_variable, kinds)) else set()
        is_measured = ("flow" in named or {"rain", "weather"} <= named) and len(named - {None}) > 1
        has_minima = bool(named) and any(map(names_a_minimum, kinds - {"low", "lowest"}))
        return is_measured or has_minima or kinds in ({"q", "h"}, {"q", "w"})


def refuse_mixed_rows(
    batch: Batch, table: Table, unread: Sequence[int], site: Sequence[int], settings: RecordsSettings
) -> None:
    """`site` are the columns that name the site. A column that `where` names is the user's own choice."""
    in_use, chosen = batch.reasons.in_use, selecting_columns(table, settings).values()
    if not in_use.any():
        return
    columns = [_Column(table, at, in_use) for at in unread[:50] if at not in chosen]
    for column in columns:
        if (
            len(column.kinds) == 1
            and _QUANTITY.fullmatch(name_key(column.name))
            and names_a_minimum(column.kinds[0])
        ):
            raise InputError(
                f"{table.label}: '{column.name}' says that the values are minima ({column.kinds[0]}), which "
                "give no floods. Save the maxima or the means."
            )
    quantities = [column for column in columns if column.holds_quantities()]
    ids = [table.names[at] for at in site]
    columns = [
        column
        for column in columns
        if 1 < column.count <= max(2, in_use.sum() / 2) and role_of(column.name)[0] not in _TIME_ROLES
    ]
    if not columns and not quantities:
        return
    series = batch.rows["site_id"].cat.codes.to_numpy()[in_use].astype(np.int64)
    if "duration" in batch.rows:
        series = _combined(series, pd.factorize(batch.rows["duration"][in_use])[0])
    explaining = _explaining_clashes(batch, series, quantities, columns, settings)
    if explaining and (not site or all(one.names_places() for one in explaining)):
        _refuse(table, explaining, ids, settings, are_sites=True)
    if quantities or explaining:
        _refuse(table, [*quantities, *explaining], ids, settings, are_sites=False)
    values = batch.rows["value"].to_numpy()[in_use]
    for column in columns:
        if _looks_like_sites(column, values, has_site=bool(site)):
            _refuse(table, [column], ids, settings, are_sites=not site)


def _combined(key: np.ndarray, codes: np.ndarray) -> np.ndarray:
    return pd.factorize(key * (int(codes.max()) + 2) + codes)[0]


def _doubles(key: np.ndarray) -> int:
    return len(key) - len(pd.unique(key))


def _explaining_clashes(
    batch: Batch, series: np.ndarray, known: list[_Column], columns: list[_Column], settings: RecordsSettings
) -> list[_Column]:
    """The columns that, with the `known` ones, leave one value for each time of a series."""
    in_use = batch.reasons.in_use
    time = batch.rows["time"].to_numpy()[in_use]
    for column in known:
        series = _combined(series, column.codes)
    years = batch.rough_years()[in_use]
    moment = _combined(series, pd.factorize(np.where(np.isnat(time), years, time.view(np.int64)))[0])
    different = ~pd.Index(_combined(moment, pd.factorize(batch.rows["value"][in_use])[0])).duplicated()
    if settings.conflicts == "error" and (found := _parting(moment, different, series, columns)):
        return found
    # Peaks of two sites fall on different days, but in the same years, wherever those start.
    are_peaks = not np.isnat(time).any() and len(pd.unique(_combined(series, years))) > len(time) / 100
    if settings.series is not None or not are_peaks:
        return []
    by_start = [_combined(series, year_of(time, month)) for month in range(1, 13)]
    if min(_doubles(key[different]) for key in by_start) < max(3, len(time) // 20):
        return []
    return next(filter(None, (_parting(key, different, series, columns) for key in by_start)), [])


def _parting(key: np.ndarray, rows: np.ndarray, series: np.ndarray, columns: list[_Column]) -> list[_Column]:
    """The fewest columns that part nine in ten of those `rows` that share a key."""
    key, found = key[rows], list[_Column]()
    before = left = _doubles(key)
    while columns and len(found) < _MOST_COLUMNS and left > before // 10:
        # A site's area tells it from the others as well as its name does.
        ranks = [
            (_doubles(_combined(key, one.codes[rows])), role_of(one.name)[0] is not None, one.count)
            for one in columns
        ]
        if min(ranks)[0] > 0.75 * left:
            break
        found.append(columns[ranks.index(min(ranks))])
        key, left = _combined(key, found[-1].codes[rows]), min(ranks)[0]
    return found if left <= before // 10 and _are_series(found, series) else []


def _are_series(columns: list[_Column], series: np.ndarray) -> bool:
    """Another measurement also tells rows apart, but its cells do not come back year after year."""
    parts = series
    for column in columns:
        parts = _combined(parts, column.codes)
    return len(pd.unique(parts)) <= max(len(parts) / 3, len(pd.unique(series)) + 1)


def _looks_like_sites(column: _Column, values: np.ndarray, has_site: bool) -> bool:
    """Records that follow one another in time clash nowhere, so only names and sizes can tell."""
    key = name_key(column.name)
    if len(column.kinds) < 2:
        return False
    if not has_site and _PLACE.fullmatch(key):
        return True
    in_blocks = np.count_nonzero(np.diff(column.codes)) == column.count - 1
    if has_site or not in_blocks or NO_SITE.search(key) or role_of(column.name)[0] is not None:
        return False
    if all(re.fullmatch(r"[A-Za-z]+[-_ ]?\d{2,}\w*|\d{5,}\w*|\d+[A-Z]{2}\w+", kind) for kind in column.kinds):
        return True
    spans = pd.Series(values).groupby(column.codes).agg(["min", "max", "size"]).query("size >= 5")
    return len(spans) > 1 and spans["min"].max() > spans["max"].min()


def _refuse(
    table: Table, columns: list[_Column], ids: list[str], settings: RecordsSettings, are_sites: bool
) -> NoReturn:
    differ = " and ".join(
        f"'{one.name}' ({', '.join(cell[:40] or 'blank' for cell in sorted(one.cells)[:4])}"
        f"{', ...' * (one.count > 4)})"
        for one in columns
    )
    id_parts = ", ".join(map(quoted, [*ids, *(one.name for one in columns)]))
    where = where_setting({one.name: _best_cell(one) for one in columns})
    where += ", beside what it holds now" if settings.where else ""
    if are_sites:
        remedy = f"If these are sites, set records.columns.site_id: [{id_parts}]. If not, choose the rows to"
        remedy += " read with records.where, which may also list them all."
    else:
        remedy = f"Choose the rows to read, as in {where}."
        if not any(one.holds_quantities() for one in columns):
            remedy += " If these are different sites, add the column to records.columns.site_id."
    raise InputError(f"{table.label}: the rows differ in {differ}, so they are not one record. {remedy}")


def _best_cell(column: _Column) -> str:
    counts = np.bincount(column.codes)[: len(column.cells)]
    cells = [column.cells[at] for at in np.argsort(-counts, kind="stable")]
    cells.sort(key=lambda cell: not is_flow(cell))
    return "H" if {"H", "L"} == set(cells) else likeliest(cells)
