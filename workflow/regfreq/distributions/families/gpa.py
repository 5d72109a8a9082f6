"""The generalized Pareto distribution (Hosking and Wallis 1997, appendix).

x(F) = xi + alpha (1 - (1 - F)^k) / k.
"""

from dataclasses import dataclass
from math import perm

import numpy as np

from regfreq.distributions.one_shape import Bent
from regfreq.distributions.quadrature import POLE_MARGIN
from regfreq.distributions.variates import EXPONENTIAL, Shape
from regfreq.lmoments import Array, Trim


def order_factor(r: int, trim: Trim) -> float:
    """The part of the L-moment of order r >= 2 that does not depend on k."""
    return perm(r + sum(trim), trim[0] + 1) / r


def pareto_lmoments(k: Shape, nmom: int, trim: Trim) -> Array:
    """l1, l2, l3, ... of (1 - (1 - F)^k) / k, along a new last axis.

    Hosking (2007), with ratios of gamma functions written as products so that k = 0 is no special case.
    """
    left, right = trim
    k = np.asarray(k, dtype=float)
    l1, survival, term = np.zeros(k.shape), np.ones(k.shape), np.ones(k.shape)
    for j in range(right + 1, left + right + 2):
        l1 = l1 + survival / (j + k)
        survival = survival * j / (j + k)
        term = term / (j + k)
    moments = [l1]
    for r in range(2, nmom + 1):
        term = term / (r + left + right + k)
        moments.append(order_factor(r, trim) * term)
        term = term * (r - 1 - k)
    return np.stack(moments, axis=-1)


@dataclass(frozen=True)
class GeneralizedPareto(Bent):
    name = "gpa"
    title = "generalized Pareto"
    variate = EXPONENTIAL
    dense_at_lower_bound = True

    xi: float
    alpha: float
    k: float

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return -1 - trim[1] + POLE_MARGIN, max(50.0, 4000 / (1 + trim[0]) ** 3)

    @classmethod
    def _standard_lmoments(cls, shape: Shape, nmom: int, trim: Trim) -> Array:
        return pareto_lmoments(shape, nmom, trim)
