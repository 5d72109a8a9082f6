"""Floods from outside the gauged record: their use in the index flood, and their plotting positions.

Jin and Stedinger (1989) for the censored likelihood; Hirsch and Stedinger (1987) for the positions.
`historical_years` counts the years outside the systematic record in which every flood at or over `threshold`
is known. A NaN in `historical` is a flood known only to have reached the threshold.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from regfreq.distributions import Distribution
from regfreq.errors import FitError, InputError
from regfreq.lmoments import Array, finite_values

SEARCH_FACTOR = 100.0  # the index flood is sought within this factor of the sample's own
GRID_POINTS = 401
ZOOMS = 8
FARTHEST_MOVE = 3.0  # in standard errors of the sample's index flood
NEAREST_BOUND = 1.0  # likewise
IMPROBABLE = 1e-3


@dataclass(frozen=True)
class _Evidence:
    """A site's floods under a growth curve. The likelihoods are of the logarithm of the curve's scale."""

    growth: Distribution
    gauged: Array
    floods: Array
    threshold: float
    years: int
    centre: float  # the logarithm of the scale that the sample's own index flood gives

    @cached_property
    def known(self) -> Array:
        return self.floods[~np.isnan(self.floods)]

    @cached_property
    def error(self) -> float:
        """The standard error of `centre`."""
        spreads = [values.std() / values.mean() for values in (_typical(self.growth), self.gauged)]
        return max(spreads) / np.sqrt(self.gauged.size)

    def of_history(self, log_scale: Array) -> Array:
        below = self.growth.cdf(self.threshold / np.exp(log_scale))
        quiet, unmeasured = self.years - self.floods.size, self.floods.size - self.known.size
        counts = special.xlogy(quiet, below) + special.xlog1py(unmeasured, -below)
        return counts + self._of_values(self.known, log_scale)

    def in_full(self, log_scale: Array) -> Array:
        return self._of_values(self.gauged, log_scale) + self.of_history(log_scale)

    def with_summary(self, log_scale: Array) -> Array:
        """The gauged years count only through their index flood, on which the curve's bounds have no hold."""
        return self.of_history(log_scale) - ((log_scale - self.centre) / self.error) ** 2 / 2

    def _of_values(self, values: Array, log_scale: Array) -> Array:
        return self.growth.logpdf(values / np.exp(log_scale)[:, None]).sum(axis=1) - values.size * log_scale


def index_flood_with_history(
    growth: Distribution,
    systematic: ArrayLike,
    historical: ArrayLike,
    threshold: float,
    historical_years: int,
) -> float:
    """The scale of the fixed curve `growth` that makes the record and its history most likely.

    Where a bound of the curve would decide that scale, the gauged years count through their mean instead.
    Raises FitError where the history contradicts the curve, or there is none and the likelihood has no peak.
    """
    gauged, floods = _checked(systematic, historical, threshold, historical_years)
    mean = _typical(growth).mean()
    if not (gauged.mean() > 0 and mean > 0):
        raise FitError("an index flood needs positive floods and a positive growth curve")
    with suppress(FitError):  # a very heavy tail has no mean
        mean = growth.lmoments(2)[0]
    if not historical_years:
        _likeliest(_Evidence(growth, gauged, floods, threshold, 0, np.log(gauged.mean() / mean)))
    return informed_scale(growth, gauged, floods, threshold, historical_years, gauged.mean() / mean)


def informed_scale(
    growth: Distribution,
    systematic: ArrayLike,
    historical: ArrayLike,
    threshold: float,
    historical_years: int,
    from_sample: float,
) -> float:
    """As `index_flood_with_history`, given the scale that the gauged record alone gives, trimmed or not."""
    gauged, floods = _checked(systematic, historical, threshold, historical_years)
    site = _Evidence(growth, gauged, floods, threshold, historical_years, np.log(from_sample))
    reach = FARTHEST_MOVE * site.error
    _refuse_improbable_flood(site)
    try:
        best, from_bound = _likeliest(site)
    except FitError:
        best, from_bound = site.centre, 0.0
    if from_bound < NEAREST_BOUND * site.error or abs(best - site.centre) > reach:
        best = _peak(site.with_summary, site.centre - 2 * reach, site.centre + 2 * reach)
    if abs(best - site.centre) > reach:
        raise FitError(
            f"the history contradicts the {growth.title} growth curve: {floods.size} floods of {threshold:g} "
            f"or more in {historical_years} years would need an index flood far "
            f"{'above' if best > site.centre else 'below'} the gauged record's. Check threshold and period"
        )
    return float(np.exp(best))


def _typical(growth: Distribution) -> Array:
    return growth.ppf((np.arange(1000) + 0.5) / 1000)


def _refuse_improbable_flood(site: _Evidence) -> None:
    """Such a flood says that the curve is wrong, and no scale can mend that."""
    if not site.floods.size:
        return
    largest, years = site.known.max(initial=site.threshold), site.years + site.gauged.size
    generous = np.exp(site.centre + 2 * site.error)
    if 1 - site.growth.cdf(largest / generous) ** years < IMPROBABLE:
        upper = site.growth.support[1] * np.exp(site.centre)
        cause = (
            f"is not within the growth curve's bounds, which end at {upper:.4g}"
            if largest > upper
            else f"has a chance under {IMPROBABLE:g} of coming in {years} years"
        )
        raise FitError(
            f"the history contradicts the {site.growth.title} growth curve: the flood of {largest:g} "
            f"{cause}. If the flood is right, the curve's rare floods are too low"
        )


def _likeliest(site: _Evidence) -> tuple[float, float]:
    """The peak of the full likelihood, and how far it is from putting a flood on a bound of the curve."""
    measured = np.concatenate([site.gauged, site.known])
    lowest, highest = np.log(_scale_range(site.growth, measured))
    best = _peak(site.in_full, lowest, highest)
    from_bound = min(best - lowest, highest - best)
    if from_bound < 1e-7 and not _rests_on_finite_density(site.growth, measured, best):
        raise FitError("the likelihood of the index flood has no peak: it rises to the end of its range")
    return best, from_bound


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
        with np.errstate(invalid="ignore"):
            heights = function(grid)
        heights[np.isnan(heights)] = -np.inf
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
