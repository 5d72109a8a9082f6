"""Regions of influence: a pooling group for each site (Burn 1990)."""

import numpy as np

from regfreq.regions.features import squared_distances


def pooling_group(
    points: np.ndarray, n: np.ndarray, target: np.ndarray, station_years: int, min_size: int, own: int = -1
) -> np.ndarray:
    """Rows of the sites nearest to `target`, until they hold `station_years`. Row `own` is always in.

    Empty where the target has no feature to compare.
    """
    distances = squared_distances(points, target)
    if not np.isfinite(distances).any():
        return np.empty(0, int)
    # A site known by fewer features than the target would look nearer than it is.
    vague = (np.isnan(points) & np.isfinite(target)).any(axis=1)
    distances[vague] += distances[np.isfinite(distances)].max()
    if own >= 0:
        distances[own] = -1
    order = np.argsort(distances, kind="stable")[: np.isfinite(distances).sum()]
    enough = np.searchsorted(n[order].cumsum(), station_years) + 1
    return np.sort(order[: max(int(enough), min_size)])
