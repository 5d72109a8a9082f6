"""Floods from outside the gauged record: their use in the index flood, and their plotting positions.

Jin and Stedinger (1989) for the censored likelihood; Hirsch and Stedinger (1987) for the positions.
`historical_years` counts the years outside the systematic record in which every flood at or over `threshold`
is known. A NaN in `historical` is a flood known only to have reached the threshold.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from regfreq.distributions import Distribution
from regfreq.errors import FitError, InputError
from regfreq.lmoments import Array, finite_values

SEARCH_FACTOR = 100.0  # the index flood is sought within this factor of the sample's own
GRID_POINTS = 401
ZOOMS = 8


def index_flood_with_history(
    growth: Distribution,
    systematic: ArrayLike,
    historical: ArrayLike,
    threshold: float,
    historical_years: int,
) -> float:
    """The scale of the fixed curve `growth` that makes the record and its history most likely.

    Raises FitError where no scale puts every flood within the curve's bounds, or the likelihood has no peak.
    """
    gauged, floods = _checked(systematic, historical, threshold, historical_years)
    measured = np.concatenate([gauged, floods[~np.isnan(floods)]])
    unmeasured, quiet_years = int(np.isnan(floods).sum()), historical_years - floods.size

    def log_likelihood(log_scale: Array) -> Array:
        scale = np.exp(log_scale)
        below = growth.cdf(threshold / scale)
        with np.errstate(invalid="ignore"):
            total = growth.logpdf(measured / scale[:, None]).sum(axis=1) - measured.size * log_scale
            total += special.xlogy(quiet_years, below) + special.xlog1py(unmeasured, -below)
        return np.where(np.isnan(total), -np.inf, total)

    lowest, highest = np.log(_scale_range(growth, measured))
    best = _peak(log_likelihood, lowest, highest)
    if min(best - lowest, highest - best) < 1e-7 and not _rests_on_finite_density(growth, measured, best):
        raise FitError("the likelihood of the index flood has no peak: it rises to the end of its range")
    return float(np.exp(best))


def _scale_range(growth: Distribution, measured: Array) -> Array:
    lower, upper = growth.support
    typical = float(growth.ppf(0.75))
    if measured.max() <= 0 or typical <= 0:
        raise FitError("an index flood needs positive floods and a positive growth curve")
    guess = measured[measured > 0].mean() / typical
    smallest = max(guess / SEARCH_FACTOR, measured.max() / upper)
    largest = min(guess * SEARCH_FACTOR, measured.min() / lower if lower > 0 else np.inf)
    if not smallest < largest:
        raise FitError(
            f"no index flood puts floods from {measured.min():g} to {measured.max():g} within the growth "
            f"curve's bounds, {lower:.4g} to {upper:.4g}"
        )
    return np.array([smallest * (1 + 1e-12), largest * (1 - 1e-12)])


def _peak(function: Callable[[Array], Array], lowest: float, highest: float) -> float:
    """The highest point of a grid, refined; a grid cannot be led astray by minus infinity."""
    for zoom in range(ZOOMS):
        grid = np.linspace(lowest, highest, 21 if zoom else GRID_POINTS)
        heights = function(grid)
        best = int(heights.argmax())
        if heights[best] == -np.inf:
            raise FitError("the record and its history are impossible under the growth curve at every scale")
        lowest, highest = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    return float(grid[best])


def _rests_on_finite_density(growth: Distribution, measured: Array, log_scale: float) -> bool:
    """Whether a flood sits on a bound where the density is finite: a true maximum, as for the Pareto."""
    extremes = np.array([measured.min(), measured.max()]) / np.exp(log_scale)
    near, nearer = (growth.logpdf(growth.ppf([tail, 1 - tail])) for tail in (1e-4, 1e-6))
    with np.errstate(invalid="ignore"):
        return bool((np.isclose(extremes, growth.support, rtol=1e-6) & (nearer - near < 0.01)).any())


def plotting_positions(
    systematic: ArrayLike,
    historical: ArrayLike = (),
    threshold: float | None = None,
    historical_years: int = 0,
) -> tuple[Array, Array]:
    """Non-exceedance probabilities of the systematic and of the historical floods, in the order given.

    With no history these are Weibull's i / (n + 1). With it, the k floods at or over the threshold in all N
    years share the top k / N of the probability and the other gauged floods share the rest. Where the
    threshold is itself the smallest of the k (the default), they are simply the k largest in N years, at
    i / (N + 1). A flood of unknown size counts in k and has no position.

    >>> gauged, old = plotting_positions([30, 10, 20], [90], historical_years=16)
    >>> gauged.round(4).tolist(), old.round(4).tolist()
    ([0.7125, 0.2375, 0.475], [0.95])
    """
    if threshold is None:
        known = [flood for flood in np.ravel(np.asarray(historical, dtype=float)) if not np.isnan(flood)]
        if not known and historical_years:
            raise InputError("historical_years needs a threshold, or a historical flood of known size")
        threshold = min(known, default=np.inf)
    gauged, floods = _checked(systematic, historical, threshold, historical_years)
    values = np.concatenate([gauged, floods])
    level = threshold if historical_years else np.inf
    large, small = values >= level, values < level
    count, years = values.size - small.sum(), gauged.size + historical_years
    if large.sum() == count and (values == level).any():
        share, span = count / (years + 1), (count + 1) / (years + 1)
    else:
        share = span = count / years
    positions = np.full(values.size, np.nan)
    positions[large] = 1 - span * (1 - _weibull(values[large]))
    positions[small] = (1 - share) * _weibull(values[small])
    return positions[: gauged.size], positions[gauged.size :]


def _weibull(values: Array) -> Array:
    return (np.argsort(np.argsort(values, kind="stable")) + 1) / (values.size + 1)


def _checked(
    systematic: ArrayLike, historical: ArrayLike, threshold: float, historical_years: int
) -> tuple[Array, Array]:
    gauged, floods = finite_values(systematic), np.atleast_1d(np.asarray(historical, dtype=float))
    if gauged.ndim != 1 or gauged.size == 0 or floods.ndim != 1 or np.isinf(floods).any():
        raise InputError("give the systematic record and the historical floods as lists of one site's values")
    if not floods.size <= historical_years < np.inf:
        raise InputError(
            f"historical_years is {historical_years}, fewer than the {floods.size} historical floods: "
            "it counts all ungauged years in which a flood over the threshold would be known"
        )
    if not threshold > 0:
        raise InputError(f"the historical threshold must be positive; it is {threshold:g}")
    if (floods < threshold).any():
        raise InputError(
            f"the historical flood {np.nanmin(floods):g} is under the threshold {threshold:g}: "
            "lower the threshold or leave that flood out"
        )
    return gauged, floods
