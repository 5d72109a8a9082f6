"""Growth factors of a region and its sites, with bounds that count every error of the index-flood method.

Those are the sampling error of the regional curve under correlation between sites, the site's own difference
from that curve, the error of its index flood, and that of its share of dry years.
"""

from dataclasses import dataclass

import numpy as np

from regfreq.distributions import Distribution
from regfreq.errors import FitError
from regfreq.quantiles.gev import gumbel_variate
from regfreq.quantiles.growth import curve_bounds, refitted
from regfreq.quantiles.intervals import around, central_interval
from regfreq.quantiles.truths import Experiment, Samples, Truths
from regfreq.quantiles.zeros import flows, wet_probability, zero_share_draws
from regfreq.regional.pool import Pool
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


@dataclass(frozen=True)
class Growth:
    """Multiples of the index flood. The first axis is estimate, lower, upper; the last is the return period."""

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

    zero_share = np.append([0, 0], (region.n_zero / (region.n_zero + region.pool.n))[region.targets])
    results = []
    for curve, limits in zip(curves, bounds, strict=True):
        growth = around(site_growth(curve, zero_share, periods, region.median_index), limits.clip(0))
        results.append(Growth(growth[:, 0], growth[:, 1], growth[:, 2:], spreads))
    return results


class _Block:
    def __init__(
        self,
        region: Region,
        curves: list[Distribution],
        periods: np.ndarray,
        samples: int,
        rng: np.random.Generator,
    ) -> None:
        self._region, self._curves, self._periods, self._rng = region, curves, periods, rng
        experiment = Experiment(region.pool, region.sampler, region.median_index, samples, rng)
        self._samples: list[Samples] = [experiment.homogeneous(curve) for curve in curves]
        self.truths: Truths = experiment.truths(self._samples[0])
        self._probability = np.append(1 - 1 / periods, 0.5)
        self._refits = self._refitted(self._probability)

    def bounds(self, confidence: float) -> np.ndarray:
        """Curves x (lower, upper) x (regional curve, any site, each target) x periods."""
        fitted = [curve.ppf(self._probability) for curve in self._curves]
        regional = [
            curve_bounds(self._scaled(growth), self._scaled(refits), confidence)
            for growth, refits in zip(fitted, self._refits, strict=True)
        ]
        shifts = self._shifts(self._probability, self._refits)
        ungauged = self._through_each_curve(
            self.truths.curves[-1].at(gumbel_variate(self._probability[:, None])), shifts
        )
        rows = [regional, [central_interval(self._scaled(draws), confidence) for draws in ungauged]]
        for site in self._region.targets:
            rows.append([central_interval(draws, confidence) for draws in self._site_draws(site, shifts)])
        return np.moveaxis(np.array(rows), 0, 2)

    def _scaled(self, growth: np.ndarray) -> np.ndarray:
        """Drops the last row, the median, and divides by it where that is the index flood."""
        return growth[:-1] / np.maximum(growth[-1], 0.01) if self._region.median_index else growth[:-1]

    def _refitted(self, probability: np.ndarray) -> list[np.ndarray]:
        return [
            refitted(curve.name, samples.regional, probability, self._region.pool.estimator.trim)
            for curve, samples in zip(self._curves, self._samples, strict=True)
        ]

    def _shifts(self, probability: np.ndarray, refits: list[np.ndarray]) -> list[np.ndarray]:
        """What turns a true GEV growth factor into each other curve's.

        The GEV serves as a control variate: its fit and its sampling error give way to the other curve's.
        """
        reflected = [
            2 * _log_like(curve.ppf(probability))[:, None] - _log_like(estimates)
            for curve, estimates in zip(self._curves, refits, strict=True)
        ]
        return [other - reflected[0] for other in reflected[1:]]

    @staticmethod
    def _through_each_curve(gev_draws: np.ndarray, shifts: list[np.ndarray]) -> list[np.ndarray]:
        return [gev_draws, *(_LINEAR_BELOW * np.sinh(_log_like(gev_draws) + shift) for shift in shifts)]

    def _site_draws(self, site: int, shifts: list[np.ndarray]) -> list[np.ndarray]:
        n, n_zero, periods = self._region.pool.n[site], self._region.n_zero[site], self._periods
        probability = wet_probability(
            periods[:, None], zero_share_draws(n, n_zero, len(self.truths.index[0]), self._rng)
        )
        if n_zero and shifts:
            typical = wet_probability(periods, n_zero / (n + n_zero)).clip(0.01)
            shifts = self._shifts(typical, self._refitted(typical))
        growth = self.truths.curves[site].at(gumbel_variate(probability))
        index = self.truths.index[site] / self._samples[0].index[site]
        return [
            flows(draws, probability) / (index * samples.index[site])
            for draws, samples in zip(
                self._through_each_curve(growth, [shift[: len(periods)] for shift in shifts]),
                self._samples,
                strict=True,
            )
        ]


def _log_like(growth: np.ndarray) -> np.ndarray:
    return np.arcsinh(growth.astype(np.float32) / _LINEAR_BELOW)
