"""Risk over a design life, with years independent (Kim's notes, "Discrete Probability Distributions").

The number of years in which the T-year flood is exceeded is binomial, and the wait for the k-th of them is
negative binomial: geometric for the first.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from regfreq.errors import InputError
from regfreq.lmoments import Array


def exceedance_risk(
    return_period: ArrayLike,
    years: ArrayLike,
    at_least: ArrayLike = 1,
    model: Literal["binomial", "poisson"] = "binomial",
) -> Array:
    """The chance that the T-year flood is exceeded `at_least` times in `years`.

    "poisson" counts events that come at the rate 1/T a year, in place of years with an exceedance.

    >>> exceedance_risk(100, 50).round(3).item()
    0.395
    """
    chance, n, k = _annual_chance(return_period), _count(years, "years", 0), _count(at_least, "at_least", 1)
    if model == "poisson":
        return special.gammainc(k, n * chance)
    if model != "binomial":
        raise InputError(f"model must be 'binomial' or 'poisson'; it is {model!r}")
    return np.where(k > n, 0.0, special.betainc(k, np.maximum(n - k + 1, 1), chance))[()]


def mean_waiting_time(return_period: ArrayLike, exceedances: ArrayLike = 1) -> Array:
    """The expected number of years up to and including that of the k-th exceedance."""
    return _count(exceedances, "exceedances", 1) / _annual_chance(return_period)


def waiting_time(return_period: ArrayLike, probability: ArrayLike = 0.5, exceedances: ArrayLike = 1) -> Array:
    """The fewest years within which the k-th exceedance comes with at least this probability.

    >>> waiting_time(100).item()
    69.0
    """
    chance, k = _annual_chance(return_period), _count(exceedances, "exceedances", 1)
    wanted = _probability(probability, "probability")
    # Markov's inequality bounds the wait; bisection over whole years finds it.
    too_few, enough = k - 1, np.ceil(k / chance / (1 - wanted))
    for _ in range(int(np.log2(np.max(enough))) + 1):
        middle = np.ceil((too_few + enough) / 2)
        reached = exceedance_risk(return_period, middle, k) >= wanted * (1 - 1e-14)
        too_few, enough = np.where(reached, too_few, middle), np.where(reached, middle, enough)
    return enough[()]


def design_return_period(risk: ArrayLike, years: ArrayLike) -> Array:
    """The return period whose flood is exceeded at least once in `years` with probability `risk`.

    >>> design_return_period(0.1, 50).round().item()
    475.0
    """
    return -1 / np.expm1(np.log1p(-_probability(risk, "risk")) / _count(years, "years", 1))


def _annual_chance(return_period: ArrayLike) -> Array:
    periods = np.asarray(return_period, dtype=float)
    if not ((periods > 1) & np.isfinite(periods)).all():
        raise InputError(f"a return period must be finite and over 1 year; got {periods}")
    return 1 / periods


def _count(value: ArrayLike, name: str, least: int) -> Array:
    counts = np.asarray(value, dtype=float)
    if not (np.isfinite(counts) & (counts >= least) & (counts == np.round(counts))).all():
        raise InputError(f"{name} must be a whole number of at least {least}; got {counts}")
    return counts


def _probability(value: ArrayLike, name: str) -> Array:
    chances = np.asarray(value, dtype=float)
    if not ((chances > 0) & (chances < 1)).all():
        raise InputError(f"{name} must lie strictly between 0 and 1; got {chances}")
    return chances
