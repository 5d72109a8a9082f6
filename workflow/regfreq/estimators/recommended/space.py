"""Which gauges are near which, in a way that one gauge more or fewer hardly changes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from regfreq.estimators.blended.network import Network
from regfreq.regions.features import Features

NEIGHBOURS = 80
_FENCE = 2.0  # times the range of the middle 80% of the gauges, on each side of it
_OTHER_REGION = 2.0  # a distance, in standard deviations of the features
_LIST_STEP = 1e-7  # with nothing else to go by, sites that are listed together are neighbours
_LIKE_SITES = 8
_LARGEST_BLOCK = 110


@dataclass(frozen=True)
class Space(Network):
    informs: np.ndarray  # whether a site's record may bear on the others

    @cached_property
    def points(self) -> np.ndarray:
        """Standardized over the sites that inform. A missing feature is that of the most like sites."""
        points = standardized(self.features, self.features.rows(self.informs), self.is_position)
        known = np.isfinite(points)
        complete = np.flatnonzero(known.all(axis=1) & self.informs)
        for has in np.unique(known, axis=0) if len(complete) and points.size else []:
            if has.any() and not has.all():
                rows = np.flatnonzero((known == has).all(axis=1))
                like = nearest_of(points[:, has], complete, points[rows][:, has], _LIKE_SITES)[0]
                points[np.ix_(rows, ~has)] = points[like][..., ~has].mean(axis=1)
        return np.nan_to_num(points)

    def nearest(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Rows and distances, sites x up to `count`: the informing sites nearest to each, nearest first."""
        points = np.column_stack([self.points, _LIST_STEP * np.arange(len(self.n))])
        among = np.flatnonzero(self.informs)
        rows, apart = nearest_of(points, among, points, count)
        if not self.regions.any():
            return rows, apart
        apart = np.where(self.regions[rows] == self.regions[:, None], np.inf, np.hypot(apart, _OTHER_REGION))
        for region in np.unique(self.regions[among]):
            members = np.flatnonzero(self.regions == region)
            inside = nearest_of(points, members[self.informs[members]], points[members], count)
            both, gaps = np.hstack([inside[0], rows[members]]), np.hstack([inside[1], apart[members]])
            order = np.argsort(gaps, kind="stable")[:, : rows.shape[1]]
            rows[members], apart[members] = (np.take_along_axis(part, order, 1) for part in (both, gaps))
        return rows, apart

    def blocks(self, size: int, most: int) -> list[np.ndarray]:
        """Up to `most` compact sets of informing sites."""
        parts = self.halves(np.flatnonzero(self.informs), min(size, _LARGEST_BLOCK))
        return parts[:: -(-len(parts) // most)]

    def halves(self, rows: np.ndarray, size: int) -> list[np.ndarray]:
        """All parts are halved alike, so one site more or fewer moves at most one across each cut."""
        place = self.points[:, self.is_position] if self.is_position.any() else self.points
        parts = [rows[np.argsort(self.regions[rows], kind="stable")]]
        while len(rows) > size * len(parts):
            parts = [half for part in parts for half in np.array_split(_along_longest(part, place[part]), 2)]
        return parts


def standardized(features: Features, like: Features, is_position: np.ndarray) -> np.ndarray:
    """On the scale of `like`, whose wild values neither set that scale nor lie far beyond the rest."""
    known = np.where(np.isnan(like.values).all(axis=0), 0.0, like.values)
    low, high = np.nanquantile(known, [0.1, 0.9], axis=0) if known.size else np.zeros((2, 0))
    reach = np.where(high > low, _FENCE * (high - low), np.inf)
    fenced = np.where(is_position, features.values, features.values.clip(low - reach, high + reach))
    return Features(fenced, like.names).standardized(
        like=Features(like.values.clip(low - reach, high + reach), like.names)
    )


def nearest_of(
    points: np.ndarray, among: np.ndarray, targets: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    apart, found = KDTree(points[among]).query(targets, np.arange(min(count, len(among))) + 1)
    return among[found], apart


def fading(apart: np.ndarray, count: int) -> np.ndarray:
    """Weights of the nearest `count`, which reach zero at the next: a mean by them has no steps.

    After Franke and Nielson (1980). With no more than `count` sites, all weigh the same.
    """
    if apart.shape[1] <= count:
        return np.ones(apart.shape)
    return (1 - (apart[:, :count] / (apart[:, count, None] + 1e-12)) ** 2) ** 2


def shares(weights: np.ndarray) -> np.ndarray:
    return weights / weights.sum(axis=1, keepdims=True).clip(1e-300)


def _along_longest(rows: np.ndarray, points: np.ndarray) -> np.ndarray:
    if not points.any():
        return rows
    centred = points - np.median(points, axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    return rows[np.argsort(centred @ (axis * np.sign(axis.sum())), kind="stable")]
