"""The sampling covariance of expected moments (Cohn and others 2001; Bulletin 17C, appendix 7).

All is in standard units: a site's own mean is 0 and its variance 1. A covariance is that of the variance, the
mean and the skew, in this order, and the sites are along the first axis.
"""

from itertools import product

import numpy as np

from regfreq.estimators.bulletin_17c.pearson import interval_moments, whole_moments
from regfreq.estimators.bulletin_17c.samples import Spans

_SIGNS = np.array(list(product([-1.0, 1.0], repeat=3))).T
_POWERS = np.arange(1, 4)
_NUDGE = 1e-4
_TINY = 1e-12


def skew_error(perception: Spans, moments: np.ndarray, has_low_outliers: np.ndarray) -> np.ndarray:
    """The mean square error of the station skew.

    It is Bulletin 17B's formula for all the years, raised by as much as censoring raises the asymptotic
    variance. PeakFQ's published results leave that factor out where there are low outliers, and so does this.
    """
    skew = moments[2]
    years = perception.total(np.ones(len(perception.site)), len(skew))
    error = complete_skew_error(years, skew)
    limited = np.isfinite(perception.lower) | np.isfinite(perception.upper)
    raised = ~has_low_outliers & (perception.total(limited, len(skew)) > 0)
    if raised.any():
        censored = covariance(perception.take(raised), moments[:, raised])
        whole = np.moveaxis(_of_powers(whole_moments(skew[raised])) / years[raised], -1, 0)
        error[raised] *= censored[:, 2, 2] / _central(whole, skew[raised])[:, 2, 2]
    return error


def complete_skew_error(years: np.ndarray, skew: np.ndarray | float) -> np.ndarray:
    """The mean square error of the skew of a complete record (Bulletin 17B, equation 6)."""
    size = np.abs(skew)
    level = np.where(size <= 0.9, -0.33 + 0.08 * size, -0.52 + 0.30 * size)
    return 10 ** (level - np.where(size <= 1.5, 0.94 - 0.26 * size, 0.55) * np.log10(years / 10))


def covariance(perception: Spans, moments: np.ndarray) -> np.ndarray:
    """Of the station moments, were the floods drawn from `moments` and perceived in these ranges."""
    mean, sd, skew = moments[:, perception.site]
    open_end = np.full(len(skew), np.inf)
    # Censoring takes away the variance within a tail, and puts in its place a value that follows the fit.
    spread, slope = _of_powers(whole_moments(skew)), np.eye(3)[..., None] * np.ones(len(skew))
    for lower, upper in (
        (-open_end, (perception.lower - mean) / sd),
        ((perception.upper - mean) / sd, open_end),
    ):
        cut = lower < upper
        tail = lower[cut], upper[cut], skew[cut]
        probability, within = interval_moments(*tail, 6)
        spread[..., cut] -= probability * _of_powers(within)
        slope[..., cut] -= probability * (_nudged(*tail, _NUDGE) - _nudged(*tail, -_NUDGE)) / (2 * _NUDGE)
    spread, slope = (np.moveaxis(perception.total(part, moments.shape[1]), -1, 0) for part in (spread, slope))
    inverse = np.linalg.inv(slope + _TINY * np.eye(3))
    return _central(inverse @ spread @ inverse.mT, moments[2])


def quadrature(moments: np.ndarray, covariances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Eight sets of moments about each site's (3 x sites x 8), and weights that give them this covariance.

    The variance is taken to be a gamma variate, and the mean and skew to be normal once it is known.
    """
    (vv, _, _), (mv, mm, _), (gv, gm, gg) = np.moveaxis(covariances, 0, -1)[..., None]
    v0 = np.sqrt(vv)
    m0, g0 = mv / v0, gv / v0
    m1 = np.sqrt((mm - m0**2).clip(_TINY))
    g1 = (gm - g0 * m0) / m1
    g2 = np.sqrt((gg - g0**2 - g1**2).clip(0))
    u, weights = _gamma_nodes(v0)
    mean, sd, skew = moments[..., None]
    nodes = [
        mean + sd * (m0 * u + m1 * _SIGNS[1]),
        sd * np.sqrt(1 + v0 * u),
        skew + g0 * u + g1 * _SIGNS[1] + g2 * _SIGNS[2],
    ]
    return np.stack(nodes), weights


def over_nodes(x: np.ndarray, y: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The covariance of two quantities whose last axis is the quadrature's nodes."""
    x, y = (part - (weights * part).sum(axis=-1, keepdims=True) for part in (x, y))
    return (weights * x * y).sum(axis=-1)


def _gamma_nodes(variation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two-point Gaussian rule of a standardized gamma variate, spread over the eight nodes."""
    u = variation + _SIGNS[0] * np.sqrt(1 + variation**2)
    return u, 1 / (4 * (1 + u**2))


def _of_powers(raw: np.ndarray) -> np.ndarray:
    """The covariance of Z, Z^2 and Z^3, from E[Z^k] up to 6."""
    return raw[_POWERS[:, None] + _POWERS] - raw[_POWERS[:, None]] * raw[_POWERS]


def _nudged(lower: np.ndarray, upper: np.ndarray, skew: np.ndarray, nudge: float) -> np.ndarray:
    """E[Z^i] within an interval, once the distribution's E[Z^j] has moved: i x j x intervals."""
    mean, square, cube = nudge * np.eye(3)[..., None]
    sd = np.sqrt(1 + square - mean**2)
    moved = (skew + cube - 3 * mean * sd**2 - mean**3) / sd**3
    _, z1, z2, z3 = interval_moments((lower - mean) / sd, (upper - mean) / sd, moved, 3)[1]
    z1, z2, z3 = sd * z1, sd**2 * z2, sd**3 * z3
    return np.stack([mean + z1, mean * (mean + 2 * z1) + z2, mean * (mean * (mean + 3 * z1) + 3 * z2) + z3])


def _central(raw: np.ndarray, skew: np.ndarray) -> np.ndarray:
    """The covariance whose quadrature gives the first three raw moments the covariance `raw`.

    With the Cholesky terms named as in `quadrature`, the first two raw moments leave one unknown,
    c = v0 (1 + 2 m0^2), which is found by bisection. The third is linear in the skew's terms.
    """
    (r11, r12, r13), (_, r22, r23), (_, _, r33) = np.moveaxis(raw, 0, -1)
    low, high = np.abs(r12) / np.sqrt(r11), np.sqrt(r22)
    for _ in range(40):
        c = (low + high) / 2
        m0 = r12 / c
        too_large = c**2 + 4 * m0**2 * (r11 - m0**2) > r22
        low, high = np.where(too_large, low, c), np.where(too_large, c, high)
    v0, m1 = c / (1 + 2 * m0**2), np.sqrt((r11 - m0**2).clip(_TINY))
    u, weights = _gamma_nodes(v0[:, None])
    first, variance = m0[:, None] * u + m1[:, None] * _SIGNS[1], 1 + v0[:, None] * u
    second, third = first**2 + variance, first**3 + 3 * first * variance + skew[:, None] * variance**1.5
    by_g0, by_g1 = u * variance**1.5, _SIGNS[1] * variance**1.5
    (a, b, e), (c, d, f) = (
        [over_nodes(x, y, weights) for y in (by_g0, by_g1, third)] for x in (first, second)
    )
    e, f = r13 - e, r23 - f
    g0, g1 = (e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)
    third += g0[:, None] * by_g0 + g1[:, None] * by_g1
    g2 = np.sqrt((r33 - over_nodes(third, third, weights)).clip(0) / (weights * variance**3).sum(axis=1))
    zero = np.zeros_like(v0)
    cholesky = np.moveaxis(np.array([[v0, zero, zero], [m0, m1, zero], [g0, g1, g2]]), -1, 0)
    return cholesky @ cholesky.mT
