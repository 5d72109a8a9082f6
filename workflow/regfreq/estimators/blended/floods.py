"""Design floods from the posterior of each site's GEV: its quantiles, and the predictive ones."""

import numpy as np

from regfreq.estimators.blended.calibration import Calibration
from regfreq.estimators.blended.curves import curves_of, lmoments_of, quadrature
from regfreq.estimators.blended.posterior import Posterior
from regfreq.estimators.shared.gev import GevArray, gumbel_variate
from regfreq.estimators.shared.intervals import central_interval
from regfreq.estimators.shared.zeros import flows, wet_probability, zero_share_draws
from regfreq.simulation.streams import stream

_DRAWS = 1000
_SITES_AT_ONCE = 100
_SEARCH_STEPS = 7


def blended_lmoments(posterior: Posterior) -> np.ndarray:
    """Sites x (l1, t, t3), from the posterior means of l1, l2 and l3."""
    scores, weights = quadrature()
    l1, t, t3 = lmoments_of(posterior, np.arange(len(posterior.centre)), scores)
    l1, l2, l3 = np.stack([l1, l1 * t, l1 * t * t3]) @ weights
    return np.column_stack([l1, l2 / l1, l3 / l2])


def blended_quantiles(posterior: Posterior, zero_share: np.ndarray, periods: np.ndarray) -> np.ndarray:
    probability = wet_probability(periods, zero_share[:, None])
    return flows(
        GevArray.of(*blended_lmoments(posterior).T[..., None]).at(gumbel_variate(probability)), probability
    )


def blended_bounds(
    posterior: Posterior, n: np.ndarray, n_zero: np.ndarray, periods: np.ndarray, confidence: float, seed: int
) -> np.ndarray:
    """(lower, upper) x sites x periods. `n` counts the years with flow."""
    half: np.ndarray = stream(seed, "blended").standard_normal((3, _DRAWS // 2))
    # Mirrored and given exactly unit covariance, since every site shares these draws and their error.
    half = np.linalg.solve(np.linalg.cholesky(half @ half.T / half.shape[1]), half)
    scores, bounds = np.hstack([half, -half]), np.empty((2, len(n), len(periods)))
    for rows in _chunks(len(n)):
        curves = curves_of(posterior, rows, scores)
        for place, row in enumerate(rows):
            shares = zero_share_draws(n[row], n_zero[row], _DRAWS, stream(seed, "dry years"))
            wet = wet_probability(periods[:, None], shares)
            bounds[:, row] = central_interval(flows(curves[place].at(gumbel_variate(wet)), wet), confidence)
    return bounds


def predictive_quantiles(
    posterior: Posterior, zero_share: np.ndarray, periods: np.ndarray, calibration: Calibration
) -> np.ndarray:
    """The flow whose chance of exceedance, averaged over the posterior, is 1/T (Stedinger 1983)."""
    scores, weights = quadrature()
    probability = wet_probability(periods, zero_share[:, None])
    nominal, result = calibration.nominal(probability).clip(max=1 - 1e-12), np.empty(probability.shape)
    for rows in _chunks(len(result)):
        result[rows] = _mixture_quantiles(curves_of(posterior, rows, scores)[:, None], weights, nominal[rows])
    return flows(result, probability)


def _mixture_quantiles(curves: GevArray, weights: np.ndarray, probability: np.ndarray) -> np.ndarray:
    """Bisects among the members' own quantiles, which bracket the mixture's, and ends by secants."""
    target = gumbel_variate(probability)
    candidates = np.sort(curves.at(target[..., None]))

    def miss(x: np.ndarray) -> np.ndarray:
        return (
            gumbel_variate((1 - curves.exceedance(x[..., None]) @ weights).clip(1e-300, 1 - 1e-16)) - target
        )

    def candidate(position: np.ndarray) -> np.ndarray:
        return np.take_along_axis(candidates, position[..., None], -1)[..., 0]

    first, last = np.zeros(target.shape, int), np.full(target.shape, len(weights) - 1)
    for _ in range(_SEARCH_STEPS):
        middle = (first + last) // 2
        low = miss(candidate(middle)) < 0
        first, last = np.where(low, middle, first), np.where(low, last, middle)
    below, above = candidate(first), candidate(last)
    under, over = miss(below), miss(above)
    return below + (above - below) * (-under / np.maximum(over - under, 1e-12)).clip(0, 1)


def _chunks(sites: int) -> list[np.ndarray]:
    return np.array_split(np.arange(sites), -(-sites // _SITES_AT_ONCE))
