"""How close a fitted distribution lies to a sample.

Chi-square, omega and S are the criteria of Gubareva and Gartsman (2010); MADI is the mean absolute deviation
index, as used to compare LH-moment fits of the kappa type II. All use the plotting positions i / (n + 1).
"""

from dataclasses import dataclass
from math import nan

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from regfreq.distributions import Distribution
from regfreq.errors import InputError
from regfreq.lmoments import Array, finite_values

LEAST_EXPECTED = 5  # values in a chi-square class


@dataclass(frozen=True)
class FitCriteria:
    """Smaller is better, but for chi2_p. A criterion for which the sample is too short is NaN."""

    chi2: float
    chi2_p: float
    omega: float
    s: float
    madi: float
    madi_90: float  # over F > 0.9
    madi_95: float


def fit_criteria(fitted: Distribution, x: ArrayLike, confidence: float = 0.9) -> FitCriteria:
    """The criteria for a distribution that was fitted to `x`.

    The paper does not give the confidence limits by which omega divides. These are the central `confidence`
    limits of each order statistic's probability, which has a beta distribution.
    """
    values = np.sort(finite_values(x))
    if values.ndim != 1 or values.size < 2 or not 0 < confidence < 1:
        raise InputError("the criteria need one sample of two or more values, and a confidence in (0, 1)")
    n, mean = values.size, values.mean()
    rank = np.arange(1, n + 1)
    position, below = rank / (n + 1), fitted.cdf(values)
    low, high = (special.betaincinv(rank, n + 1 - rank, (1 + side * confidence) / 2) for side in (-1, 1))
    errors = np.abs(values - fitted.ppf(position))

    def madi(over: float) -> float:
        counted = (position > over) & (values != 0)
        return float(np.mean(errors[counted] / np.abs(values[counted]))) if counted.any() else nan

    return FitCriteria(
        *_chi_square(below, fitted._free_parameters),
        omega=float(np.sum(np.abs(position - below) / (high - low))),  # equation 22
        s=float(np.sqrt(np.mean(errors**2)) / mean) if mean > 0 else nan,  # equation 23, with k = x / mean
        madi=madi(0),
        madi_90=madi(0.9),
        madi_95=madi(0.95),
    )


def _chi_square(below: Array, parameters: int) -> tuple[float, float]:
    """The statistic and its p-value, over about 2 n^0.4 classes of equal probability (Moore 1986)."""
    classes = min(round(2 * below.size**0.4), below.size // LEAST_EXPECTED)
    freedom = classes - 1 - parameters
    if freedom < 1:
        return nan, nan
    expected = below.size / classes
    statistic = float(np.sum((np.histogram(below, classes, (0, 1))[0] - expected) ** 2) / expected)
    return statistic, float(special.chdtrc(freedom, statistic))
