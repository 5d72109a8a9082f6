"""Where the gauges lie on a grid."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from regfreq.errors import InputError
from regfreq.readers.grids.cells import Grid
from regfreq.regions.features import earth_centred

_CANDIDATES = 4
_REACH = 2  # a gauge is on the grid within so many cell widths of a cell
_ALWAYS_NEAR_KM = 200


def values_at(gauges: pd.DataFrame, grid: Grid, columns: Mapping[str, str]) -> pd.DataFrame:
    """The `columns` of the nearest cell that is not blank; NaN for a gauge that is off the grid."""
    placed = gauges[["lon", "lat"]].dropna()
    points = _points(placed)
    apart = np.full((len(points), _CANDIDATES), np.inf)
    nearest = np.full((*apart.shape, 3 + len(columns)), np.nan)
    for _, cells in grid.blocks(columns):
        if len(cells := cells.dropna()):
            known = np.hstack([_points(cells), cells[list(columns)]])
            gaps, rows = KDTree(known[:, :3]).query(points, np.arange(min(_CANDIDATES, len(cells))) + 1)
            apart, nearest = np.hstack([apart, gaps]), np.hstack([nearest, known[rows]])
            best = np.argsort(apart, kind="stable")[:, :_CANDIDATES]
            apart, nearest = (
                np.take_along_axis(apart, best, 1),
                np.take_along_axis(nearest, best[..., None], 1),
            )
    gaps = np.linalg.norm(nearest[:, 1:, :3] - nearest[:, :1, :3], axis=-1)
    width = np.fmin.reduce(np.where(gaps > 0, gaps, np.nan), axis=1)
    values = np.where((apart[:, 0] <= _REACH * width)[:, None], nearest[:, 0, 3:], np.nan)
    return pd.DataFrame(values, placed.index, list(columns)).reindex(gauges.index)


def require_cells_near(gauges: pd.DataFrame, grid: Grid, columns: Mapping[str, str]) -> None:
    """A wrong system or swapped axes would otherwise give a map of another place."""
    points, least = _points(gauges[["lon", "lat"]].dropna()), np.inf
    for _, cells in grid.blocks(columns):
        cells = cells.dropna(subset=[*columns, *["lon"] * grid.is_placed])
        if len(cells):
            if not (len(points) and grid.is_placed):
                return
            least = min(least, KDTree(points).query(_points(cells))[0].min())
            if least <= max(float(np.linalg.norm(np.ptp(points, axis=0))), _ALWAYS_NEAR_KM):
                return
    if np.isinf(least):
        raise InputError(
            f"{grid.label}: no cell has a position and {', '.join(columns.values()) or 'lies on the Earth'}. "
            "Check the file, grid.crs and grid.missing_values."
        )
    raise InputError(
        f"{grid.label}: its nearest cell lies {least:,.0f} km from any gauge. Check grid.crs and sites.crs, "
        "and that x and y are not swapped. Coordinates in km must be headed so, as in x_km."
    )


def _points(places: pd.DataFrame) -> np.ndarray:
    return earth_centred(places["lon"].to_numpy(float), places["lat"].to_numpy(float)).T
