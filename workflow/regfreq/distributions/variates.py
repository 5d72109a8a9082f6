"""Reduced variates, and the transform that gives them a shape (Hosking and Wallis 1997, appendix).

The GEV, generalized logistic, normal and Pareto are all x = xi + alpha (1 - exp(-k y)) / k, with y a
standard Gumbel, logistic, normal or exponential variate.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from regfreq.distributions.probabilities import Probabilities
from regfreq.lmoments import Array

Shape = Array | float


@dataclass(frozen=True)
class Variate:
    quantile: Callable[[Probabilities], Array]
    cdf: Callable[[Array], Array]
    logpdf: Callable[[Array], Array]
    exponential_tails: tuple[bool, bool]  # lower, upper: those that exp() turns into power tails


GUMBEL = Variate(lambda p: p.gumbel, lambda y: np.exp(-np.exp(-y)), lambda y: -y - np.exp(-y), (False, True))
REVERSED_GUMBEL = Variate(
    lambda p: p.reversed_gumbel, lambda y: -np.expm1(-np.exp(y)), lambda y: y - np.exp(y), (True, False)
)
LOGISTIC = Variate(
    lambda p: p.log_f - p.log_s,
    special.expit,
    lambda y: special.log_expit(y) + special.log_expit(-y),
    (True, True),
)
NORMAL = Variate(lambda p: p.z, special.ndtr, lambda y: -0.5 * (y * y + np.log(2 * np.pi)), (False, False))
EXPONENTIAL = Variate(
    lambda p: -p.log_s,
    lambda y: -np.expm1(-np.maximum(y, 0)),
    lambda y: np.where(y < 0, -np.inf, -y),
    (False, True),
)
UNIFORM = Variate(
    lambda p: p.f,
    lambda y: np.clip(y, 0, 1),
    lambda y: np.where((y < 0) | (y > 1), -np.inf, 0 * y),
    (False, False),
)

NEGLIGIBLE = 1e-100


def bend(y: Array, k: Shape) -> Array:
    """(1 - exp(-k y)) / k, which is y at k = 0."""
    bent = np.expm1(-k * y) / -k
    straight = np.abs(k) < NEGLIGIBLE
    return np.where(straight, y, bent) if np.any(straight) else bent


def unbend(z: Array, k: Shape) -> Array:
    """The inverse of `bend`, infinite at and beyond the bound z = 1/k."""
    y = np.log1p(np.maximum(-k * z, -1)) / -k
    straight = np.abs(k) < NEGLIGIBLE
    return np.where(straight, z, y) if np.any(straight) else y
