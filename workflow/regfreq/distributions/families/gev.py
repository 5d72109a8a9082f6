"""The generalized extreme value distribution (Hosking and Wallis 1997, appendix).

x(F) = xi + alpha (1 - (-ln F)^k) / k. The sign of k is that of SciPy's c: negative for a heavy upper tail.
"""

from dataclasses import dataclass

from regfreq.distributions.one_shape import Bent
from regfreq.distributions.quadrature import POLE_MARGIN
from regfreq.distributions.variates import GUMBEL
from regfreq.lmoments import Trim


@dataclass(frozen=True)
class GeneralizedExtremeValue(Bent):
    name = "gev"
    title = "generalized extreme value"
    variate = GUMBEL

    xi: float
    alpha: float
    k: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return -1 - trim[1] + POLE_MARGIN, 12.0 + 4 * trim[0]
