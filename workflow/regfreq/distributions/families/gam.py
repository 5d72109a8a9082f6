"""The two-parameter gamma distribution (Hosking 1990): shape alpha, scale beta, a lower bound of zero."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from scipy import special

from regfreq.distributions.base import Distribution
from regfreq.distributions.families.kritsky_menkel import LogGamma
from regfreq.distributions.families.pe3 import SMALL_SKEW, PearsonIII, gamma_quantile
from regfreq.distributions.positive_fits import lcv_log_odds, lcv_table
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import LIGHT_TAILS, rule
from regfreq.distributions.roots import find_root
from regfreq.distributions.shape_table import EXACT_SHAPES, ShapeTable
from regfreq.lmoments import Array, Trim

LOG_SHAPE_LIMITS = (np.log(1e-3), np.log(1e12))


@lru_cache(maxsize=32)
def _table(trim: Trim) -> ShapeTable:
    """Of a gamma variate over its shape alpha: the Kritsky-Menkel with sigma = q = alpha^(-1/2)."""
    log_q, quadrature = -np.linspace(*LOG_SHAPE_LIMITS, EXACT_SHAPES) / 2, rule(2, trim, LIGHT_TAILS)
    q = np.exp(log_q)[:, None]
    moments = quadrature.exponential_lmoments(q * LogGamma._standard_quantile(quadrature.nodes, q))
    return lcv_table(log_q, moments, trim)


@dataclass(frozen=True)
class Gamma(Distribution):
    name = "gam"
    title = "gamma"
    positive = ("alpha", "beta")

    alpha: float
    beta: float

    @classmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        cls._require_positive_variable(lmom, trim)

        def lcv_error(log_shape: float) -> float:
            l1, l2 = cls(np.exp(log_shape), 1)._lmoments(2, trim)
            return l2 / l1 - lmom[1] / lmom[0]

        log_shape = find_root(lcv_error, *LOG_SHAPE_LIMITS)
        if log_shape is None:
            raise cls._no_fit(f"L-CV = {lmom[1] / lmom[0]:.6g} is outside its range")
        return cls(np.exp(log_shape), lmom[0] / cls(np.exp(log_shape), 1)._lmoments(1, trim)[0])

    @classmethod
    def _fit_moments(cls, mean: float, std: float, skew: float) -> Self:
        cls._require_positive("mean", mean)
        return cls((mean / std) ** 2, std**2 / mean)

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        cls._require_positive("smallest value", x.min())
        gap = -np.log(x / x.mean()).mean()
        log_shape = find_root(lambda trial: trial - special.digamma(np.exp(trial)) - gap, *LOG_SHAPE_LIMITS)
        if log_shape is None:
            raise cls._no_fit("the likelihood has no maximum")
        return cls(np.exp(log_shape), x.mean() / np.exp(log_shape))

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array:
        log_q, log_l1 = _table(trim).look_up(lcv_log_odds(lmom, trim)[..., None], [0, 1])
        q = np.exp(log_q)
        return lmom[..., :1] * np.exp(q * LogGamma._many_quantiles(p, q) - log_l1)

    def _near_normal(self) -> PearsonIII | None:
        """The same distribution in the form that is accurate for a very large shape."""
        skew = 2 / np.sqrt(self.alpha)
        return PearsonIII(self.alpha * self.beta, 2 * self.beta / skew, skew) if skew < SMALL_SKEW else None

    def _quantile(self, p: Probabilities) -> Array:
        if pearson := self._near_normal():
            return np.where(p.f == 0, 0.0, pearson._quantile(p))
        return self.beta * gamma_quantile(self.alpha, p.f, p.s)

    def _cdf(self, x: Array) -> Array:
        if pearson := self._near_normal():
            return pearson._cdf(x)
        return special.gammainc(self.alpha, np.maximum(x, 0) / self.beta)

    def _logpdf(self, x: Array) -> Array:
        if pearson := self._near_normal():
            return pearson._logpdf(x)
        density = special.xlogy(self.alpha - 1, x / self.beta) - x / self.beta - special.gammaln(self.alpha)
        return np.where(x < 0, -np.inf, density - np.log(self.beta))

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        quadrature = rule(nmom, trim, LIGHT_TAILS)
        return quadrature.lmoments(self._quantile(quadrature.nodes))
