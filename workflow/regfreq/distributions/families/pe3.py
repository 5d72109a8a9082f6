"""The Pearson type III distribution (Hosking and Wallis 1997, appendix).

A gamma variate of shape 4 / gamma^2, moved to mean mu, standard deviation sigma and skewness gamma.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from regfreq.distributions.one_shape import OneShape
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import LIGHT_TAILS, rule
from regfreq.distributions.variates import NORMAL, Shape
from regfreq.lmoments import Array, Trim

# Below this skewness the incomplete gamma function loses digits and the series has them all.
SMALL_SKEW = 0.01
LARGEST_SCORE = 40.0  # the normal's tail has underflowed by here


def gamma_quantile(shape: Shape, below: Array, above: Array) -> Array:
    """The standard gamma variate with these probabilities below and above it, from the smaller of the two."""
    shape, below, above = np.broadcast_arrays(shape, below, above)
    quantiles, lower = np.empty(below.shape), below < above
    quantiles[lower] = special.gammaincinv(shape[lower], below[lower])
    quantiles[~lower] = special.gammainccinv(shape[~lower], above[~lower])
    return quantiles


def cornish_fisher(z: Array, skew: Shape) -> tuple[Array, Array]:
    """The Cornish-Fisher expansion of the standardized gamma quantile, and its derivative in z."""
    e, z2 = skew / 2, z * z
    value = (3 * z2 * z2 + 7 * z2 - 16) / 810 - e * z * (9 * z2 * z2 + 256 * z2 - 433) / 38880
    value = z + e * ((z2 - 1) / 3 + e * (z * (z2 - 7) / 36 - e * value))
    slope = z * (12 * z2 + 14) / 810 - e * (45 * z2 * z2 + 768 * z2 - 433) / 38880
    return value, 1 + e * (2 * z / 3 + e * ((3 * z2 - 7) / 36 - e * slope))


def _normal_score(x: Array, skew: Shape) -> Array:
    z = x = np.clip(x, -LARGEST_SCORE * 1.2, LARGEST_SCORE * 1.2)
    for _ in range(4):
        value, slope = cornish_fisher(z, skew)
        z = z - (value - x) / slope
    return z


@dataclass(frozen=True)
class PearsonIII(OneShape):
    name = "pe3"
    title = "Pearson type III"
    positive = ("sigma",)
    likelihood_limits = (-2.0, 2.0)
    slow_quantiles = True

    mu: float
    sigma: float
    gamma: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        # Trimming the long tail leaves little but the spike at the bound, and sooner the more is trimmed.
        left, right = (max(8.0, 100 / (1 + side) ** 2) for side in trim)
        return -left, right

    @classmethod
    def _fit_moments(cls, mean: float, std: float, skew: float) -> Self:
        return cls(mean, std, skew)

    @classmethod
    def _standard_quantile(cls, p: Probabilities, shape: Shape) -> Array:
        small = np.abs(shape) < SMALL_SKEW
        skew = np.where(small, 1.0, shape)
        rising = skew > 0
        variate = gamma_quantile(4 / skew**2, np.where(rising, p.f, p.s), np.where(rising, p.s, p.f))
        quantiles = variate * skew / 2 - 2 / skew
        if np.any(small):
            ends = np.where(p.z * shape < 0, -2 / np.asarray(shape), p.z)
            quantiles = np.where(
                small, np.where(np.isinf(p.z), ends, cornish_fisher(p.z, shape)[0]), quantiles
            )
        return quantiles

    @classmethod
    def _standard_cdf(cls, z: Array, shape: Shape) -> Array:
        small = np.abs(shape) < SMALL_SKEW
        skew = np.where(small, 1.0, shape)
        order, variate = 4 / skew**2, np.maximum((z + 2 / skew) * 2 / skew, 0)
        below = np.where(skew > 0, special.gammainc(order, variate), special.gammaincc(order, variate))
        return np.where(small, special.ndtr(_normal_score(z, shape)), below) if np.any(small) else below

    @classmethod
    def _standard_logpdf(cls, z: Array, shape: float) -> Array:
        if abs(shape) < SMALL_SKEW:
            score = _normal_score(z, shape)
            density = NORMAL.logpdf(score) - np.log(cornish_fisher(score, shape)[1])
            # Past the series' reach the density has underflowed; keep its logarithm falling.
            return np.where(
                np.abs(z) > LARGEST_SCORE, np.where(z * shape > -2, NORMAL.logpdf(z), np.nan), density
            )
        order, variate = 4 / shape**2, (z + 2 / shape) * 2 / shape
        density = (
            special.xlogy(order - 1, variate) - variate - special.gammaln(order) + np.log(2 / abs(shape))
        )
        return np.where(variate < 0, -np.inf, density)

    @classmethod
    def _standard_lmoments(cls, shape: Shape, nmom: int, trim: Trim) -> Array:
        quadrature = rule(nmom, trim, LIGHT_TAILS)
        return quadrature.lmoments(cls._standard_quantile(quadrature.nodes, np.asarray(shape)[..., None]))
