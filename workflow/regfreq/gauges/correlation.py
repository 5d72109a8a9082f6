"""Correlation between sites and between years, from normal scores or logarithms.

Either transform keeps one large flood from deciding the estimate (Stedinger 1981).
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from regfreq.errors import InputError

_MIN_OVERLAP = 5
_MAX_FACTORS = 4
_MAX_SITES = 400
_MAX_SHARED_VARIANCE = 0.98


def ranks(values: np.ndarray) -> np.ndarray:
    """Ranks from 1; ties share their mean rank."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - (counts - 1) / 2)[position]


def lag1_correlation(years: ArrayLike, values: ArrayLike, method: str = "normal_scores") -> float:
    """Correlation of consecutive years; NaN with under five such pairs."""
    order = np.argsort(years)
    scores = _transformed(np.asarray(values, float)[order], method)
    first = np.flatnonzero(np.diff(np.asarray(years)[order]) == 1)
    return float(_pairwise(np.column_stack([scores[first], scores[first + 1]]))[0][0, 1])


def cross_correlation(matrix: ArrayLike, method: str = "normal_scores") -> np.ndarray:
    """Correlation of each pair of columns (sites) over the rows (years) that both have.

    NaN marks a missing value, and a pair with under five common years.
    """
    return _pairwise(column_scores(np.asarray(matrix, float), method))[0]


def unbiased_correlation(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of each pair of columns, and their common years.

    The sample value is low: by Olkin and Pratt's (1958) term, and because scores only approximate the normal
    variates behind them, by about 1/n. Left so, it would narrow the bounds where sites are closely linked.
    """
    correlation, overlap = _pairwise(scores)
    free, years = 1 - correlation**2, (overlap - 3).clip(2)
    return (correlation * (1 + free / (2 * years) + np.sqrt(free) / years)).clip(-1, 1), overlap


def shrunk_correlation(matrix: np.ndarray, method: str = "normal_scores") -> np.ndarray:
    """Pairwise correlations, each drawn toward their mean by as much as its overlap leaves it uncertain."""
    correlation, overlap = unbiased_correlation(column_scores(matrix, method))
    known = np.isfinite(correlation) & ~np.eye(len(correlation), dtype=bool)
    shrunk = np.zeros_like(correlation)
    if known.any():
        pairs, years = correlation[known], overlap[known]
        mean = np.average(pairs, weights=years)
        noise = (1 - min(mean**2, _MAX_SHARED_VARIANCE)) ** 2 / (years - 1)
        spread = max(0.0, np.average((pairs - mean) ** 2 - noise, weights=years))
        shrunk[:] = mean
        shrunk[known] += spread / (spread + noise) * (pairs - mean)
    np.fill_diagonal(shrunk, 1.0)
    return shrunk


def estimated_loadings(matrix: np.ndarray, method: str = "normal_scores") -> np.ndarray:
    """Loadings L on a few shared factors, such that L L' is near the correlation between the columns.

    The factor form is a valid correlation whatever the gaps, and costs little to simulate.
    """
    sites = matrix.shape[1]
    if sites > _MAX_SITES:
        some = shrunk_correlation(matrix[:, np.linspace(0, sites - 1, _MAX_SITES).astype(int)], method)
        return equal_loadings(sites, some[np.triu_indices(_MAX_SITES, 1)].mean())
    return factor_loadings(shrunk_correlation(matrix, method), min(_MAX_FACTORS, max(1, sites // 5)))


def factor_loadings(correlation: np.ndarray, factors: int) -> np.ndarray:
    """Iterated principal-axis factoring."""
    reduced = correlation.copy()
    shared = np.clip((reduced.sum(axis=1) - 1) / max(len(reduced) - 1, 1), 0, None)
    for _ in range(5):
        np.fill_diagonal(reduced, shared)
        strengths, axes = np.linalg.eigh(reduced)
        loadings = axes[:, -factors:] * np.sqrt(strengths[-factors:].clip(0))
        shared = (loadings**2).sum(axis=1)
    # Signs of eigenvectors and rounding noise differ between BLAS builds, and would change the draws.
    loadings *= np.where(loadings[np.abs(loadings).argmax(axis=0), np.arange(factors)] < 0, -1, 1)
    return (loadings / np.sqrt(np.maximum(shared / _MAX_SHARED_VARIANCE, 1))[:, None]).round(6)


def equal_loadings(sites: int, correlation: float) -> np.ndarray:
    return np.full((sites, 1), np.sqrt(max(correlation, 0.0)))


def checked_loadings(correlation: ArrayLike, sites: int) -> np.ndarray:
    """Loadings that give exactly this correlation: one number for all pairs, or a matrix."""
    given = np.asarray(correlation, float)
    if given.ndim == 0 and 0 <= given < 1:
        return equal_loadings(sites, float(given))
    if given.shape == (sites, sites) and np.allclose(given, given.T) and np.allclose(given.diagonal(), 1):
        strengths, axes = np.linalg.eigh(given)
        if strengths[0] > -1e-9:  # the smallest is left to each site's own noise
            return axes[:, 1:] * np.sqrt(strengths[1:] - strengths[0])
    raise InputError(
        f"correlation must be a number from 0 to under 1, or a valid {sites} by {sites} correlation matrix."
    )


def mean_correlation(loadings: np.ndarray) -> float:
    sites = len(loadings)
    return float(((loadings.sum(axis=0) ** 2).sum() - (loadings**2).sum()) / max(sites * (sites - 1), 1))


def column_scores(matrix: np.ndarray, method: str = "normal_scores") -> np.ndarray:
    return np.column_stack([_transformed(column, method) for column in matrix.T])


def _transformed(values: np.ndarray, method: str) -> np.ndarray:
    if method == "log":
        return np.log(np.where(values > 0, values, np.nan))
    if method != "normal_scores":
        raise InputError(f"unknown correlation method '{method}': use 'normal_scores' or 'log'.")
    scores = np.full(len(values), np.nan)
    present = np.isfinite(values)
    scores[present] = ndtri((ranks(values[present]) - 0.375) / (present.sum() + 0.25))  # Blom (1958)
    return scores


def _pairwise(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    present = np.isfinite(scores).astype(float)
    filled = np.nan_to_num(scores)
    overlap = present.T @ present
    with np.errstate(divide="ignore", invalid="ignore"):
        means = filled.T @ present / overlap
        variances = (filled**2).T @ present / overlap - means**2
        correlation = (filled.T @ filled / overlap - means * means.T) / np.sqrt(variances * variances.T)
    usable = (overlap >= _MIN_OVERLAP) & (np.minimum(variances, variances.T) > 1e-12)
    return np.where(usable, correlation.clip(-1, 1), np.nan), overlap
