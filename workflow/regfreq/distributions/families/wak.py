"""The Wakeby distribution (Houghton 1978; Hosking and Wallis 1997, appendix).

x(F) = xi + alpha (1 - (1 - F)^beta) / beta - gamma (1 - (1 - F)^-delta) / delta: the sum of two generalized
Pareto quantile functions. Where no Wakeby has the five L-moments, the fit is the generalized Pareto that has
the first three, and `fell_back` is true.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.polynomial.polynomial import polyfromroots

from regfreq.distributions.base import shifted
from regfreq.distributions.families.gpa import GeneralizedPareto, order_factor, pareto_lmoments
from regfreq.distributions.implicit import QuantileDefined
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import POLE_MARGIN
from regfreq.distributions.variates import Shape, bend
from regfreq.errors import InputError
from regfreq.lmoments import Array, Trim

ROUNDING = 1e-11


@lru_cache(maxsize=64)
def _power_sums(r: int, trim: Trim) -> Array:
    """The matrix that takes L-moments r, r + 1, r + 2 to weighted sums of 1, k and k^2 over both terms.

    For one generalized Pareto term, the three are a common factor times three quadratics in k.
    """
    size = r + sum(trim)
    quadratics = [
        polyfromroots([-size - 1, -size - 2]) * order_factor(r, trim),
        -polyfromroots([r - 1, -size - 2]) * order_factor(r + 1, trim),
        polyfromroots([r - 1, r]) * order_factor(r + 2, trim),
    ]
    return np.linalg.inv(np.array(quadratics))


def _solve(lmom: Array, trim: Trim) -> tuple[list[Array], Array]:
    """The five parameters for each row of L-moments, NaN where there are none, and where they fell back."""
    l1, l2, t3, t4, t5 = np.moveaxis(lmom, -1, 0)
    a0, a1, a2 = (u + v * t3 + w * t4 for u, v, w in _power_sums(2, trim))
    b0, b1, b2 = (u * t3 + v * t4 + w * t5 for u, v, w in _power_sums(3, trim))
    # beta and -delta are the roots of k^2 - total k + product, which must cancel both sets of sums.
    determinant = a1 * b0 - a0 * b1
    total, product = (a2 * b0 - a0 * b2) / determinant, (a2 * b1 - a1 * b2) / determinant
    gap = np.sqrt(total**2 - 4 * product)
    beta, delta = (gap + total) / 2, (gap - total) / 2
    first, second = (np.moveaxis(pareto_lmoments(k, 3, trim), -1, 0) for k in (beta, -delta))
    cross = first[1] * second[2] - first[2] * second[1]
    alpha, gamma = l2 * (second[2] - t3 * second[1]) / cross, l2 * (t3 * first[1] - first[2]) / cross
    xi = l1 - alpha * first[0] - gamma * second[0]
    # A generalized Pareto's own L-moments leave the second root to rounding error.
    determined = np.abs(determinant) > ROUNDING * (np.abs(a0) + np.abs(a1)) * (np.abs(b0) + np.abs(b1))
    valid = determined & (delta < 1 + trim[1] - POLE_MARGIN) & (gamma >= 0) & (alpha + gamma >= 0)

    ratio = t3 * order_factor(2, trim) / order_factor(3, trim)
    k = (1 - ratio * (3 + sum(trim))) / (1 + ratio)
    lowest, highest = GeneralizedPareto._shape_limits(trim)
    k = np.where((k >= lowest) & (k <= highest), k, np.nan)
    standard = pareto_lmoments(k, 2, trim)
    scale, heavy = l2 / standard[..., 1], k < 0
    pareto = (l1 - scale * standard[..., 0], scale * ~heavy, k * ~heavy, scale * heavy, -k * heavy)
    wakeby = (xi, alpha, beta, gamma, delta)
    return [np.where(valid, full, reduced) for full, reduced in zip(wakeby, pareto, strict=True)], ~valid


def _quantiles(p: Probabilities, xi: Shape, alpha: Shape, beta: Shape, gamma: Shape, delta: Shape) -> Array:
    first = np.where(alpha == 0, 0, alpha * bend(-p.log_s, beta))
    second = np.where(gamma == 0, 0, gamma * bend(-p.log_s, -delta))
    return xi + np.where(np.isinf(second), second, first + second)


@dataclass(frozen=True)
class Wakeby(QuantileDefined):
    name = "wak"
    title = "Wakeby"

    xi: float
    alpha: float
    beta: float
    gamma: float
    delta: float
    fell_back: bool = field(default=False, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        ordered = self.beta + self.delta >= 0 or self.alpha == 0 or self.gamma == 0
        if not ordered or self.gamma < 0 or self.alpha + self.gamma < 0 or self.alpha == self.gamma == 0:
            raise InputError(
                "a Wakeby needs beta + delta >= 0, gamma >= 0, alpha + gamma >= 0, and alpha or gamma not 0"
            )

    @property
    def note(self) -> str:
        return "no Wakeby has these five L-moments: this is the generalized Pareto" if self.fell_back else ""

    @property
    def _free_parameters(self) -> int:
        return 3 if self.fell_back else 5

    @classmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        parameters, fell_back = _solve(lmom, trim)
        if not np.isfinite(parameters).all():
            raise cls._no_fit(f"t3 = {lmom[2]:.6g} is outside its range")
        xi, alpha, beta, gamma, delta = map(float, parameters)
        return cls(xi, alpha, beta, gamma, delta, fell_back=bool(fell_back))

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array:
        return _quantiles(p, *_solve(lmom[..., None, :], trim)[0])

    def _terms(self) -> list[tuple[float, float]]:
        return [(scale, k) for scale, k in ((self.alpha, self.beta), (self.gamma, -self.delta)) if scale != 0]

    def _quantile(self, p: Probabilities) -> Array:
        return _quantiles(p, *self.params.values())

    def _quantile_slope(self, p: Probabilities) -> Array:
        return np.sum([scale * np.exp((k - 1) * p.log_s) for scale, k in self._terms()], axis=0)

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        terms = [scale * pareto_lmoments(k, nmom, trim) for scale, k in self._terms()]
        return shifted(np.sum(terms, axis=0), self.xi)

    def _tail_powers(self) -> tuple[float, float]:
        return 0.0, max(-k for _, k in self._terms())
