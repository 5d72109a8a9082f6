"""The generalized logistic distribution (Hosking and Wallis 1997, appendix).

x(F) = xi + alpha (1 - ((1 - F) / F)^k) / k.
"""

from dataclasses import dataclass

from regfreq.distributions.one_shape import Bent
from regfreq.distributions.quadrature import POLE_MARGIN
from regfreq.distributions.variates import LOGISTIC
from regfreq.lmoments import Trim


@dataclass(frozen=True)
class GeneralizedLogistic(Bent):
    name = "glo"
    title = "generalized logistic"
    variate = LOGISTIC

    xi: float
    alpha: float
    k: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return -1 - trim[1] + POLE_MARGIN, 1 + trim[0] - POLE_MARGIN
