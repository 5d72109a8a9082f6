"""The three-parameter Frechet distribution, the GEV with k = -1 / delta < 0 (Gubareva and Gartsman 2010).

x(F) = zeta + beta (-ln F)^(-1 / delta).
"""

from dataclasses import dataclass

from regfreq.distributions.lower_bounded import LEAST_POWER, LowerBounded
from regfreq.distributions.quadrature import POLE_MARGIN
from regfreq.distributions.variates import GUMBEL
from regfreq.lmoments import Trim


@dataclass(frozen=True)
class Frechet(LowerBounded):
    name = "frechet"
    title = "Frechet"
    positive = ("beta", "delta")
    variate = GUMBEL
    likelihood_limits = (-1.0, 0.0)

    zeta: float
    beta: float
    delta: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return -1 - trim[1] + POLE_MARGIN, -LEAST_POWER
