"""Families defined by their quantile function, whose distribution function must be solved for."""

from abc import abstractmethod

import numpy as np

from regfreq.distributions.base import Distribution
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import FLOAT_TAILS
from regfreq.lmoments import Array

BISECTIONS = 60


class QuantileDefined(Distribution):
    @abstractmethod
    def _quantile_slope(self, p: Probabilities) -> Array:
        """dx/dF, the reciprocal of the density."""

    def _probabilities(self, x: Array) -> Probabilities:
        logit, step = np.zeros(x.shape), FLOAT_TAILS
        for _ in range(BISECTIONS):
            step /= 2
            logit = logit + np.where(self._quantile(Probabilities.from_logit(logit)) < x, step, -step)
        return Probabilities.from_logit(np.where(np.isnan(x), np.nan, logit))

    def _cdf(self, x: Array) -> Array:
        lower, upper = self.support
        return np.where(x <= lower, 0.0, np.where(x >= upper, 1.0, self._probabilities(x).f))

    def _logpdf(self, x: Array) -> Array:
        lower, upper = self.support
        outside = (x < lower) | (x > upper) | np.isinf(x)
        return np.where(outside, -np.inf, -np.log(self._quantile_slope(self._probabilities(x))))
