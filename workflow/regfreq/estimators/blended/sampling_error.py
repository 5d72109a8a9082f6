"""Bias and covariance of a GEV sample's (log l1, log t, t3), at one site and between sites.

Each error is split into its Hermite components in the normal scores of the years. Under a Gaussian copula
with correlation r, components of order h at two sites have correlation r^h in the years they share (Mehler's
formula).
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr

from regfreq.estimators.shared.gev import GevArray, gumbel_variate
from regfreq.lmoments import lmoment_weights
from regfreq.simulation.streams import stream

_LENGTHS = np.array([5, 8, 13, 22, 40, 80, 160])
_SKEWS = np.linspace(-0.25, 0.75, 11)
_CVS = np.array([0.01, 0.15, 0.3, 0.45, 0.6, 0.8])
_VALUES = 160_000
_ORDERS = 4  # 1, 2, 3 and 5, which stands for all higher ones and has a component for each statistic

# Distributions with l1 = l2 = 1: the values of each at some Gumbel variates, and its true t3, t4 and so on.
Parents = Iterable[tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True)
class SamplingError:
    bias: np.ndarray  # sites x statistics
    factors: np.ndarray  # sites x statistics x components

    @classmethod
    def of(cls, n: np.ndarray, t: np.ndarray, t3: np.ndarray, own_t: np.ndarray) -> "SamplingError":
        """At the ratios `t` and `t3`. The error of log l1 is in proportion to each site's `own_t`."""
        log_n, t3, t = np.broadcast_arrays(np.log(n), t3, t)
        values = interpolated(_table(), [(np.log(_LENGTHS), log_n), (_SKEWS, t3), (_CVS, t)])
        values[:, 0] *= own_t[:, None]
        return cls(values[..., 0] / n[:, None], values[..., 1:] / np.sqrt(n)[:, None, None])

    def covariance(self, correlation: np.ndarray, overlap: np.ndarray) -> np.ndarray:
        """`overlap` is the common years over the root of the product of lengths."""
        return error_covariance(self.factors, links(correlation, overlap))


def links(correlation: np.ndarray, overlap: np.ndarray) -> np.ndarray:
    """Orders x sites x sites: the correlation between two sites' components of each order."""
    square = correlation * correlation  # powers are slow
    first = correlation * overlap
    third = first * square
    return np.stack([first, first * correlation, third, third * square])


def by_order(factors: np.ndarray) -> list[np.ndarray]:
    return np.split(factors, range(1, _ORDERS), axis=-1)


def error_covariance(factors: np.ndarray, links: np.ndarray) -> np.ndarray:
    """Statistics x sites x statistics x sites."""
    sites, statistics = factors.shape[:2]
    total = np.zeros((statistics, sites, statistics, sites))
    for part, link in zip(
        by_order(factors.swapaxes(0, 1).reshape(statistics * sites, -1)), links, strict=True
    ):
        total += (part @ part.T).reshape(total.shape) * link[:, None]
    return total


@cache
def _table() -> np.ndarray:
    """Lengths x skews x CVs x statistics x (bias, factors), scaled so that it varies slowly with n and t.

    Its seed is fixed: the table is a property of the GEV, not of a study.
    """
    return np.stack([simulated_errors(int(n), max(_VALUES // n, 2500), _gev_parents, _CVS) for n in _LENGTHS])


def _gev_parents(variates: np.ndarray) -> Parents:
    return ((GevArray.of(1.0, np.array(1.0), t3).at(variates), t3) for t3 in _SKEWS[:, None])


def simulated_errors(
    n: int, samples: int, parents: Callable[[np.ndarray], Parents], cvs: np.ndarray
) -> np.ndarray:
    """Parents x CVs x statistics x (bias, factors), for records of `n` years."""
    scores = np.sort(stream(0, "sampling error", n).standard_normal((samples, n)))
    hermite = np.stack([scores, scores**2 - 1, scores * (scores**2 - 3)]).sum(axis=2).T
    basis = np.linalg.qr(np.column_stack([np.ones(samples), hermite]))
    components = basis[0] * np.sign(basis[1].diagonal()) * np.sqrt(samples)
    variates, t, table = gumbel_variate(ndtr(scores)), cvs[:, None], []
    for values, ratios in parents(variates):
        moments = (values @ lmoment_weights(n, 2 + len(ratios))).T
        l1, l2 = moments[:2]
        log_l1 = np.log(np.maximum(1 + t * (l1 - 1), t * l2))  # no real record has an L-CV over 1
        statistics = np.broadcast_arrays(
            log_l1 / t, np.log(l2) - log_l1, *(moments[2:] / l2 - ratios[:, None])
        )
        errors = np.stack(statistics, axis=1) * np.sqrt(n)
        loadings = errors @ components / samples
        unexplained = errors @ errors.swapaxes(1, 2) - samples * loadings @ loadings.swapaxes(1, 2)
        loadings[..., 0] *= np.sqrt(n)
        table.append(np.concatenate([loadings, np.linalg.cholesky(unexplained / (samples - 1))], axis=-1))
    return np.stack(table)


def interpolated(table: np.ndarray, axes: list[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
    """Multilinear in the leading axes, each given as (nodes, points), and constant beyond the nodes."""
    positions = np.stack([np.interp(points, nodes, np.arange(len(nodes))) for nodes, points in axes])
    lower = np.minimum(positions.astype(int), np.array(table.shape[: len(axes)])[:, None] - 2)
    result = np.zeros((positions.shape[1], *table.shape[len(axes) :]))
    for corner in np.ndindex(*[2] * len(axes)):
        node = lower + np.array(corner)[:, None]
        result.T[...] += table[tuple(node)].T * (1 - np.abs(positions - node)).prod(axis=0)
    return result
