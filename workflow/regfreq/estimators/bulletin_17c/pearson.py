"""Moments of the standardized Pearson type III distribution over an interval, for any skew."""

import numpy as np
from scipy import special

from regfreq.distributions.families.pe3 import PearsonIII
from regfreq.distributions.probabilities import Probabilities

_FAR = 1e3  # standard deviations, which stand for an open end
_IMPOSSIBLE = 1e-100


def frequency_factors(skew: np.ndarray, probability: np.ndarray) -> np.ndarray:
    """The standardized quantiles that are not exceeded with this probability."""
    return PearsonIII._standard_quantile(Probabilities(probability), skew)


def whole_moments(skew: np.ndarray) -> np.ndarray:
    """E[Z^k] for k from 0 to 6."""
    one = np.ones_like(skew)
    return np.stack(
        [
            one,
            0 * one,
            one,
            skew,
            3 + 1.5 * skew**2,
            skew * (10 + 3 * skew**2),
            15 + 32.5 * skew**2 + 7.5 * skew**4,
        ]
    )


def interval_moments(
    lower: np.ndarray, upper: np.ndarray, skew: np.ndarray, order: int
) -> tuple[np.ndarray, np.ndarray]:
    """The probability of each interval, and E[Z^k] within it for k from 0 to `order`.

    An interval that the distribution cannot reach counts as its nearer end.
    """
    # An interval in the upper tail is mirrored, so that its probability is no difference of numbers near 1.
    sign = np.where(lower > 0, -1.0, 1.0)
    ends = np.where(lower > 0, [-upper, -lower], [lower, upper]).clip(-_FAR, _FAR)
    skew = sign * skew
    below, edge = np.zeros(ends.shape), np.zeros(ends.shape)
    below[ends == _FAR] = 1
    closed = np.abs(ends) < _FAR
    skews = np.broadcast_to(skew, ends.shape)[closed]
    below[closed], edge[closed] = PearsonIII._standard_cdf(ends[closed], skews), _edge(ends[closed], skews)
    probability = below[1] - below[0]
    reached = probability > _IMPOSSIBLE
    edge /= np.where(reached, probability, 1)
    # By parts, since the derivative of the edge term is -z f(z).
    moments = [np.ones_like(probability), edge[0] - edge[1]]
    for k in range(1, order):
        edge *= ends
        moments.append(edge[0] - edge[1] + k * (moments[k - 1] + skew / 2 * moments[k]))
    powers = np.arange(order + 1).reshape(-1, *[1] * probability.ndim)
    return probability, np.where(reached, moments, ends[1] ** powers) * sign**powers


def _edge(z: np.ndarray, skew: np.ndarray) -> np.ndarray:
    """(1 + skew z / 2) times the density, written so that it tends to the normal's as the skew vanishes."""
    skew = np.where(np.abs(skew) < 1e-7, 1e-7, skew)
    shape, u = 4 / skew**2, skew * z / 2
    stirling = np.where(
        shape > 100,
        1 / (12 * shape) - 1 / (360 * shape**3) + np.log(2 * np.pi) / 2,
        special.gammaln(shape) - (shape - 0.5) * np.log(shape) + shape,
    )
    with np.errstate(divide="ignore"):
        return np.exp(shape * (np.log1p(u.clip(-1)) - u) - stirling)
