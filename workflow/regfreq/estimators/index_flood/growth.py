"""Growth factors of a region and its sites, with bounds that count every error of the index-flood method.

Those are the sampling error of the regional curve under correlation between sites, the site's own difference
from that curve, the error of its index flood, and that of its share of dry years.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regfreq.distributions import Distribution
from regfreq.errors import FitError
from regfreq.estimators.index_flood.textbook import curve_bounds, refitted
from regfreq.estimators.index_flood.truths import Experiment, Samples, Truths
from regfreq.estimators.shared.gev import gumbel_variate
from regfreq.estimators.shared.intervals import around, central_interval
from regfreq.estimators.shared.zeros import DRY, flows, wet_probability, zero_share_draws
from regfreq.homogeneity.pool import Pool
from regfreq.simulation.cells import Sampler
from regfreq.simulation.streams import block_sizes

_VALUES_A_BLOCK = 40_000_000
_BLOCK_RANGE = (200, 2000)
_LINEAR_BELOW = 0.05  # growth factors combine as ratios, but as differences where they come near zero


@dataclass(frozen=True)
class Region:
    pool: Pool
    sampler: Sampler  # the years with flow at each site, and their correlation
    n_zero: np.ndarray
    targets: np.ndarray  # rows of the sites that need quantiles
    median_index: bool = False

    @cached_property
    def zero_share(self) -> np.ndarray:
        return self.n_zero / (self.n_zero + self.pool.n)


@dataclass(frozen=True)
class Growth:
    """Multiples of the index flood, as (estimate, lower, upper) x return periods."""

    curve: np.ndarray  # the regional curve, with its sampling error alone
    any_site: np.ndarray  # the curve of a site in the region, whose index flood is known
    sites: np.ndarray  # 3 x targets x periods: the flood over the site's estimated index flood
    spreads: np.ndarray  # posterior means of the spreads of log t and t3 between sites


def index_scale(curve: Distribution, median_index: bool) -> float:
    """The index flood of the fitted curve, whose l1 is 1."""
    scale = float(curve.ppf(0.5)) if median_index else 1.0
    if scale <= 0:
        raise FitError(f"the fitted {curve.title} has no positive median to serve as index flood")
    return scale


def site_growth(
    curve: Distribution, zero_share: np.ndarray, periods: np.ndarray, median_index: bool
) -> np.ndarray:
    """Growth factors, sites x periods."""
    probability = wet_probability(periods, zero_share[:, None])
    return flows(curve.ppf(probability), probability) / index_scale(curve, median_index)


def growth_with_bounds(
    region: Region,
    curves: list[Distribution],
    periods: np.ndarray,
    confidence: float,
    nsim: int,
    rng: np.random.Generator,
) -> list[Growth]:
    """For each fitted curve. The first must be the GEV, whose result the others do not change."""
    bounds = np.zeros((len(curves), 2, 2 + len(region.targets), len(periods)))
    spreads = np.zeros(2)
    for samples in block_sizes(nsim, int(np.clip(_VALUES_A_BLOCK // region.pool.n.sum(), *_BLOCK_RANGE))):
        block = _Block(region, curves, periods, samples, rng)
        bounds += block.bounds(confidence) * samples / nsim
        spreads += block.truths.spreads[:2].sum(axis=1) / nsim

    zero_share = np.append([0, 0], region.zero_share[region.targets])
    results = []
    for curve, limits in zip(curves, bounds, strict=True):
        growth = around(site_growth(curve, zero_share, periods, region.median_index), limits.clip(0))
        results.append(Growth(growth[:, 0], growth[:, 1], growth[:, 2:], spreads))
    return results


class _Block:
    """Draws of the true growth factors under each curve.

    The GEV's come from the experiment. It serves every other curve as a control variate: its fit and its
    sampling error are exchanged for the other's, from the same random numbers.
    """

    def __init__(
        self,
        region: Region,
        curves: list[Distribution],
        periods: np.ndarray,
        samples: int,
        rng: np.random.Generator,
    ) -> None:
        self._region, self._periods, self._rng = region, periods, rng
        experiment = Experiment(region.pool, region.sampler, region.median_index, samples, rng)
        self._samples: list[Samples] = [experiment.homogeneous(curve) for curve in curves]
        self.truths: Truths = experiment.truths(self._samples[0])

        # A row of probabilities for each share of dry years, the first for none. Each ends in the median.
        self._shares = np.unique(np.append(0, region.zero_share[region.targets]))
        wet = wet_probability(periods, self._shares[:, None])
        self._probability = np.column_stack([wet, np.full(len(wet), 0.5)])
        flat, trim = self._probability.ravel(), region.pool.estimator.trim
        self._fitted = np.array([curve.ppf(self._probability) for curve in curves])
        refits = [
            refitted(curve.name, one.regional, flat, trim)
            for curve, one in zip(curves, self._samples, strict=True)
        ]
        self._refits = np.reshape(refits, (*self._fitted.shape, samples))
        reflected = 2 * _log_like(self._fitted)[..., None] - _log_like(self._refits)
        self._shifts = (reflected[1:] - reflected[0]) * (self._probability > DRY)[..., None]

    def bounds(self, confidence: float) -> np.ndarray:
        """Curves x (lower, upper) x (regional curve, any site, each target) x periods."""
        regional = [
            curve_bounds(self._scaled(growth[0]), self._scaled(refits[0]), confidence)
            for growth, refits in zip(self._fitted, self._refits, strict=True)
        ]
        ungauged = self.truths.curves[-1].at(gumbel_variate(self._probability[0, :, None]))
        any_site = [self._scaled(draws) for draws in _through_each_curve(ungauged, self._shifts[:, 0])]
        rows = [regional, [central_interval(draws, confidence) for draws in any_site]]
        for site in self._region.targets:
            rows.append([central_interval(draws, confidence) for draws in self._site_draws(site)])
        return np.moveaxis(np.array(rows), 0, 2)

    def _scaled(self, growth: np.ndarray) -> np.ndarray:
        """Drops the last row, the median, and divides by it where that is the index flood."""
        return growth[:-1] / np.maximum(growth[-1], 0.01) if self._region.median_index else growth[:-1]

    def _site_draws(self, site: int) -> list[np.ndarray]:
        region, index = self._region, self.truths.index[site]
        shares = zero_share_draws(region.pool.n[site], region.n_zero[site], len(index), self._rng)
        probability = wet_probability(self._periods[:, None], shares)
        shifts = self._shifts[:, np.searchsorted(self._shares, region.zero_share[site]), :-1]
        growth = _through_each_curve(self.truths.curves[site].at(gumbel_variate(probability)), shifts)
        return [
            flows(draws, probability) / (index * samples.index[site] / self._samples[0].index[site])
            for draws, samples in zip(growth, self._samples, strict=True)
        ]


def _through_each_curve(gev_draws: np.ndarray, shifts: np.ndarray) -> list[np.ndarray]:
    return [gev_draws, *(_LINEAR_BELOW * np.sinh(_log_like(gev_draws) + shift) for shift in shifts)]


def _log_like(growth: np.ndarray) -> np.ndarray:
    return np.arcsinh(growth.astype(np.float32) / _LINEAR_BELOW)
