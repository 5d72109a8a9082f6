"""The generalized normal distribution (Hosking and Wallis 1997, appendix).

x(F) = xi + alpha (1 - exp(-k z)) / k, with z the normal score of F: a lognormal of either sign of skew.
"""

from dataclasses import dataclass

from regfreq.distributions.one_shape import Bent
from regfreq.distributions.variates import NORMAL
from regfreq.lmoments import Trim


@dataclass(frozen=True)
class GeneralizedNormal(Bent):
    name = "gno"
    title = "generalized normal"
    variate = NORMAL
    likelihood_limits = (-3.0, 3.0)

    xi: float
    alpha: float
    k: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return -5.5 - 2 * trim[1], 5.5 + 2 * trim[0]
