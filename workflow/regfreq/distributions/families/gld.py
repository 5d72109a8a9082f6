"""The generalized lambda distribution (Asquith 2007): x(F) = xi + alpha (F^k - (1 - F)^h).

Several pairs (k, h) can share one (t3, t4). The fit follows Asquith's section 2.3: search from many starts,
keep the pairs that make a valid distribution, and choose the one whose t5 is nearest the sample's. The others
are kept in `alternatives`. His test that the ordinary L-moments be valid confines k and h to over -1, with
any trimming.
"""

from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import special

from regfreq.distributions.base import LARGEST_OFFSET, shifted
from regfreq.distributions.families.gpa import pareto_lmoments
from regfreq.distributions.implicit import QuantileDefined
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import POLE_MARGIN
from regfreq.distributions.two_shapes import Mesh, newton
from regfreq.distributions.variates import Shape
from regfreq.errors import FitError, InputError
from regfreq.lmoments import Array, Trim

NEGATIVE_STARTS = (-0.9, -0.6, -0.3, -0.1, -0.02)
START_SHAPES = (*NEGATIVE_STARTS, 0.01, 0.05, 0.15, 0.4, 0.8, 1.4, 2.5, 4, 7, 12, 25, 70, 300, 2000)
SEARCH_LIMITS = (np.log(POLE_MARGIN), np.log(1e5))  # of ln(1 + shape)
ITERATIONS = 80
EXACT = 1e-22  # Asquith's epsilon, the squared error in (t3, t4), at a solution


def standard_lmoments(k: Shape, h: Shape, nmom: int, trim: Trim) -> Array:
    """Of F^k - (1 - F)^h: a generalized Pareto and the mirror image of one (Asquith's equations 24 to 37)."""
    mirrored = (-1.0) ** np.arange(1, nmom + 1) * pareto_lmoments(k, nmom, (trim[1], trim[0]))
    return np.asarray(k)[..., None] * mirrored + np.asarray(h)[..., None] * pareto_lmoments(h, nmom, trim)


def is_valid(alpha: Shape, k: Shape, h: Shape) -> NDArray[np.bool_]:
    """Asquith's equation 2, decided exactly: alpha (k F^(k-1) + h (1 - F)^(h-1)) >= 0 for all F."""
    low, high = np.minimum(k, h), np.maximum(k, h)
    with np.errstate(all="ignore"):
        # A negative term must outweigh a positive one where it comes nearest to failing.
        closest = (1 - low) / (high - low)
        margin = np.log(-low / high) + (low - 1) * np.log(closest) + special.xlog1py(1 - high, -closest)
    mixed = (alpha < 0) & (high >= 1) & (margin >= 0)
    return np.where((low >= 0) | (high <= 0), alpha * (low + high) > 0, mixed)


def _ratios(points: Array, trim: Trim) -> Array:
    """t3 and t4, from ln(1 + k) and ln(1 + h)."""
    k, h = np.expm1(points)
    _, l2, l3, l4 = np.moveaxis(standard_lmoments(k, h, 4, trim), -1, 0)
    return np.array([l3 / l2, l4 / l2])


def _shapes(points: Array) -> Array:
    """A shape of exactly 0 removes its term; a rounding error to either side would decide the validity."""
    shapes = np.expm1(points)
    return np.where(np.abs(shapes) < 1e-9 * np.abs(shapes).max(axis=0).clip(max=1), 0.0, shapes)


def _distance(k: Shape, h: Shape, own_t5: Shape, t5: Shape) -> Array:
    """Ranks the solutions. With no t5 to go by, the smallest shapes give the least contorted density."""
    return np.where(np.isnan(t5), np.abs(k) + np.abs(h), np.abs(own_t5 - t5))


def _quantile(p: Probabilities, k: Shape, h: Shape) -> Array:
    """Each power less 1, so that shapes near 0 with a large alpha keep their digits."""
    return np.where(k == 0, 0 * p.f, np.expm1(k * p.log_f)) - np.where(h == 0, 0, np.expm1(h * p.log_s))


@lru_cache(maxsize=32)
def _mesh(trim: Trim) -> Mesh:
    def valid(points: Array) -> NDArray[np.bool_]:
        k, h = np.expm1(points)
        return is_valid(standard_lmoments(k, h, 2, trim)[:, 1], k, h)

    small = np.geomspace(1e-5, 0.25, 20)
    below, above = np.geomspace(0.35, -SEARCH_LIMITS[0], 16), np.geomspace(0.33, SEARCH_LIMITS[1], 44)
    grid = np.r_[-below[::-1], -small[::-1], small, above]
    return Mesh(partial(_ratios, trim=trim), grid, grid, valid)


def _search(t3: float, t4: float, trim: Trim) -> Array:
    """Rows (k, h) that give t3 and t4, by damped Newton steps from every pair of starts at once."""
    starts, target = np.log1p(np.meshgrid(START_SHAPES, START_SHAPES)).reshape(2, -1), np.array([[t3], [t4]])
    solutions = newton(
        lambda points, _: _ratios(points, trim) - target, starts, SEARCH_LIMITS, EXACT, ITERATIONS
    )[1]
    distinct, remaining = [], solutions.T
    while remaining.size:
        distinct.append(remaining[0])
        remaining = remaining[np.abs(remaining - remaining[0]).max(axis=1) > 1e-4]
    return _shapes(np.reshape(distinct, (-1, 2)).T).T


@dataclass(frozen=True)
class GeneralizedLambda(QuantileDefined):
    name = "gld"
    title = "generalized lambda"

    xi: float
    alpha: float
    k: float
    h: float
    alternatives: tuple["GeneralizedLambda", ...] = field(default=(), kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not is_valid(self.alpha, self.k, self.h):
            raise InputError("these parameters of the generalized lambda give a quantile function that falls")

    @property
    def note(self) -> str:
        count = len(self.alternatives)
        return f"one of {count + 1} solutions with these four L-moments" if count else ""

    @classmethod
    def lmoments_needed(cls) -> int:
        return 5

    @classmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        t5 = lmom[4] if lmom.size > 4 else np.nan
        ranked = []
        for k, h in _search(lmom[2], lmom[3], trim):
            standard = standard_lmoments(k, h, 5, trim)
            sign = np.sign(standard[1])
            if not is_valid(sign, k, h):
                continue
            try:
                location, scale = cls._location_and_scale(lmom, sign * standard)
            except FitError:
                continue
            distance = float(_distance(k, h, standard[4] / standard[1], t5))
            ranked.append((distance, cls(location, sign * scale, k, h)))
        if not ranked:
            raise cls._no_fit(f"no valid pair of shapes gives (t3, t4) = ({lmom[2]:.4g}, {lmom[3]:.4g})")
        best, *others = (member for _, member in sorted(ranked, key=lambda pair: pair[0]))
        return replace(best, alternatives=tuple(others))

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array:
        flat = lmom.reshape(-1, lmom.shape[-1])
        rows, points = _mesh(trim).solve(flat[:, 2:4].T, unique=False)
        k, h = _shapes(points)
        l1, l2, _, _, l5 = standard_lmoments(k, h, 5, trim).T
        t5 = flat[rows, 4] if flat.shape[1] > 4 else np.nan
        ranked = np.argsort(_distance(k, h, l5 / l2, t5))
        ranked = ranked[(is_valid(l2, k, h) & (np.abs(l1 / l2) < LARGEST_OFFSET))[ranked]]
        fitted, first = np.unique(rows[ranked], return_index=True)
        fits = np.full((4, len(flat)), np.nan)
        fits[:, fitted] = np.array([k, h, l1, l2])[:, ranked[first]]
        k, h, l1, l2 = fits.reshape(4, *lmom.shape[:-1], 1)
        return lmom[..., :1] + lmom[..., 1:2] * (_quantile(p, k, h) - l1) / l2

    def _quantile(self, p: Probabilities) -> Array:
        return self.xi + self.alpha * _quantile(p, self.k, self.h)

    def _quantile_slope(self, p: Probabilities) -> Array:
        return self.alpha * (
            self.k * np.exp((self.k - 1) * p.log_f) + self.h * np.exp((self.h - 1) * p.log_s)
        )

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        return shifted(self.alpha * standard_lmoments(self.k, self.h, nmom, trim), self.xi)

    def _tail_powers(self) -> tuple[float, float]:
        return -self.k, -self.h
