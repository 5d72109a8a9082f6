"""Theoretical L-moments with any trimming, as integrals of the quantile function.

The trimmed L-moment of order r is the integral of x(F) F^s (1 - F)^t times a Jacobi polynomial of degree
r - 1 (Hosking 2007). The tanh-sinh rule (Takahasi and Mori 1974) takes it to rounding error even where x(F)
is unbounded, and unlike the closed forms it has no special cases at k = 0 or h = 0.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import comb

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from regfreq.distributions.probabilities import Probabilities
from regfreq.lmoments import Array, Trim

# How far a rule goes into the tails, as the largest |ln(F / (1 - F))|.
LIGHT_TAILS = 50.0  # enough for tails no heavier than the exponential's
FLOAT_TAILS = 700.0  # as far as F and 1 - F are floats
POWER_TAILS = 4e5  # enough for a power tail POLE_MARGIN short of having no mean
POLE_MARGIN = 1e-4


@dataclass(frozen=True)
class Rule:
    """Nodes and weights that turn a quantile function into l1, l2, l3, ..."""

    nodes: Probabilities
    log_weights: Array
    weights: Array
    polynomials: Array

    def lmoments(self, quantiles: Array) -> Array:
        """From quantiles at the nodes, along the last axis."""
        return (quantiles * self.weights) @ self.polynomials

    def exponential_lmoments(self, log_quantiles: Array) -> Array:
        """From the logarithms of the quantiles, which themselves may overflow."""
        return np.exp(log_quantiles + self.log_weights) @ self.polynomials

    def bent_lmoments(self, y: Array, k: ArrayLike) -> Array:
        """Of (1 - exp(-k y)) / k, for `y` at the nodes and any array of `k`."""
        k = np.asarray(k, dtype=float)[..., None]
        k = np.where(np.abs(k) < 1e-100, 1e-100, k)
        power = -k * y
        # exp(power) - 1, split so that a large factor meets its small weight inside the exponential.
        size = np.exp(np.maximum(power, 0) + self.log_weights)
        return (size * np.copysign(np.expm1(-np.abs(power)), y) / np.abs(k)) @ self.polynomials


@lru_cache(maxsize=256)
def rule(nmom: int, trim: Trim, reach: float = POWER_TAILS, fine: bool = False, coarse: bool = False) -> Rule:
    """`fine` halves the step, for quantile functions with a sharp turn. `coarse` is for simulations."""
    left, right = trim
    step = (0.5 if fine else 2 if coarse else 1) / max(16, nmom + left + right + 6, 2 * nmom)
    count = int(np.arcsinh(reach / np.pi) / step)
    grid = step * np.arange(-count, count + 1)
    nodes = Probabilities.from_logit(np.pi * np.sinh(grid))
    log_weights = np.log(step * np.pi * np.cosh(grid)) + (left + 1) * nodes.log_f + (right + 1) * nodes.log_s
    polynomials = np.empty((grid.size, nmom))
    for r in range(1, nmom + 1):
        size = r + left + right
        factor = size * comb(size - 1, left + r - 1) / (r * comb(r - 1 + right, right))
        polynomials[:, r - 1] = factor * special.eval_jacobi(r - 1, right, left, nodes.f - nodes.s)
    return Rule(nodes, log_weights, np.exp(log_weights), polynomials)
