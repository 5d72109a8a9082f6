"""The floods of a region's sites from their excesses, and draws of what the true floods may be.

A site has three estimates whose errors are independent: the log of its rate, the log of its size
scale (1 + xi), and the shape xi. Part of each error is shared by the region, as its sites see the same
storms. That part is found from the correlation of the sites' scores summed by year (Smith 1990).

The shape is the region's. A site's size, against its threshold, is drawn toward the region's by as much as
the sites prove alike (empirical Bayes: Madsen and Rosbjerg 1997).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regfreq.estimators.threshold import pareto
from regfreq.estimators.threshold.exceedances import Exceedances

NORMALS = 8
_RATE, _SIZE, _SHAPE = range(3)
_LIGHTEST_TAIL = -0.25  # under this shape the large-sample variances are too small
_MOST_SHARED = 0.98
_LEAST_DISPERSION = 0.25  # of yearly counts, where Poisson's is 1
# Half-normal priors on how far the sites of a region differ, in shape and in the log of their steepness.
_SHAPE_SPREAD, _STEEPNESS_SPREAD = 0.1, 0.3
_SPREADS = np.linspace(0.025, 3.975, 80)  # in units of those


@dataclass(frozen=True)
class _Spread:
    """The posterior of a normal spread of true values between sites (Gelman et al. 2013, section 5.4)."""

    variance: np.ndarray  # the candidates
    chance: np.ndarray
    centre: np.ndarray  # the mean of the sites, given each candidate
    centre_variance: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, noise: np.ndarray, prior: float) -> "_Spread":
        variance = (prior * _SPREADS) ** 2
        weights = 1 / (variance[:, None] + noise)
        total = weights.sum(axis=1)
        centre = weights @ values / total
        misfit = (weights * (values - centre[:, None]) ** 2 - np.log(weights)).sum(axis=1)
        deviance = misfit + np.log(total) + _SPREADS**2
        chance = np.exp((deviance.min() - deviance) / 2)
        return cls(variance, chance / chance.sum(), centre, 1 / total)


class RegionFit:
    def __init__(self, sites: Sequence[Exceedances], profiles: Sequence[pareto.Profile]) -> None:
        xi, self._scale = pareto.common_fit(profiles)
        self.xi = xi
        self._count = np.array([len(site.excesses) for site in sites])
        self._threshold, self._rate = np.array([(site.threshold, site.rate) for site in sites]).T
        self.clustering = _clustering(sites)
        yearly = _yearly_scores(sites, self._scale, xi)
        tail = max(xi, _LIGHTEST_TAIL)
        dispersion = (yearly[_RATE] ** 2).sum() / (self._count - self._rate).clip(1).sum()
        deviation = np.sqrt([max(dispersion, _LEAST_DISPERSION), 1 + 2 * tail, (1 + tail) ** 2])
        # Square roots of the covariances of (rate, size, shape), for a site with one peak.
        self.correlation = _mean_correlation(yearly)
        self._shared, self._own = (deviation[:, None] * root for root in _roots(self.correlation))
        self._shapes = yearly[_SHAPE].sum(axis=1) * deviation[_SHAPE] ** 2 / self._count  # less the region's
        self._compare_steepness()

    def _compare_steepness(self) -> None:
        """What the other sites say of each one's own errors. Steepness is size / (threshold + size)."""
        xi, size = self.xi, self._scale * (1 + self.xi)
        steepness = size / (self._threshold + size)
        self._slopes = np.stack([(1 - steepness) * xi - steepness / (1 + xi), 1 - steepness])
        covariance = (self._own @ self._own.T)[:_SHAPE, :_SHAPE] @ self._slopes / self._count
        noise = (self._slopes * covariance).sum(axis=0)
        self._gain = covariance / noise
        spread = _Spread.of(np.log(steepness), noise, _STEEPNESS_SPREAD)
        pull = noise / (noise + spread.variance[:, None])
        errors = pull * (np.log(steepness) - spread.centre[:, None])
        mean = spread.chance @ errors
        # No site moves by more than its standard error, lest it be truly unlike (Efron and Morris 1972).
        self._error = mean.clip(-np.sqrt(noise), np.sqrt(noise))
        left = noise * (1 - pull) + pull**2 * spread.centre_variance[:, None] + (errors - self._error) ** 2
        self._error_sd = np.sqrt(spread.chance @ left)

    def parameters(self, site: int) -> tuple[float, float]:
        """The rate and scale over the site's threshold."""
        rate, size = self._gain[:, site] * self._error[site]
        return float(self._rate[site] * np.exp(-rate)), float(self._scale[site] * np.exp(-size))

    def floods(self, site: int, periods: np.ndarray) -> np.ndarray:
        """NaN where the flood lies under the threshold."""
        rate, scale = self.parameters(site)
        log_peaks = np.log(rate / pareto.yearly_rate(periods, self.clustering))
        excess = scale * pareto.growth(log_peaks, self.xi)
        return np.where(log_peaks < 0, np.nan, self._threshold[site] + excess)

    def draws(self, site: int, periods: np.ndarray, normal: np.ndarray) -> np.ndarray:
        """Periods x draws of the true floods. `periods` has a row each, and `normal` NORMALS rows."""
        shared, own = (
            self._shared @ normal[:3],
            (self._own @ normal[3:6])[:_SHAPE] / np.sqrt(self._count[site]),
        )
        known = self._error[site] + self._error_sd[site] * normal[6]
        own += self._gain[:, site, None] * (known - self._slopes[:, site] @ own)
        rate, size = own + shared[:_SHAPE] / np.sqrt(self._count[site])
        shape = shared[_SHAPE] * np.sqrt(self._count).sum() / self._count.sum() + self._shape_sd * normal[7]
        xi = (1 + self.xi) * np.exp(-shape / (1 + self.xi)) - 1
        scale = self._scale[site] * np.exp(-size) * (1 + self.xi) / (1 + xi)
        log_peaks = np.log(self._rate[site] / pareto.yearly_rate(periods, self.clustering)) - rate
        return (self._threshold[site] + scale * pareto.growth(log_peaks, xi)).clip(0)

    @cached_property
    def _shape_sd(self) -> float:
        """Of a site's true shape about the region's estimate, but for the error that all sites share."""
        weights, own = self._count / self._count.sum(), self._own[_SHAPE] @ self._own[_SHAPE] / self._count
        spread = _Spread.of(self._shapes, own, _SHAPE_SPREAD)
        return float(np.sqrt(weights**2 @ own + spread.chance @ spread.variance * (1 - weights @ weights)))


def _clustering(sites: Sequence[Exceedances]) -> float:
    """How much more often than by chance two large peaks share a year. -1 is never, as with snowmelt."""
    pairs = by_chance = 0.0
    for site in sites:
        count = round(len(site.excesses) / max(site.rate, 1))  # about one a year
        counts = np.bincount(site.year_of_peak[np.argsort(-site.excesses, kind="stable")[:count]])
        pairs += float(counts @ (counts - 1))
        by_chance += count * (count - 1) * (site.expected @ site.expected) / site.expected.sum() ** 2
    return float(np.clip(pairs / by_chance - 1, -1, 1)) if by_chance else 0.0


def _yearly_scores(sites: Sequence[Exceedances], scales: np.ndarray, xi: float) -> np.ndarray:
    """(rate, size, shape) x sites x years; zero where a site has no record."""
    years = np.unique(np.concatenate([site.years for site in sites]))
    yearly = np.zeros((3, len(sites), len(years)))
    for row, (site, scale) in enumerate(zip(sites, scales, strict=True)):
        columns = years.searchsorted(site.years)
        for part, terms in enumerate([None, *pareto.scores(site.excesses / scale, xi)]):
            yearly[part, row] = np.bincount(columns[site.year_of_peak], terms, len(years))
        yearly[_RATE, row, columns] -= site.expected
    return yearly


def _mean_correlation(yearly: np.ndarray) -> np.ndarray:
    """Of each kind of score with each at another site. Years that two sites do not share lower theirs."""
    unit = yearly / np.linalg.norm(yearly, axis=2, keepdims=True).clip(1e-9)
    total, each, sites = unit.sum(axis=1), unit.reshape(3, -1), yearly.shape[1]
    return (total @ total.T - each @ each.T) / max(sites * (sites - 1), 1)


def _roots(shared: np.ndarray) -> list[np.ndarray]:
    """The symmetric square roots of a shared correlation, and of what it leaves to each site."""
    shares, axes = np.linalg.eigh(shared)
    shares = shares.clip(0, _MOST_SHARED)
    return [axes * np.sqrt(part) @ axes.T for part in (shares, 1 - shares)]
