"""The three-parameter lognormal distribution (Stedinger 1980): ln(x - zeta) is normal with mu and sigma."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from regfreq.distributions.families.gno import GeneralizedNormal
from regfreq.distributions.lower_bounded import LEAST_POWER, LowerBounded
from regfreq.distributions.variates import NORMAL
from regfreq.lmoments import Trim


@dataclass(frozen=True)
class Lognormal3(LowerBounded):
    name = "ln3"
    title = "three-parameter lognormal"
    positive = ("sigma",)
    variate = NORMAL
    likelihood_limits = (GeneralizedNormal.likelihood_limits[0], 0.0)

    zeta: float
    mu: float
    sigma: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return GeneralizedNormal._shape_limits(trim)[0], -LEAST_POWER

    def _power_form(self) -> tuple[float, float, float]:
        return self.zeta, np.exp(self.mu), self.sigma

    @classmethod
    def _from_power_form(cls, bound: float, factor: float, power: float) -> Self:
        return cls(bound, np.log(factor), power)
