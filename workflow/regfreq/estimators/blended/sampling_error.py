"""Bias and covariance of a GEV sample's (log l1, log t, t3), at one site and between sites.

Each error is split into its Hermite components in the normal scores of the years. Under a Gaussian copula
with correlation r, components of order h at two sites have correlation r^h in the years they share (Mehler's
formula).
"""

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
_ORDERS = (1, 2, 3, 5, 5, 5)  # the last three carry all higher orders


@dataclass(frozen=True)
class SamplingError:
    bias: np.ndarray  # sites x 3
    factors: np.ndarray  # sites x 3 x components

    @classmethod
    def of(cls, n: np.ndarray, t: np.ndarray, t3: np.ndarray, own_t: np.ndarray) -> "SamplingError":
        """At the ratios `t` and `t3`. The error of log l1 is in proportion to each site's `own_t`."""
        log_n, t3, t = np.broadcast_arrays(np.log(n), t3, t)
        values = _interpolated(_table(), [(np.log(_LENGTHS), log_n), (_SKEWS, t3), (_CVS, t)])
        values[:, 0] *= own_t[:, None]
        return cls(values[..., 0] / n[:, None], values[..., 1:] / np.sqrt(n)[:, None, None])

    def covariance(self, correlation: np.ndarray, overlap: np.ndarray) -> np.ndarray:
        """3 x sites x 3 x sites. `overlap` is the common years over the root of the product of lengths."""
        sites = len(overlap)
        total = np.zeros((3, sites, 3, sites))
        for order in sorted(set(_ORDERS)):
            factors = self.factors[..., np.equal(_ORDERS, order)].swapaxes(0, 1).reshape(3 * sites, -1)
            total += (factors @ factors.T).reshape(total.shape) * (correlation**order * overlap)[:, None]
        return total


@cache
def _table() -> np.ndarray:
    """Lengths x skews x CVs x statistics x (bias, factors), scaled so that it varies slowly with n and t.

    Its seed is fixed: the table is a property of the GEV, not of a study.
    """
    return np.stack([_for_length(int(n)) for n in _LENGTHS])


def _for_length(n: int) -> np.ndarray:
    scores = np.sort(stream(0, "sampling error", n).standard_normal((max(_VALUES // n, 2500), n)))
    hermite = np.stack([scores, scores**2 - 1, scores * (scores**2 - 3)]).sum(axis=2).T
    basis = np.linalg.qr(np.column_stack([np.ones(len(scores)), hermite]))
    components = basis[0] * np.sign(basis[1].diagonal()) * np.sqrt(len(scores))
    variates, weights = gumbel_variate(ndtr(scores)), lmoment_weights(n, 3)
    table = np.empty((len(_SKEWS), len(_CVS), 3, 1 + len(_ORDERS)))
    for row, t3 in enumerate(_SKEWS):
        l1, l2, l3 = (GevArray.of(1.0, np.array(1.0), np.array(t3)).at(variates) @ weights).T
        for column, t in enumerate(_CVS):
            log_l1 = np.log(np.maximum(1 + t * (l1 - 1), t * l2))  # no real record has an L-CV over 1
            errors = np.stack([log_l1 / t, np.log(l2) - log_l1, l3 / l2 - t3]) * np.sqrt(n)
            loadings = errors @ components / len(scores)
            rest = np.linalg.cholesky(np.cov(errors - loadings @ components.T))
            table[row, column] = np.column_stack([loadings[:, 0] * np.sqrt(n), loadings[:, 1:], rest])
    return table


def _interpolated(table: np.ndarray, axes: list[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
    """Multilinear in the leading axes, each given as (nodes, points), and constant beyond the nodes."""
    positions = np.stack([np.interp(points, nodes, np.arange(len(nodes))) for nodes, points in axes])
    lower = np.minimum(positions.astype(int), np.array(table.shape[: len(axes)])[:, None] - 2)
    result = np.zeros((positions.shape[1], *table.shape[len(axes) :]))
    for corner in np.ndindex(*[2] * len(axes)):
        node = lower + np.array(corner)[:, None]
        result += table[tuple(node)] * (1 - np.abs(positions - node)).prod(axis=0)[:, None, None]
    return result
