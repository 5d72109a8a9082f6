"""The three-parameter kappa type II distribution, K3D-II (Mielke and Johnson 1973).

x(F) = mu + beta (alpha F^alpha / (1 - F^alpha))^(1 / alpha): the kappa with h = -alpha and k = -1 / alpha.
It has a mean for alpha > 1 and tends to the uniform as alpha grows. The solver's shape is ln alpha.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from regfreq.distributions.one_shape import OneShape
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import POLE_MARGIN, rule
from regfreq.distributions.variates import Shape
from regfreq.lmoments import Array, Trim

LARGEST_ALPHA = 500.0


def _log_quantile(p: Probabilities, log_alpha: Shape) -> Array:
    alpha = np.exp(log_alpha)
    log_complement = np.where(p.log_s < -60, log_alpha + p.log_s, np.log(-np.expm1(alpha * p.log_f)))
    return p.log_f + (log_alpha - log_complement) / alpha


@dataclass(frozen=True)
class KappaII(OneShape):
    name = "k3d2"
    title = "kappa type II"
    positive = ("beta", "alpha")
    dense_at_lower_bound = True
    likelihood_limits = (0.0, 5.0)

    mu: float
    beta: float
    alpha: float

    def _parts(self) -> tuple[float, float, float]:
        return self.mu, self.beta, np.log(self.alpha)

    @classmethod
    def _from_parts(cls, location: float, scale: float, shape: float) -> Self:
        return cls(location, scale, np.exp(shape))

    @classmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]:
        return -np.log(1 + trim[1] - POLE_MARGIN), np.log(LARGEST_ALPHA)

    @classmethod
    def _moment_limits(cls, heaviest: float) -> tuple[float, float]:
        return -np.log(heaviest), np.log(LARGEST_ALPHA)

    @classmethod
    def _standard_quantile(cls, p: Probabilities, shape: Shape) -> Array:
        return np.exp(_log_quantile(p, shape))

    @classmethod
    def _standard_cdf(cls, z: Array, shape: Shape) -> Array:
        alpha = np.exp(shape)
        return np.exp(-np.logaddexp(0, shape - alpha * np.log(np.maximum(z, 0))) / alpha)

    @classmethod
    def _standard_logpdf(cls, z: Array, shape: float) -> Array:
        alpha = np.exp(shape)
        return shape - (1 + 1 / alpha) * np.logaddexp(shape, alpha * np.log(z))

    @classmethod
    def _standard_lmoments(cls, shape: Shape, nmom: int, trim: Trim) -> Array:
        quadrature = rule(nmom, trim)
        return quadrature.exponential_lmoments(_log_quantile(quadrature.nodes, np.asarray(shape)[..., None]))

    def _tail_powers(self) -> tuple[float, float]:
        return 0.0, 1 / self.alpha
