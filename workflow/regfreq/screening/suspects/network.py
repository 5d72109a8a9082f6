"""The arrays that the checks share. Sites are known by their row."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

_NEIGHBOURS = 10


class Finding(NamedTuple):
    site: int
    kind: str
    detail: str
    year: float = np.nan


def suspects_table(rows: Iterable[tuple]) -> pd.DataFrame:
    """`year` is blank for a whole site."""
    types = {"site_id": str, "year": "Int64", "kind": str, "detail": str}
    table = pd.DataFrame(list(rows), columns=list(types)).astype(types)
    return table.sort_values(list(types), na_position="first", ignore_index=True)


@dataclass(frozen=True)
class Floods:
    """The positive values of a network, by site and then from the largest down."""

    site: np.ndarray
    year: np.ndarray
    value: np.ndarray
    sites: int

    @classmethod
    def of(cls, records: pd.DataFrame, ids: pd.Index) -> "Floods":
        site, value = ids.get_indexer(records["site_id"]), records["value"].to_numpy(float)
        kept = np.flatnonzero((site >= 0) & (value > 0))
        kept = kept[np.lexsort([-value[kept], site[kept]])]
        return cls(site[kept], records["year"].to_numpy(np.int64)[kept], value[kept], len(ids))

    @cached_property
    def count(self) -> np.ndarray:
        return np.bincount(self.site, minlength=self.sites)

    @cached_property
    def first(self) -> np.ndarray:
        """Where each site's values begin."""
        return self.count.cumsum() - self.count

    @cached_property
    def rank(self) -> np.ndarray:
        """1 for a site's largest."""
        return np.arange(len(self.site)) - self.first[self.site] + 1

    def exceeded_by(self, share: float) -> np.ndarray:
        """The value that this share of each site's floods exceed; NaN for a site with none."""
        values = np.full(self.sites, np.nan)
        values[self.count > 0] = self.value[(self.first + (share * self.count).astype(int))[self.count > 0]]
        return values

    def of_site(self, site: int) -> slice:
        return slice(self.first[site], self.first[site] + self.count[site])


def neighbours(points: np.ndarray) -> np.ndarray:
    """Sites x the nearest others. A site with no position takes those listed after it."""
    from scipy.spatial import KDTree

    sites, count = len(points), min(_NEIGHBOURS, len(points) - 1)
    nearest = (np.arange(sites)[:, None] + np.arange(1, count + 1)) % sites
    located = np.flatnonzero(np.isfinite(points).all(axis=1))
    if len(located) > count > 0:
        # A tree cannot divide sites at one position, so they are moved apart by under a metre.
        apart = points[located] + np.linspace(0, 1e-4, len(located))[:, None]
        nearest[located] = located[KDTree(apart).query(apart, count + 1)[1][:, 1:]]
    return nearest


def median_of(values: np.ndarray) -> np.ndarray:
    """Of the known values in each row; NaN where there are none."""
    if not values.shape[1]:
        return np.full(len(values), np.nan)
    ordered, known, rows = np.sort(values, axis=1), np.isfinite(values).sum(axis=1), np.arange(len(values))
    return (ordered[rows, (known - 1) // 2] + ordered[rows, known // 2]) / 2
