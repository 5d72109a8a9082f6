"""How much a sample's statistics owe to a few of its values (Gubareva and Gartsman 2010, Figure 3)."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from regfreq.distributions import batch_quantiles
from regfreq.distributions.product_moments import sample_moments
from regfreq.errors import InputError
from regfreq.lmoments import Array, finite_values, lmoments

STATISTICS = ("mean", "cv", "cs", "l2", "t", "t3", "t4", "gev_100")
SMALLEST_SAMPLE = 4  # for t4


def without_largest(x: ArrayLike) -> pd.DataFrame:
    """Each statistic with and without the largest value, and its change as a percentage of the first.

    gev_100 is the 100-year value of the GEV fitted by L-moments.
    """
    values = _sample(x)
    whole, reduced = _statistics(values), _statistics(values[:-1])
    change = 100 * (reduced - whole) / _magnitude(whole)
    return pd.DataFrame(
        {"statistic": STATISTICS, "whole": whole, "without_largest": reduced, "change_percent": change}
    )


def subsampling(
    x: ArrayLike, sizes: Iterable[int] | None = None, draws: int = 500, seed: int = 1
) -> pd.DataFrame:
    """The mean and spread of each statistic over random subsamples, drawn without replacement.

    `relative_variance` is the variance of the statistic divided by its whole-sample value, as in the paper.
    `draws` counts the subsamples in which it is defined. The sizes default to 1/4, 1/2 and 3/4 of n.
    """
    values = _sample(x)
    if sizes is None:
        sizes = sorted({max(values.size * quarters // 4, SMALLEST_SAMPLE) for quarters in (1, 2, 3)})
    sizes = list(sizes)
    if draws < 2 or not sizes or not all(SMALLEST_SAMPLE <= size <= values.size for size in sizes):
        raise InputError(
            f"subsampling needs 2 or more draws, of sizes from {SMALLEST_SAMPLE} to {values.size}"
        )
    whole, tables = _statistics(values), []
    shuffled = np.random.default_rng(seed).permuted(np.tile(values, (draws, 1)), axis=1)
    for size in sizes:
        found = pd.DataFrame(_statistics(shuffled[:, :size]))
        table = {"statistic": STATISTICS, "size": size, "draws": found.count(), "whole": whole}
        spread = {"std": found.std(), "relative_variance": found.var() / _magnitude(whole) ** 2}
        tables.append(pd.DataFrame(table | {"mean": found.mean()} | spread))
    return pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)


def _sample(x: ArrayLike) -> Array:
    values = np.sort(finite_values(x))
    if values.ndim != 1 or values.size <= SMALLEST_SAMPLE:
        raise InputError(f"sensitivity needs one sample of at least {SMALLEST_SAMPLE + 1} values")
    return values


def _statistics(samples: Array) -> Array:
    mean, std, skew = np.moveaxis(sample_moments(samples), -1, 0)
    lmom = lmoments(samples, 4)
    _, l2, t3, t4 = np.moveaxis(lmom, -1, 0)
    level, rare = np.where(mean > 0, mean, np.nan), batch_quantiles("gev", lmom, 0.99)[..., 0]
    return np.stack(
        [mean, std / level, np.where(l2 > 0, skew, np.nan), l2, l2 / level, t3, t4, rare], axis=-1
    )


def _magnitude(statistics: Array) -> Array:
    """A divisor for relative changes: NaN for a statistic that is zero but for rounding."""
    return np.where(np.abs(statistics) > 1e-12, np.abs(statistics), np.nan)
