"""The four-parameter kappa distribution (Hosking 1994).

x(F) = xi + alpha (1 - ((1 - F^h) / h)^k) / k. It is the generalized logistic at h = -1, the GEV at h = 0 and
the generalized Pareto at h = 1. Fits keep to h >= -1 and to (t3, t4) on or under the generalized logistic
curve, where k and h are unique. Some heavy-tailed members lie just above it, two to a point.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Self

import numpy as np

from regfreq.distributions.base import LARGEST_OFFSET, Distribution, shifted
from regfreq.distributions.families.glo import GeneralizedLogistic
from regfreq.distributions.one_shape import shape_table
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import FLOAT_TAILS, POLE_MARGIN, POWER_TAILS, rule
from regfreq.distributions.roots import find_root
from regfreq.distributions.two_shapes import Mesh, capped_exp
from regfreq.distributions.variates import NEGLIGIBLE, Shape, bend, unbend
from regfreq.lmoments import Array, Trim

LARGEST_K = 60.0
H_BRACKETS = (-1.0, 0.0, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0)
RATIO_TOLERANCE = 1e-9


def kappa_variate(p: Probabilities, h: Shape) -> Array:
    """-ln((1 - F^h) / h), which `bend` turns into the standard kappa."""
    power = h * p.log_f
    inner = np.maximum(power, 0) + np.log(-np.expm1(-np.abs(power)) / np.abs(h))
    return np.where(np.abs(h) < NEGLIGIBLE, p.gumbel, -np.where(p.log_s < -60, p.log_s, inner))


def kappa_log_cdf(y: Array, h: float) -> Array:
    """ln F, the inverse of `kappa_variate`."""
    return -np.logaddexp(0, np.log(-h) - y) / -h if h < -NEGLIGIBLE else -unbend(np.exp(-y), h)


def _member_with_tau3(t3: float, h: float, trim: Trim) -> tuple[float, float] | None:
    """k and t4 of the member with this h and t3."""
    quadrature = rule(4, trim)
    # Adding a constant to the variate leaves the ratios alone, and keeps h^-k from swamping them.
    y = kappa_variate(quadrature.nodes, h) - np.log(max(h, 1))

    def tau3_error(k: float) -> float:
        moments = quadrature.bent_lmoments(y, k)
        return float(moments[2] / moments[1]) - t3

    heaviest = -1 - trim[1] + POLE_MARGIN
    lightest = min(LARGEST_K, (1 + trim[0] - POLE_MARGIN) / -h) if h < 0 else LARGEST_K
    usual = min(lightest, 1.5)
    k = find_root(tau3_error, heaviest, usual)
    if k is None:
        k = find_root(tau3_error, usual, lightest)
    if k is None:
        return None
    moments = quadrature.bent_lmoments(y, k)
    return k, float(moments[3] / moments[1])


def _members(points: Array, trim: Trim) -> tuple[Array, Array, Array]:
    """k, h and the L-moments of `bend(kappa_variate - ln max(h, 1), k)`, at points of the mesh.

    The first coordinate takes k from its least to its greatest at that h; the second is ln(2 + h).
    """
    h, least = np.exp(points[1]) - 2, -1 - trim[1]
    k = least + capped_exp(points[0], (1 + trim[0]) / np.maximum(-h, 1e-9) - least)
    # A tail's integrand falls as exp(-margin |logit|), so most kappas need few of the far nodes.
    margin = np.minimum(k - least, 1 + trim[0] + np.minimum(h, 0) * k).min(initial=1)
    reach = next((reach for reach in (80.0, 200.0, FLOAT_TAILS) if reach * margin > 35), POWER_TAILS)
    quadrature = rule(4, trim, reach, coarse=True)
    y = kappa_variate(quadrature.nodes, h[:, None]) - np.log(np.maximum(h, 1))[:, None]
    return k, h, quadrature.bent_lmoments(y, k)


@lru_cache(maxsize=32)
def _mesh(trim: Trim) -> Mesh:
    def ratios(points: Array) -> Array:
        _, l2, l3, l4 = _members(points, trim)[2].T
        return np.array([l3 / l2, l4 / l2])

    step = 0.5 / (4 + trim[1])  # trimming lowers the least k, and so widens the steps near 0
    along_k = np.log1p(trim[1]) + np.r_[-8, -6, -4.5, -3.5, np.arange(-3, 2.99, step), 3, 3.5, 4, 4.5]
    return Mesh(ratios, along_k, np.linspace(0, np.log(2 + H_BRACKETS[-1]), 49))


@dataclass(frozen=True)
class Kappa(Distribution):
    name = "kap"
    title = "kappa"
    positive = ("alpha",)

    xi: float
    alpha: float
    k: float
    h: float

    @classmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        k, h = cls._shapes(float(lmom[2]), float(lmom[3]), trim)
        return cls(*cls._location_and_scale(lmom, cls(0, 1, k, h)._lmoments(2, trim)), k, h)

    @classmethod
    def _shapes(cls, t3: float, t4: float, trim: Trim) -> tuple[float, float]:
        members: dict[float, tuple[float, float] | None] = {}

        def tau4_error(h: float) -> float:
            if h not in members:
                members[h] = _member_with_tau3(t3, h, trim)
            member = members[h]
            return -1.0 if member is None else member[1] - t4  # k runs out of range as h grows

        point = f"(t3, t4) = ({t3:.4g}, {t4:.4g})"
        below_logistic = tau4_error(-1.0)
        if members[-1.0] is None:
            raise cls._no_fit(f"t3 = {t3:.6g} is outside its range")
        if below_logistic < -RATIO_TOLERANCE:
            raise cls._no_fit(f"{point} lies above the generalized logistic curve")
        h: float | None = -1.0
        if below_logistic > RATIO_TOLERANCE:
            bracket = next((pair for pair in pairwise(H_BRACKETS) if tau4_error(pair[1]) <= 0), None)
            h = None if bracket is None else find_root(tau4_error, *bracket, tolerance=1e-11)
        if h is None or abs(tau4_error(h)) > RATIO_TOLERANCE or (member := members[h]) is None:
            raise cls._no_fit(f"{point} is beyond or too near the least t4 that any distribution can have")
        return member[0], h

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array:
        t3, t4 = lmom[..., 2].ravel(), lmom[..., 3].ravel()
        below_logistic = t4 <= shape_table(GeneralizedLogistic, trim).tau4(t3) + RATIO_TOLERANCE
        rows, points = _mesh(trim).solve(np.where(below_logistic, [t3, t4], np.nan))
        k, h, moments = _members(points, trim)
        l1, l2, offset = moments[:, 0], moments[:, 1], np.log(np.maximum(h, 1))
        accurate = (np.abs(l1 - bend(-offset, k)) < LARGEST_OFFSET * l2) & (k <= LARGEST_K)
        fits = np.full((5, t3.size), np.nan)
        fits[:, rows] = np.where(accurate, [k, h, offset, l1, l2], np.nan)
        k, h, offset, l1, l2 = fits.reshape(5, *lmom.shape[:-1], 1)
        return lmom[..., :1] + lmom[..., 1:2] * (bend(kappa_variate(p, h) - offset, k) - l1) / l2

    def _quantile(self, p: Probabilities) -> Array:
        return self.xi + self.alpha * bend(kappa_variate(p, self.h), self.k)

    def _cdf(self, x: Array) -> Array:
        return np.exp(kappa_log_cdf(unbend((x - self.xi) / self.alpha, self.k), self.h))

    def _logpdf(self, x: Array) -> Array:
        y = unbend((x - self.xi) / self.alpha, self.k)
        log_f = kappa_log_cdf(y, self.h)
        return np.where(
            np.isinf(log_f), -np.inf, (self.k - 1) * y + (1 - self.h) * log_f - np.log(self.alpha)
        )

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        quadrature = rule(nmom, trim)
        offset = np.log(max(self.h, 1))
        moments = quadrature.bent_lmoments(kappa_variate(quadrature.nodes, self.h) - offset, self.k)
        location = self.xi + self.alpha * float(bend(offset, self.k))
        return shifted(self.alpha * np.exp(-self.k * offset) * moments, location)

    def _tail_powers(self) -> tuple[float, float]:
        return max(-self.h, 0) * self.k, -self.k
