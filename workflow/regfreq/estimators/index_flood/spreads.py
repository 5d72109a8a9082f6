"""How far the true L-CV and L-skewness of a region's sites differ, given how far their samples do.

The sites' true (log t, t3) scatter around the region's as a bivariate normal. Its two spreads and their
correlation have a posterior on a grid, so that a small region's doubt about them widens its bounds.
"""

from functools import cache

import numpy as np

_SPREADS = 25
_HOMOGENEOUS = 0.4  # prior chance that the sites do not differ at all
_TYPICAL_CV_SPREAD = 0.12
_TYPICAL_SKEW_PER_CV_SPREAD = 0.15
_LEAST_SKEW_SPREAD = 0.002
_CORRELATIONS = {-0.4: 0.2, 0.0: 0.3, 0.4: 0.3, 0.8: 0.2}
_SITES_AT_ONCE = 200


@cache
def _grid() -> tuple[np.ndarray, np.ndarray]:
    """Rows of (spread of log t, spread of t3, correlation), and the log prior of each column.

    The priors are half-Cauchy (Gelman 2006): they favour homogeneity, and give way to any clear evidence.
    """
    edges = np.linspace(0, 1, _SPREADS + 1) ** 2
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    cv, skew, correlation = np.meshgrid(middles, middles * 0.3, list(_CORRELATIONS), indexing="ij")
    skew_scale = _LEAST_SKEW_SPREAD + _TYPICAL_SKEW_PER_CV_SPREAD * cv
    density = 1 / (1 + (cv / _TYPICAL_CV_SPREAD) ** 2) / (1 + (skew / skew_scale) ** 2) / skew_scale
    mass = density * np.einsum("i,j,k->ijk", widths, widths, list(_CORRELATIONS.values()))
    mass *= (1 - _HOMOGENEOUS) / mass.sum()
    mass[0, 0, 0] += _HOMOGENEOUS
    return np.stack([cv.ravel(), skew.ravel(), correlation.ravel()]), np.log(mass.ravel())


def spread_draws(
    observed: np.ndarray, simulated: np.ndarray, weights: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Rows of (spread of log t, spread of t3, correlation), one column for each simulated region.

    `observed` is sites x (log t, t3). `simulated` adds an axis of homogeneous regions with the same years and
    correlation, and so shows what scatter is due to sampling alone.
    """
    spreads, log_posterior = _grid()
    if len(weights) > 1:
        simulated = simulated - np.tensordot(weights, simulated, 1)
        mean = simulated.mean(axis=2)
        simulated -= mean[..., None]
        noise = simulated @ simulated.swapaxes(1, 2) / simulated.shape[2]
        residuals = observed - weights @ observed - mean
        kept = 1 - 2 * weights + weights @ weights  # the share of a deviation that the mean does not absorb
        for start in range(0, len(weights), _SITES_AT_ONCE):
            rows = slice(start, start + _SITES_AT_ONCE)
            likelihood = _log_likelihood(residuals[rows], noise[rows], kept[rows], spreads)
            log_posterior = log_posterior + likelihood * (1 - 1 / len(weights))  # the mean costs one site
    posterior = np.exp(log_posterior - log_posterior.max())
    return spreads[:, rng.choice(len(posterior), simulated.shape[2], p=posterior / posterior.sum())]


def site_deviations(spreads: np.ndarray, sites: int, rng: np.random.Generator) -> np.ndarray:
    """Sites x (log t, t3) x samples."""
    cv, skew, correlation = spreads
    first, second = rng.standard_normal((2, sites, len(cv)), np.float32)
    return np.stack([cv * first, skew * (correlation * first + np.sqrt(1 - correlation**2) * second)], axis=1)


def _log_likelihood(
    residuals: np.ndarray, noise: np.ndarray, kept: np.ndarray, spreads: np.ndarray
) -> np.ndarray:
    cv, skew, correlation = spreads
    a = noise[:, 0, 0, None] + kept[:, None] * cv**2
    b = noise[:, 0, 1, None] + kept[:, None] * (cv * skew * correlation)
    c = noise[:, 1, 1, None] + kept[:, None] * skew**2
    x, y = residuals.T[..., None]
    determinant = a * c - b**2
    return -0.5 * (np.log(determinant) + (c * x**2 - 2 * b * x * y + a * y**2) / determinant).sum(axis=0)
