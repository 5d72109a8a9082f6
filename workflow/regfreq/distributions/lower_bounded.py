"""Families written as a lower bound plus a scaled power: the Weibull, Frechet and three-parameter lognormal.

x = bound + factor exp(power y) is the half k < 0 of x = xi + alpha (1 - exp(-k y)) / k, with power = -k,
factor = alpha / power and bound = xi - factor. They are fitted in the second form and evaluated in the first,
which is exact near the bound.
"""

from typing import Self

import numpy as np

from regfreq.distributions.one_shape import Bent
from regfreq.distributions.probabilities import Probabilities
from regfreq.lmoments import Array

LEAST_POWER = 1e-7  # the bound is then ten million scales from the data


class LowerBounded(Bent):
    """By default the parameters are the bound, the factor and delta = 1 / power."""

    def _power_form(self) -> tuple[float, float, float]:
        bound, factor, delta = self.params.values()
        return bound, factor, 1 / delta

    @classmethod
    def _from_power_form(cls, bound: float, factor: float, power: float) -> Self:
        return cls(*[bound, factor, 1 / power])

    def _parts(self) -> tuple[float, float, float]:
        bound, factor, power = self._power_form()
        return bound + factor, factor * power, -power

    @classmethod
    def _from_parts(cls, location: float, scale: float, shape: float) -> Self:
        return cls._from_power_form(location + scale / shape, -scale / shape, -shape)

    def _reduced(self, x: Array) -> Array:
        bound, factor, power = self._power_form()
        return np.log(np.maximum(x - bound, 0) / factor) / power

    def _quantile(self, p: Probabilities) -> Array:
        bound, factor, power = self._power_form()
        return bound + factor * np.exp(power * self.variate.quantile(p))

    def _cdf(self, x: Array) -> Array:
        return self.variate.cdf(self._reduced(x))

    def _logpdf(self, x: Array) -> Array:
        bound, _, power = self._power_form()
        return self.variate.logpdf(self._reduced(x)) - np.log(power * (x - bound))
