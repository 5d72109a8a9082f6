"""Correlation between the floods of any two sites, as a valid model fitted to the pairs' own estimates.

It is a sum of parts that are each valid: one common to all, one for each region, and exponential decay with
distance at several ranges.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from regfreq.estimators.blended.network import Network
from regfreq.gauges.correlation import column_scores, unbiased_correlation
from regfreq.regions.cells import distances

_RANGES = (0.03, 0.1, 0.3, 1.0, 3.0)  # in standard deviations of the sites' positions
_MOST = 0.97
_RIDGE = 2.5  # as a prior spread of about 0.3 on each share
_TRUST_IN_ONE_REGION = 0.5


@dataclass(frozen=True)
class Dependence:
    network: Network
    shares: np.ndarray  # of the common part and of each range
    by_region: np.ndarray

    @classmethod
    def of(cls, network: Network, correlation: str | float) -> "Dependence":
        """`correlation` between the sites of a region, or how to estimate it from the records."""
        if isinstance(correlation, str) and len(network.values):
            return cls.estimated(network, column_scores(network.values, correlation))
        return cls.fixed(network, 0.0 if isinstance(correlation, str) else correlation)

    @classmethod
    def fixed(cls, network: Network, correlation: float) -> "Dependence":
        """The same for all pairs of one region, and none between regions."""
        return cls(network, np.zeros(1 + len(_RANGES)), np.full(network.regions.max() + 1, correlation))

    @classmethod
    def estimated(cls, network: Network, scores: np.ndarray) -> "Dependence":
        pairs = [_pairs(network, scores, rows) for rows in network.blocks(150, len(network.n))]
        parts, region, correlation, years = (np.concatenate(column) for column in zip(*pairs, strict=True))
        if not len(years):
            return cls.fixed(network, 0.0)
        fitted = _shares(np.column_stack([parts, region >= 0]), correlation, years)
        shares, regional = fitted[:-1], fitted[-1]

        inside, count = region >= 0, network.regions.max() + 1
        weight = np.bincount(region[inside], years[inside], count)
        excess = np.bincount(
            region[inside], (years * (correlation - parts @ shares - regional))[inside], count
        )
        by_region = regional + _TRUST_IN_ONE_REGION * excess / weight.clip(1)
        return cls(network, shares, by_region.clip(0, max(_MOST - shares.sum(), 0)))

    def between(self, rows: np.ndarray) -> np.ndarray:
        regions = self.network.regions[rows]
        correlation = np.tensordot(self.shares, _parts(self.network, rows), 1)
        correlation += (regions[:, None] == regions) * self.by_region[regions]
        np.fill_diagonal(correlation, 1.0)
        return correlation


def _shares(parts: np.ndarray, correlation: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Least squares with no share negative and their sum at most _MOST, which a slack column enforces.

    The ridge settles parts that coincide, as with one region, and ranges shorter than any distance.
    """
    count, weight = parts.shape[1], np.sqrt(years)
    strict = 100 * np.sqrt(years.sum())
    design = np.pad(np.vstack([parts * weight[:, None], _RIDGE * np.eye(count)]), [(0, 1), (0, 1)])
    design[-1] = strict
    return nnls(design, np.concatenate([correlation * weight, np.zeros(count), [strict * _MOST]]))[0][:-1]


def _parts(network: Network, rows: np.ndarray) -> np.ndarray:
    position = network.points[rows][:, network.is_position]
    apart = distances(position, position)
    return np.stack([np.ones_like(apart), *(np.exp(-apart / reach) for reach in _RANGES)])


def _pairs(network: Network, scores: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, ...]:
    """For each pair with an estimate: the parts, their common region or -1, their correlation and years."""
    correlation, years = unbiased_correlation(scores[:, rows])
    first, second = np.nonzero(np.triu(np.isfinite(correlation), 1))
    regions = network.regions[rows]
    common = np.where(regions[first] == regions[second], regions[first], -1)
    return _parts(network, rows)[:, first, second].T, common, correlation[first, second], years[first, second]
