"""Regions that divide the sites among them: Ward clusters, and mending any partition.

A partition is an array with the name of each site's region, or '' for a site that has none yet.
"""

import numpy as np

from regfreq.regions.features import squared_distances

_LARGEST_LINKAGE = 12_000  # Ward's linkage holds all pairs: about 1.2 GB at this size


def ward_regions(points: np.ndarray, count: int) -> np.ndarray:
    """Clusters the sites that have every feature (Ward 1963). Names count up in order of first site."""
    known = np.isfinite(points)
    clustered = known.all(axis=1)
    if clustered.sum() < known.any(axis=1).sum() / 2:  # too few to carry the rest: gaps take the mean
        clustered = known.any(axis=1)
    regions = np.full(len(points), "", dtype=object)
    _, first, labels = np.unique(
        _ward_labels(np.nan_to_num(points[clustered]), count), return_index=True, return_inverse=True
    )
    width = max(2, len(str(len(first))))
    regions[clustered] = [f"R{number + 1:0{width}}" for number in first.argsort().argsort()[labels]]
    return regions


def placed(regions: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Gives each site with no region that of the most similar site that has one, where any fact allows."""
    result, settled = regions.copy(), regions != ""
    for site in np.flatnonzero(~settled):
        result[site] = nearest_region(regions[settled], points[settled], points[site])
    return result


def nearest_region(regions: np.ndarray, points: np.ndarray, target: np.ndarray) -> str:
    distances = squared_distances(points, target)
    return regions[distances.argmin()] if np.isfinite(distances).any() else ""


def without_small_regions(
    regions: np.ndarray, points: np.ndarray, min_size: int
) -> tuple[np.ndarray, list[tuple[str, str]]]:
    """Merges each region under `min_size` into the nearest, smallest first; also returns (from, into)."""
    regions = regions.copy()
    merges: list[tuple[str, str]] = []
    while True:
        names, sizes = np.unique(regions[regions != ""].astype(str), return_counts=True)
        if len(names) < 2 or sizes.min() >= min_size:
            return regions, merges
        small = str(names[sizes.argmin()])
        inside = regions == small
        others = ~inside & (regions != "")
        centre = np.ma.masked_invalid(points[inside]).mean(axis=0).filled(np.nan)
        next_smallest = str(names[sizes.argsort(kind="stable")[1]])
        regions[inside] = into = nearest_region(regions[others], points[others], centre) or next_smallest
        merges.append((small, into))


def _ward_labels(points: np.ndarray, count: int) -> np.ndarray:
    if count < 2 or len(points) < 2:
        return np.zeros(len(points), int)
    if len(points) <= _LARGEST_LINKAGE:
        from scipy.cluster.hierarchy import fcluster, linkage

        return fcluster(linkage(points, "ward"), count, "maxclust") - 1
    centred = points - points.mean(axis=0)
    order = np.argsort(centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1], kind="stable")
    low, high = np.array_split(order, 2)
    labels = np.empty(len(points), int)
    labels[low] = _ward_labels(points[low], count // 2)
    labels[high] = _ward_labels(points[high], count - count // 2) + count // 2
    return labels
