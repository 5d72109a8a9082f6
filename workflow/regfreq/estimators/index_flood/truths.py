"""Regions that could have given the observed one: the fiducial argument, by simulation.

A first simulation from the fitted homogeneous GEV shows each draw's sampling error. The same random numbers
then run through a region moved the other way, whose sites differ as the data suggest. What error is left is
taken off as well. Each draw is then a true region whose sample has the observed regional ratios, so the
bounds allow for bias, and for errors that grow with the unknown L-skewness.
"""

from dataclasses import dataclass

import numpy as np

from regfreq.distributions import Distribution
from regfreq.estimators.index_flood.spreads import site_deviations, spread_draws
from regfreq.estimators.shared.gev import LARGEST_L_CV, GevArray, gumbel_variate
from regfreq.homogeneity.pool import Pool
from regfreq.simulation.cells import Sampler, look_up
from regfreq.simulation.moments import single_precision_weights


@dataclass(frozen=True)
class Samples:
    """Simulated records of a region whose sites all have l1 = 1."""

    index: np.ndarray  # sites x samples: the sample's index flood
    ratios: np.ndarray  # sites x (t, t3...) x samples
    regional: np.ndarray  # (t, t3...) x samples


@dataclass(frozen=True)
class Truths:
    curves: GevArray  # sites x samples; one more row stands for a site with no gauge
    index: np.ndarray  # sites x samples: the sample's index flood over the true l1
    spreads: np.ndarray  # (log t, t3, their correlation) x samples


class Experiment:
    """One block of random numbers for a region, to run through any distribution."""

    def __init__(
        self, pool: Pool, sampler: Sampler, median_index: bool, samples: int, rng: np.random.Generator
    ):
        self._pool, self._sampler, self._median_index, self._rng = pool, sampler, median_index, rng
        self._cells = list(sampler.sorted_cells(rng, samples))

    def homogeneous(self, parent: Distribution) -> Samples:
        table = self._sampler.table(lambda probability: parent.ppf(probability) - 1)
        nmom = max(parent.lmoments_needed(), 3)
        return self._summary([self._site(look_up(table, cells), 1.0, 1.0, nmom) for cells in self._cells])

    def truths(self, first: Samples) -> Truths:
        """`first` is this experiment's homogeneous GEV."""
        pool, trim = self._pool, self._pool.estimator.trim
        observed = _logged(pool.lmoments[1:3, None])
        spreads = spread_draws(
            _logged(pool.ratios[:, :2, None])[..., 0], _logged(first.ratios), pool.weights, self._rng
        )
        sites = site_deviations(spreads, len(pool.n) + 1, self._rng)
        sites += 2 * observed - _logged(first.regional) - np.tensordot(pool.weights, sites[:-1], 1)

        variates, trial = self._sampler.table(gumbel_variate), _curves(sites, trim)
        second = self._summary(
            [self._gev_site(variates, cells, trial[row]) for row, cells in enumerate(self._cells)]
        )
        return Truths(_curves(sites + observed - _logged(second.regional), trim), second.index, spreads)

    def _gev_site(self, variates: np.ndarray, cells: np.ndarray, curve: GevArray) -> np.ndarray:
        values = look_up(variates, cells)
        values *= -curve.k.astype(np.float32)[:, None]
        np.exp(values, out=values)
        values -= 1
        return self._site(values, curve.bound + curve.reach, curve.reach, 3)

    def _site(
        self, values: np.ndarray, offset: np.ndarray | float, scale: np.ndarray | float, nmom: int
    ) -> np.ndarray:
        """The rows index flood, t, t3... of the sorted records `offset + scale * values`."""
        n = values.shape[1]
        weights = single_precision_weights(self._pool.estimator, n, nmom)
        moments = scale * (values @ weights).T + offset * weights.sum(axis=0, dtype=float)[:, None]
        # A fitted curve may reach below zero, but no real record has an L-CV over 1 or a median near zero.
        moments[0] = np.maximum(moments[0], moments[1])
        moments[2:] /= moments[1]
        moments[1] /= moments[0]
        if self._median_index:
            median = offset + scale * (values[:, n // 2] + values[:, (n - 1) // 2]) / 2
            moments[0] = np.maximum(median, moments[0] / 100)
        return moments

    def _summary(self, sites: list[np.ndarray]) -> Samples:
        rows = np.stack(sites)
        return Samples(rows[:, 0], rows[:, 1:], np.tensordot(self._pool.weights, rows[:, 1:], 1))


def _logged(ratios: np.ndarray) -> np.ndarray:
    return np.stack([np.log(ratios[..., 0, :]), ratios[..., 1, :]], axis=-2)


def _curves(sites: np.ndarray, trim: tuple[int, int]) -> GevArray:
    return GevArray.of(1.0, np.minimum(np.exp(sites[:, 0]), LARGEST_L_CV), sites[:, 1], trim)
