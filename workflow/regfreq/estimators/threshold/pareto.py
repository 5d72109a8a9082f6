"""Generalized Pareto excesses with one shape, and a scale for each site (Buishand 1991).

`xi` is the shape of Coles (2001, section 4.3), and Hosking's k is -xi. A site's likelihood is profiled once
over a range of shapes. That of any region or pooling group is then a sum.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import exprel

from regfreq.lmoments import lmoments

SHAPES = np.linspace(-0.5, 1, 31)  # the likelihood is irregular below, and floods have no mean above
_FINE_SHAPES = np.linspace(SHAPES[0], SHAPES[-1], 15_001)
_MOST_STEPS = 50


@dataclass(frozen=True)
class Profile:
    """What one site's excesses say of the shape."""

    excesses: np.ndarray
    lmoments: np.ndarray  # l1, l2, t3 and t4
    log_likelihood: np.ndarray  # at each of SHAPES
    adjustment: np.ndarray  # for having fitted the scale (Cox and Reid 1987)

    @classmethod
    def of(cls, excesses: np.ndarray) -> "Profile":
        scale, xi = best_scale(excesses, SHAPES), SHAPES[:, None]
        z = excesses / scale[:, None]
        log_likelihood = -len(excesses) * np.log(scale) - (1 + SHAPES) * exponential(z, xi).sum(axis=1)
        information = (1 + SHAPES) * (z / (1 + xi * z) ** 2).sum(axis=1)
        return cls(excesses, lmoments(excesses, 4), log_likelihood, -np.log(information) / 2)


def common_fit(profiles: Sequence[Profile]) -> tuple[float, np.ndarray]:
    """The shape and the scales, by likelihood or by L-moments (Hosking and Wallis 1987).

    Likelihood keeps a bounded tail above every peak, as L-moments need not. But it takes a crowd of small
    excesses for a heavy tail, so a tail is never made heavier than both the exponential and the L-moments'.
    """
    l1, l2 = np.array([site.lmoments[:2] for site in profiles]).T
    l_cv = np.average(l2 / l1, weights=[len(site.excesses) for site in profiles])
    xi, heaviest = likeliest_shape(profiles), max(float(2 - 1 / l_cv), 0.0)
    if xi > heaviest:
        return heaviest, l1 * (1 - heaviest)
    return xi, np.array([best_scale(site.excesses, np.array([xi]))[0] for site in profiles])


def likeliest_shape(profiles: Sequence[Profile]) -> float:
    """Each scale after the first is adjusted for, or their many small biases would add up to a light tail."""
    share = 1 - 1 / len(profiles)
    total = np.sum([site.log_likelihood + share * site.adjustment for site in profiles], axis=0)
    return float(_FINE_SHAPES[CubicSpline(SHAPES, total)(_FINE_SHAPES).argmax()])


def best_scale(excesses: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """Solves mean(y / (scale + xi y)) = 1 / (1 + xi) for each shape.

    The reciprocal of that mean is concave in the scale, so Newton's steps from below never overshoot.
    """
    largest = excesses.max()
    scale = largest * np.maximum((1 + shapes) / len(excesses) - shapes, 1e-12)
    for _ in range(_MOST_STEPS):
        inverse = 1 / (scale[:, None] + shapes[:, None] * excesses)
        mean, slope = inverse @ excesses / len(excesses), inverse**2 @ excesses / len(excesses)
        step = mean * ((1 + shapes) * mean - 1) / slope
        scale = scale + step
        if (np.abs(step) < 1e-10 * scale).all():
            break
    return scale


def exponential(z: np.ndarray, xi: np.ndarray | float) -> np.ndarray:
    """Minus the log of the chance that an excess is over z scales."""
    xi = np.where(np.abs(xi) < 1e-9, 1e-9, xi)
    return np.log1p(xi * z) / xi


def scores(z: np.ndarray, xi: float) -> np.ndarray:
    """Slopes of each excess's log density in log(scale (1 + xi)) and in xi, which are orthogonal."""
    xi = xi if abs(xi) > 1e-4 else 1e-4
    in_scale = (z - 1) / (1 + xi * z)
    in_shape = (exponential(z, xi) - (1 + xi) * z / (1 + xi * z)) / xi
    return np.stack([in_scale, in_shape - in_scale / (1 + xi)])


def yearly_rate(periods: np.ndarray, clustering: float) -> np.ndarray:
    """Peaks a year over the flood of an annual return period.

    A year has none with the chance (1 + clustering rate) ^ (-1 / clustering): Poisson's at 0 (Langbein 1949),
    the binomial's below and the negative binomial's above (Önöz and Bayazit 2001).
    """
    poisson = -np.log1p(-1 / periods)
    return poisson * exprel(clustering * poisson)


def growth(log_peaks: np.ndarray | float, xi: np.ndarray | float) -> np.ndarray:
    """The excess, in scales, that one in exp(`log_peaks`) peaks is over."""
    return log_peaks * exprel(xi * log_peaks)
