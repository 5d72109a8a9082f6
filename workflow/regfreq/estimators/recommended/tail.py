"""The tail h of each site, from how far its neighbours' higher L-moment ratios lie from each kappa's."""

from collections.abc import Callable

import numpy as np

from regfreq.estimators.blended.sampling_error import by_order, interpolated
from regfreq.estimators.recommended.errors import bias_by_tail, sampling_error
from regfreq.estimators.recommended.kappa import SKEWS, TAILS, kappa_ratios
from regfreq.estimators.recommended.space import shares

# The prior leans to heavy tails: a neighbourhood's records share their storms, and mostly lack the rare ones.
TAIL_MEAN, _TAIL_SPREAD = -0.7, 0.45
_UPPER = np.array([1.0, 2.0])  # of (t4, t5). Both tails raise t4, but only the upper one raises t5
_SITE_SPREAD = 0.02  # of a site's true sum of the two about its neighbours', at one t3


def tails(
    n: np.ndarray,
    observed: np.ndarray,
    shapes: np.ndarray,
    near: np.ndarray,
    weights: np.ndarray,
    tiles: list[np.ndarray],
    links: Callable[[np.ndarray], np.ndarray],
) -> tuple[np.ndarray, np.ndarray]:
    """The posterior mean and spread of h. `weights` are those of each site's neighbours, `near`."""
    misfit, factors = _misfits(n, observed, shapes)
    cost = np.empty(misfit.shape)
    for tile in tiles:
        pool = np.unique(near[tile])
        share = np.zeros((len(tile), len(pool)))
        np.put_along_axis(share, np.searchsorted(pool, near[tile]), weights[tile], axis=1)
        parts = zip(by_order(factors[pool]), links(pool), strict=True)
        covariance = sum(part @ part.T * link for part, link in parts)
        variance = (share @ covariance * share).sum(axis=1, keepdims=True) + _SITE_SPREAD**2
        cost[tile] = (share @ misfit[pool]) ** 2 / variance + ((TAILS - TAIL_MEAN) / _TAIL_SPREAD) ** 2
    chances = shares(np.exp((cost.min(axis=1, keepdims=True) - cost) / 2))
    mean = chances @ TAILS
    return mean, np.sqrt(chances @ TAILS**2 - mean**2 + (TAILS[1] - TAILS[0]) ** 2 / 12)


def _misfits(n: np.ndarray, observed: np.ndarray, shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sites x TAILS: how far each sample lies above each kappa's tangent; and the factors of its error."""
    upper = _UPPER * [1, np.isfinite(observed[:, 4]).any()]  # a table of L-moments may stop at t4
    curves = kappa_ratios()[..., 1:] @ upper
    expected, slope = (
        interpolated(table, [(SKEWS, shapes[:, 1])]) for table in (curves, np.gradient(curves, SKEWS, axis=0))
    )
    unbiased = (observed - bias_by_tail(n, shapes, TAILS)).swapaxes(0, 1)
    found = unbiased[..., 3:][..., upper > 0] @ upper[upper > 0]
    misfit = np.nan_to_num(found - expected - slope * (unbiased[..., 2] - shapes[:, 1, None]))
    factors, usual = sampling_error(n, shapes).factors, np.abs(TAILS - TAIL_MEAN).argmin()
    return misfit, upper @ factors[:, 3:] - slope[:, usual, None] * factors[:, 2]
