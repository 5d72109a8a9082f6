"""Years whose depths over several durations cannot all be right."""

import numpy as np
import pandas as pd

from regfreq.regions.features import earth_centred
from regfreq.screening.suspects.network import Floods, median_of, neighbours, suspects_table

_OVERLAP = 0.02  # tables correct each duration for its fixed reading times in its own way
_DAY = 1440
_WETTEST = 2.5  # a rain gauge's usual depth, over its neighbours'
_LEAST_RATIO, _SPREADS = 4.0, 3.0


def suspect_depths(
    records: pd.DataFrame, sites: pd.DataFrame | None = None, *, rainfall_mm: bool = False
) -> pd.DataFrame:
    """`site_id, year, kind, detail`, with at most one row for a year, from `site_id, year, duration, value`.

    Durations are in minutes, and values are depths or volumes, not intensities. `sites` may give
    `site_id, lon, lat`. With `rainfall_mm`, depths are also held against world records and the neighbours.
    """
    depths = records.groupby(["site_id", "year", "duration"])["value"].max().unstack().sort_index(axis=1)
    checks = {
        "impossible_depth": _impossible(depths, rainfall_mm),
        "durations_disagree": _contradictions(depths),
        "extreme_depth": _extremes(depths, sites, rainfall_mm),
    }
    first: dict[int, tuple[str, str]] = {}
    for kind, found in checks.items():
        first = {row: (kind, detail) for row, detail in found.items()} | first
    return suspects_table((*depths.index[row], *finding) for row, finding in first.items())


def world_envelope(minutes: np.ndarray) -> np.ndarray:
    """Rain in mm that no gauge has passed: the line of Jennings (1950), and steeper beyond a day.

    The steeper part clears the four-day record in the archive of the WMO: 4,936 mm on La Reunion in 2007.
    """
    return 422 * (np.minimum(minutes, _DAY) / 60) ** 0.475 * np.maximum(minutes / _DAY, 1) ** 0.7


def _impossible(depths: pd.DataFrame, rainfall_mm: bool) -> dict[int, str]:
    values, minutes = depths.to_numpy(float), depths.columns.to_numpy(float)
    limits = world_envelope(minutes) if rainfall_mm else np.full(len(minutes), np.inf)
    return {
        row: f"{_depth(values[row, at], minutes[at])} is "
        + ("below zero" if values[row, at] < 0 else "more rain than was ever measured on Earth")
        for row, at in np.argwhere((values < 0) | (values > limits)).tolist()
    }


def _contradictions(depths: pd.DataFrame) -> dict[int, str]:
    """A long window holds any shorter one, and is covered by a whole number of them."""
    values, minutes = depths.to_numpy(float), depths.columns.to_numpy(float)
    found: dict[int, str] = {}
    slack = [
        _resolution(column[column > 0], span) / 2 for column, span in zip(values.T, minutes, strict=True)
    ]
    for apart in range(len(minutes) - 1, 0, -1):  # the nearest pair of durations is the one reported
        for short, long in enumerate(range(apart, len(minutes))):
            windows = np.ceil(minutes[long] / minutes[short] - 1e-9)
            less, more = values[:, short], values[:, long]
            most = windows * (less + slack[short]) * (1 + _OVERLAP) + slack[long]
            least = less - slack[short] - slack[long] - 1e-9
            for wrong, words in ((more > most, f"over {windows:g} times"), (more < least, "less than")):
                found |= {
                    row: f"{_depth(more[row], minutes[long])} is {words} the "
                    + _depth(less[row], minutes[short])
                    for row in np.flatnonzero(wrong).tolist()
                }
    return found


def _resolution(depths: np.ndarray, minutes: float) -> float:
    """The step to which the depths were rounded, or the hourly intensities that they came from."""
    if not depths.size:
        return 0.0
    steps = [step * hours for step in (1, 0.1, 0.01) for hours in (1, minutes / 60)]
    steps = [step for step in steps if np.abs(depths / step - np.round(depths / step)).max() < 1e-6]
    return max(steps, default=float(np.median(depths)) / 1000)


def _extremes(depths: pd.DataFrame, sites: pd.DataFrame | None, rainfall_mm: bool) -> dict[int, str]:
    """Depths far above the ten-year depth. Its estimate rests on low values, which slips leave alone."""
    found: dict[int, str] = {}
    keys = depths.index.to_frame(index=False)
    ids = pd.Index(keys["site_id"].unique())
    places = pd.DataFrame(columns=["site_id"]) if sites is None else sites
    lon, lat = places.set_index("site_id").reindex(index=ids, columns=["lon", "lat"]).to_numpy(float).T
    points, site = earth_centred(lon, lat).T, ids.get_indexer(keys["site_id"])
    for minutes, column in depths.items():
        values = column.to_numpy(float)
        floods = Floods.of(keys.assign(value=values), ids)
        gauged = np.flatnonzero(floods.count)
        if not len(gauged):
            continue
        around = np.column_stack([np.arange(len(gauged)), neighbours(points[gauged])])
        low, high = floods.exceeded_by(0.6)[gauged], floods.exceeded_by(0.1)[gauged]
        growth, usual = median_of((high / low)[around]), median_of(low[around])
        if rainfall_mm:
            low = np.clip(low, usual, _WETTEST * usual)
        ten_year, limit = np.full((2, len(ids)), np.nan)
        ten_year[gauged] = low * growth
        limit[gauged] = low * growth * np.maximum(growth**_SPREADS, _LEAST_RATIO)
        found |= {
            row: f"{_depth(values[row], minutes)} is {values[row] / ten_year[site[row]]:,.1f} times the "
            "ten-year value that the site and its neighbours suggest; it may be a true extreme"
            for row in np.flatnonzero(values > limit[site]).tolist()
        }
    return found


def _depth(value: float, minutes: float) -> str:
    return f"{value:g} in {minutes / 60:g} h" if minutes % 60 == 0 else f"{value:g} in {minutes:g} min"
