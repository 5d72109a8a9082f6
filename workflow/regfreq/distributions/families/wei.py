"""The three-parameter Weibull distribution, a GEV turned over (Hosking and Wallis 1997, appendix).

x(F) = zeta + beta (-ln(1 - F))^(1 / delta).
"""

from dataclasses import dataclass

from regfreq.distributions.lower_bounded import LEAST_POWER, LowerBounded
from regfreq.distributions.variates import REVERSED_GUMBEL
from regfreq.lmoments import Trim


@dataclass(frozen=True)
class Weibull(LowerBounded):
    name = "wei"
    title = "Weibull"
    positive = ("beta", "delta")
    variate = REVERSED_GUMBEL
    likelihood_limits = (-1.0, 0.0)

    zeta: float
    beta: float
    delta: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return -12.0 - 4 * trim[1], -LEAST_POWER
