"""A table of points. Those on a lattice make a regular grid, in any order and with any left out."""

from contextlib import nullcontext
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from regfreq.config.grid import GridSettings
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.files.input_file import InputFile, first_bytes
from regfreq.readers.files.source import Source
from regfreq.readers.grids.cells import Grid, Pair, System, Window, is_even, named_pair, pair_among
from regfreq.readers.sites.positions import unit_factor
from regfreq.readers.sites.vector import is_vector
from regfreq.readers.tables.table import NoSuchTable, Table

MOST_POINTS = 5_000_000
_LEAST_FILLED = 0.02  # of the rectangle round a regular grid
_LEAST_ADJOINING = 1 / 3  # of its points have a neighbour to the east, and as many to the south


def read(path: Path, settings: GridSettings, system: System) -> Grid:
    if is_vector(InputFile(path.name, first_bytes(path, path.name, "grid.path"), path)):
        raise InputError(
            f"{path.name}: a vector file is no grid. Save its points as CSV, with their x and y."
        )
    source = Source(path, path.name, settings, "grid")
    names = [*settings.columns.values(), "x_km", "y_km"]
    grids = source.read_tables(lambda table: of_table(table, settings, system), names)
    if len(grids) > 1:
        raise InputError(f"{path.name}: it holds {len(grids)} tables. Keep one, or name it in grid.sheets.")
    return grids[0]


def of_table(table: Table, settings: GridSettings, system: System) -> Grid:
    limits.refuse_above(MOST_POINTS, len(table), "points", table.label, "Save it as GeoTIFF or NetCDF.")
    table = table.only(~table.commented) if table.commented.any() else table
    if table.misfit.any():
        raise InputError(
            f"{table.place(int(table.misfit.argmax()))}: the cells do not line up with the header. "
            "Put a mark such as NA in an empty one."
        )

    @cache
    def numbers(name: str) -> np.ndarray:
        return _numbers(table, name, settings)

    lon_lat = pair_among(table.names, ("lon", "lat"))
    named = named_pair(table.names, settings.columns, table.label)
    pairs = [named] if named else [pair for pair in (lon_lat, pair_among(table.names, ("x", "y"))) if pair]
    if not pairs:
        raise NoSuchTable(
            f"{table.label}: no pair of columns for the position among: {table.listing()}. "
            "Name them in grid.columns.x and grid.columns.y."
        )
    scattered = []
    for pair in pairs:
        x, y = map(numbers, pair)
        if (unplaced := np.isnan(x + y)).any():
            raise InputError(
                f"{table.place(int(unplaced.argmax()))}: the point has no {' or no '.join(pair)}. "
                "Fill it in, or delete the row."
            )
        crs = system.geographic if pair == lon_lat else system.crs(x, y, heading=pair[0])
        x, y = x * unit_factor(pair[0], crs), y * unit_factor(pair[1], crs)
        if crs and crs.is_geographic and (beyond := (np.abs(x) > 360) | (np.abs(y) > 90)).any():
            raise InputError(
                f"{table.place(int(beyond.argmax()))}: this is no longitude and latitude. "
                "Correct it, or set grid.columns.x, grid.columns.y and grid.crs."
            )
        points = Grid(
            table.label,
            (1, len(table)),
            table.names,
            lambda: nullcontext(lambda name, window: numbers(name)[window[1]]),
            crs,
            located=lambda read, window, x=x, y=y: (x[window[1]], y[window[1]]),  # type: ignore[misc]
            lon_lat=None if crs else lon_lat,
            is_scattered=True,
        )
        if lattice := _lattice(x, y):
            axes, order, places = lattice

            def on_lattice(name: str, window: Window) -> np.ndarray:
                return _in_window(numbers(name), window, len(axes[0]), order, places)  # noqa: B023

            return replace(
                points,
                shape=(len(axes[1]), len(axes[0])),
                opened=lambda: nullcontext(on_lattice),
                axes=axes,
                is_scattered=False,
            )
        scattered.append(points)
    return scattered[0]


def _numbers(table: Table, name: str, settings: GridSettings) -> np.ndarray:
    column = table.only_one(table.names.index(name), name)
    found = table.numbers(column, settings.decimal, settings.missing_values)
    if found.unreadable.any():
        row = int(found.unreadable.argmax())
        raise InputError(
            f"{table.place(row)}: {table.cell(row, column)} under '{name}' is not a number. "
            "Correct it, or if it marks a gap, add it to grid.missing_values."
        )
    return found.values


def _lattice(x: np.ndarray, y: np.ndarray) -> tuple[Pair, np.ndarray, np.ndarray] | None:
    """The axes, north up; the order of the points from its first cell on; and their cells in that order."""
    columns, rows = _steps(x), _steps(-y)
    if columns is None or rows is None:
        return None
    width, height = int(columns.max()) + 1, int(rows.max()) + 1
    if len(x) < _LEAST_FILLED * width * height:
        return None
    cells = rows * width + columns
    order = np.argsort(cells, kind="stable")
    places = cells[order]
    adjoining = min(np.isin(places + step, places).mean() for step in (1, width))
    if adjoining < _LEAST_ADJOINING or not np.diff(places).all():
        return None
    return (_axis(x.min(), x.max(), width), _axis(y.max(), y.min(), height)), order, places


def _axis(first: float, last: float, count: int) -> np.ndarray:
    return np.linspace(first, last, count).round(10)  # so that a cell can be selected as 8.3


def _steps(values: np.ndarray) -> np.ndarray | None:
    """How many equal steps each lies from the least, if all do."""
    distinct = np.unique(values)
    gaps = np.diff(distinct)
    real = gaps[gaps > 1e-6 * (distinct[-1] - distinct[0])]  # the others are noise in the last digits
    if not len(real):
        return None
    places = np.r_[0, np.rint(gaps / real[real < 1.5 * real.min()].mean()).cumsum()].astype(np.int64)
    return places[np.searchsorted(distinct, values)] if is_even(distinct, places) else None


def _in_window(
    values: np.ndarray, window: Window, width: int, order: np.ndarray, places: np.ndarray
) -> np.ndarray:
    first, stop = window[0].start * width, window[0].stop * width
    inside, whole_rows = slice(*np.searchsorted(places, [first, stop])), np.full(stop - first, np.nan)
    whole_rows[places[inside] - first] = values[order[inside]]
    return whole_rows.reshape(-1, width)[:, window[1]]
