"""The Kritsky-Menkel distribution: a power of a gamma variate, with a lower bound of zero.

Its classical form x = a G^b, with G of shape g, is singular at the lognormal, which lies in the middle of its
range. The parameters are therefore those of Prentice (1974): ln x = mu + sigma ln(q^2 G) / q, with g = q^-2
and b = sigma / q. It is the lognormal at q = 0, the gamma at q = sigma and the Weibull at q = 1.

At L-CV t it covers (3t - 1) / (3 - t) < t3 < (1 + 3t) / (3 + t). These are its limits as q runs to plus and
minus infinity: the power function distribution and the Pareto.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from regfreq.distributions.exponentiated import Exponentiated
from regfreq.distributions.families.pe3 import SMALL_SKEW, PearsonIII, cornish_fisher, gamma_quantile
from regfreq.distributions.one_shape import OneShape
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import LIGHT_TAILS, rule
from regfreq.distributions.variates import Shape, bend, unbend
from regfreq.lmoments import Array, Trim

LARGEST_Q = 30.0
TINY_LOG = -40.0  # for ln G below this, P(G) = G^g / g! to the last digit, long after G has underflowed


@dataclass(frozen=True)
class LogGamma(OneShape):
    """The logarithm of a Kritsky-Menkel variate."""

    name = "log_gamma"
    title = "Kritsky-Menkel"
    positive = ("sigma",)
    likelihood_limits = (-8.0, 8.0)
    slow_quantiles = True

    mu: float
    sigma: float
    q: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return -LARGEST_Q, LARGEST_Q

    @classmethod
    def _standard_quantile(cls, p: Probabilities, shape: Shape) -> Array:
        small = np.abs(2 * shape) < SMALL_SKEW
        q = np.where(small, 1.0, shape)
        order, rising = 1 / q**2, q > 0
        variate = gamma_quantile(order, np.where(rising, p.f, p.s), np.where(rising, p.s, p.f))
        tiny = (np.where(rising, p.log_f, p.log_s) + special.gammaln(order + 1)) / order
        quantiles = (np.where(tiny < TINY_LOG, tiny, np.log(variate)) - np.log(order)) / q
        if np.any(small):  # q^2 G = 1 + q K, with K a standard Pearson III of skewness 2q
            pearson = cornish_fisher(p.z, 2 * shape)[0]
            quantiles = np.where(small, np.where(np.isinf(p.z), p.z, unbend(pearson, -shape)), quantiles)
        return quantiles

    @classmethod
    def _standard_cdf(cls, z: Array, shape: Shape) -> Array:
        if abs(2 * float(shape)) < SMALL_SKEW:
            return PearsonIII._standard_cdf(bend(z, -shape), 2 * shape)
        order = 1 / shape**2
        log_variate = shape * z + np.log(order)
        log_tiny = order * log_variate - special.gammaln(order + 1)
        if float(shape) > 0:
            return np.where(
                log_variate < TINY_LOG, np.exp(log_tiny), special.gammainc(order, np.exp(log_variate))
            )
        return np.where(
            log_variate < TINY_LOG, -np.expm1(log_tiny), special.gammaincc(order, np.exp(log_variate))
        )

    @classmethod
    def _standard_logpdf(cls, z: Array, shape: float) -> Array:
        if abs(2 * shape) < SMALL_SKEW:
            return PearsonIII._standard_logpdf(bend(z, -shape), 2 * shape) + shape * z
        order = 1 / shape**2
        constant = np.log(abs(shape)) + order * (np.log(order) - 1) - special.gammaln(order)
        return constant + order * (shape * z - np.expm1(shape * z))

    @classmethod
    def _standard_lmoments(cls, shape: Shape, nmom: int, trim: Trim) -> Array:
        quadrature = rule(nmom, trim, LIGHT_TAILS, fine=True)
        return quadrature.lmoments(cls._standard_quantile(quadrature.nodes, shape))


@dataclass(frozen=True)
class KritskyMenkel(Exponentiated):
    name = "kritsky_menkel"
    title = "Kritsky-Menkel"
    positive = ("sigma",)
    log_family = LogGamma
    shape_limits = (LARGEST_Q, -LARGEST_Q)

    mu: float
    sigma: float
    q: float

    @classmethod
    def _tail_rate(cls, *shape: Shape) -> Shape:
        return np.maximum(-shape[0], 0)
