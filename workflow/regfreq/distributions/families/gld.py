"""The generalized lambda distribution (Asquith 2007): x(F) = xi + alpha (F^k - (1 - F)^h).

Several pairs (k, h) can share one (t3, t4). The fit follows Asquith's section 2.3: search from many starts,
keep the pairs that make a valid distribution, and choose the one whose t5 is nearest the sample's. The others
are kept in `alternatives`. His test that the ordinary L-moments be valid confines k and h to over -1, with
any trimming.
"""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import special

from regfreq.distributions.base import shifted
from regfreq.distributions.families.gpa import pareto_lmoments
from regfreq.distributions.implicit import QuantileDefined
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import POLE_MARGIN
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


def is_valid(alpha: float, k: float, h: float) -> bool:
    """Asquith's equation 2, decided exactly: alpha (k F^(k-1) + h (1 - F)^(h-1)) >= 0 for all F."""
    low, high = sorted((k, h))
    if low >= 0 or high <= 0:
        return alpha * (low + high) > 0
    if alpha >= 0 or high < 1:
        return False
    # The negative term must outweigh the positive one where it comes nearest to failing.
    closest = (1 - low) / (high - low)
    return bool(np.log(-low / high) + (low - 1) * np.log(closest) + special.xlog1py(1 - high, -closest) >= 0)


def _search(t3: float, t4: float, trim: Trim) -> Array:
    """Rows (k, h) that give t3 and t4, by damped Newton steps from every pair of starts at once."""

    def errors(points: Array) -> Array:
        k, h = np.expm1(points)
        _, l2, l3, l4 = np.moveaxis(standard_lmoments(k, h, 4, trim), -1, 0)
        return np.array([l3 / l2 - t3, l4 / l2 - t4])

    points = np.log1p(np.meshgrid(START_SHAPES, START_SHAPES)).reshape(2, -1)
    error, damping = errors(points), np.ones(points.shape[1])
    solutions = []
    for _ in range(ITERATIONS):
        nudge = 1e-7 * np.minimum(np.abs(points).sum(axis=0), 1)  # the ratios are singular at k = h = 0
        (a, c), (b, d) = ((errors(points + nudge * axis[:, None]) - error) / nudge for axis in np.eye(2))
        step = np.array([b * error[1] - d * error[0], c * error[0] - a * error[1]]) / (a * d - b * c)
        trial = np.clip(points + damping * step / np.maximum(np.abs(step).max(axis=0), 1), *SEARCH_LIMITS)
        trial_error = errors(trial)
        better = (trial_error**2).sum(axis=0) < (error**2).sum(axis=0)
        points, error = np.where(better, trial, points), np.where(better, trial_error, error)
        damping = np.where(better, np.minimum(2 * damping, 1), damping / 4)
        solved = (error**2).sum(axis=0) < EXACT
        solutions.append(points[:, solved])
        going = ~solved & (damping > 1e-4)
        if not going.any():
            break
        points, error, damping = points[:, going], error[:, going], damping[going]

    distinct, remaining = [], np.hstack(solutions).T
    while remaining.size:
        distinct.append(remaining[0])
        remaining = remaining[np.abs(remaining - remaining[0]).max(axis=1) > 1e-4]
    shapes = np.expm1(distinct).reshape(-1, 2)
    # A shape of exactly 0 removes its term; a rounding error to either side would decide the validity.
    return np.where(
        np.abs(shapes) < 1e-9 * np.abs(shapes).max(axis=1, keepdims=True).clip(max=1), 0.0, shapes
    )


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
            # With no t5 to go by, the smallest shapes give the least contorted density.
            distance = abs(k) + abs(h) if np.isnan(t5) else abs(standard[4] / standard[1] - t5)
            ranked.append((distance, cls(location, sign * scale, k, h)))
        if not ranked:
            raise cls._no_fit(f"no valid pair of shapes gives (t3, t4) = ({lmom[2]:.4g}, {lmom[3]:.4g})")
        best, *others = (member for _, member in sorted(ranked, key=lambda pair: pair[0]))
        return replace(best, alternatives=tuple(others))

    def _quantile(self, p: Probabilities) -> Array:
        # Each power less 1, so that shapes near 0 with a large alpha keep their digits.
        lower = np.expm1(self.k * p.log_f) if self.k else 0 * p.f
        upper = np.expm1(self.h * p.log_s) if self.h else 0 * p.f
        return self.xi + self.alpha * (lower - upper)

    def _quantile_slope(self, p: Probabilities) -> Array:
        return self.alpha * (
            self.k * np.exp((self.k - 1) * p.log_f) + self.h * np.exp((self.h - 1) * p.log_s)
        )

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        return shifted(self.alpha * standard_lmoments(self.k, self.h, nmom, trim), self.xi)

    def _tail_powers(self) -> tuple[float, float]:
        return -self.k, -self.h
