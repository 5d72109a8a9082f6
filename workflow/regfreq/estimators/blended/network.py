"""A network as partial pooling sees it, and its division into blocks small enough to solve exactly."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regfreq.lmoments import lmoment_weights
from regfreq.regions.cells import distances, halved
from regfreq.regions.features import POSITION, Features

_LARGEST_GROUP = 60


@dataclass(frozen=True)
class Network:
    n: np.ndarray  # years with flow
    lmoments: np.ndarray  # sites x (l1, t, t3), untrimmed
    regions: np.ndarray  # integer labels
    features: Features
    values: np.ndarray  # years x sites, with NaN in gaps; no rows without records

    @cached_property
    def points(self) -> np.ndarray:
        """Standardized features. A site that lacks one takes its region's mean."""
        points = self.features.standardized()
        for column in points.T:
            known = np.isfinite(column)
            means = np.bincount(self.regions, np.nan_to_num(column)) / np.bincount(self.regions, known).clip(
                1
            )
            column[~known] = means[self.regions[~known]]
        return points

    @cached_property
    def is_position(self) -> np.ndarray:
        return np.array([name == POSITION for name in self.features.names], bool)

    def overlap(self, rows: np.ndarray) -> np.ndarray:
        """Common years of each pair, over the root of the product of their lengths."""
        n = self.n[rows]
        if not len(self.values):
            return np.minimum.outer(n, n) / np.sqrt(np.outer(n, n))
        present = np.isfinite(self.values[:, rows]) / np.sqrt(n)
        return present.T @ present

    def changes_without_each_year(self) -> np.ndarray:
        """Years x sites x the change in (log l1, log t, t3)."""
        changes = np.zeros((*self.values.shape, 3))
        for site, column in enumerate(self.values.T if len(self.values) else []):
            years = np.argsort(column)[: self.n[site]]
            ordered, weights = column[years, None], lmoment_weights(len(years) - 1, 3)
            # Values below the one left out keep their rank, and those above it move down by one.
            steps = np.vstack([np.zeros(3), (weights * (ordered[:-1] - ordered[1:])).cumsum(axis=0)])
            l1, l2, l3 = (ordered[1:, 0] @ weights + steps).T
            whole_l1, t, t3 = self.lmoments[site]
            l1, l2 = np.maximum(l1, whole_l1 / 100), np.maximum(l2, whole_l1 * t / 100)
            changes[years, site] = np.column_stack([np.log(l1 / whole_l1), np.log(l2 / l1 / t), l3 / l2 - t3])
        return changes

    @cached_property
    def groups(self) -> list[np.ndarray]:
        """The regions, with large ones halved until they are small."""
        order = np.argsort(self.regions, kind="stable")
        regions = np.split(order, np.flatnonzero(np.diff(self.regions[order])) + 1)
        return [
            part
            for rows in regions
            for part in halved(rows, self.points[rows], np.ones(len(rows)), _LARGEST_GROUP)
        ]

    def blocks(self, size: int, most: int) -> list[np.ndarray]:
        """Up to `most` sets of whole neighbouring groups, each of up to `size` sites."""
        centres = np.array([self.points[rows].mean(axis=0) for rows in self.groups])
        sizes = np.array([len(rows) for rows in self.groups])
        parts = halved(np.arange(len(sizes)), centres, sizes, size)
        chosen = np.unique(np.linspace(0, len(parts) - 1, most).round().astype(int))
        return [np.concatenate([self.groups[group] for group in parts[part]]) for part in chosen]

    def neighbourhood(self, group: np.ndarray, size: int) -> np.ndarray:
        """The group, then the sites nearest to any of its members."""
        points = self.points
        near = np.argsort(((points - points[group].mean(axis=0)) ** 2).sum(axis=1), kind="stable")[
            : 10 * size
        ]
        near = near[~np.isin(near, group)]
        gaps = distances(points[near], points[group]).min(axis=1)
        order = np.lexsort([self.regions[near], gaps, self.regions[near] != self.regions[group[0]]])
        return np.concatenate([group, near[order[: size - len(group)]]])
