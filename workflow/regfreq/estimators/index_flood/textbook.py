"""The regional growth curve and the textbook bounds on it (Hosking and Wallis 1997, sections 6.2 and 6.4)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from regfreq.distributions import batch_quantiles, from_lmoments
from regfreq.errors import FitError, InputError
from regfreq.estimators.shared.intervals import central_interval
from regfreq.gauges.correlation import checked_loadings
from regfreq.homogeneity.pool import Pool
from regfreq.simulation.cells import Sampler
from regfreq.simulation.moments import Estimator, site_ratios
from regfreq.simulation.streams import block_sizes, stream

_CACHE_BLOCK = 1000
_SUMMARY_BLOCK = 20_000


def growth_bounds(
    sites: pd.DataFrame,
    distribution: str = "gev",
    return_periods: Sequence[float] = (2, 5, 10, 20, 50, 100, 200, 500, 1000),
    correlation: ArrayLike = 0.0,
    nsim: int = 1000,
    seed: int = 1,
    *,
    confidence: float = 0.90,
    weights: str = "record_length",
    cap: float = 25,
    trim: tuple[int, int] = (0, 0),
) -> pd.DataFrame:
    """The growth curve of a table `site_id, n, t, t3, t4`, with its RMSE and bounds.

    These bounds take the region to be homogeneous, and leave out the error of the index flood: they are too
    narrow for a site's design flood. `correlation` is one number for all pairs of sites, or their matrix.
    """
    pool = Pool.from_table(sites, weights, cap, Estimator((trim[0], trim[1])))
    periods = np.atleast_1d(np.asarray(return_periods, float))
    if not (periods.size and (periods > 1).all() and np.isfinite(periods).all()):
        raise InputError(f"return periods must be over 1 year; they are {periods.tolist()}.")
    if nsim < 2 or not 0 < confidence < 1:
        raise InputError(
            f"nsim must be at least 2 and confidence between 0 and 1, not {nsim} and {confidence}."
        )
    parent = from_lmoments(distribution, pool.lmoments, pool.estimator.trim)
    growth = parent.ppf(1 - 1 / periods)
    sampler = Sampler.aligned(pool.n, checked_loadings(correlation, len(pool.n)))
    table = sampler.table(lambda probability: parent.ppf(probability) - 1)
    rng, nmom = stream(seed, "bounds"), max(parent.lmoments_needed(), 2)

    squared_error, bounds = np.zeros(len(periods)), np.zeros((2, len(periods)))
    for samples in block_sizes(nsim, _SUMMARY_BLOCK):
        blocks = [
            _regional_ratios(pool, sampler, table, rng, size, nmom)
            for size in block_sizes(samples, _CACHE_BLOCK)
        ]
        estimates = refitted(distribution, np.hstack(blocks), 1 - 1 / periods, pool.estimator.trim)
        squared_error += np.nanmean((estimates - growth[:, None]) ** 2, axis=1) * samples / nsim
        bounds += curve_bounds(growth, estimates, confidence) * samples / nsim
    columns = {
        "growth_factor": growth,
        "rmse": np.sqrt(squared_error),
        "lower": bounds[0],
        "upper": bounds[1],
    }
    return pd.DataFrame({"return_period": periods, **columns})


def refitted(family: str, ratios: np.ndarray, probability: np.ndarray, trim: tuple[int, int]) -> np.ndarray:
    """Growth factors, probabilities x samples, from the rows t, t3... of simulated regions."""
    lmoments = np.vstack([np.ones(ratios.shape[1]), ratios]).T
    estimates = batch_quantiles(family, lmoments, probability, trim).T
    if np.isnan(estimates).any(axis=0).mean() > 0.5:
        raise FitError(f"{family} has no bounds: it fits under half of the regions simulated from itself")
    return estimates


def curve_bounds(growth: np.ndarray, estimates: np.ndarray, confidence: float) -> np.ndarray:
    """The estimate over the quantiles of estimate / truth; by differences where those come near zero."""
    reflected = central_interval(estimates, confidence)[::-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(
            (growth > 0) & (reflected[1] > growth / 4), growth**2 / reflected, 2 * growth - reflected
        )


def _regional_ratios(
    pool: Pool, sampler: Sampler, table: np.ndarray, rng: np.random.Generator, samples: int, nmom: int
) -> np.ndarray:
    regional = np.zeros((nmom - 1, samples), np.float32)
    sites = site_ratios(sampler, table, rng, samples, pool.estimator, nmom)
    for weight, ratios in zip(pool.weights.tolist(), sites, strict=True):
        regional += weight * ratios
    return regional
