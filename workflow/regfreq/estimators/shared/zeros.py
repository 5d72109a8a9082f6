"""Years of zero flow as a mixed distribution: F = p0 + (1 - p0) G (Hosking and Wallis 1997, section 4.2).

G is the distribution of the years with flow, and p0 each site's own share of years without.
"""

import numpy as np

DRY = 1e-9  # stands for "at or below the zero flows", and keeps quantile functions finite


def wet_probability(return_periods: np.ndarray, zero_share: np.ndarray | float) -> np.ndarray:
    """G at the T-year flood, or DRY where that flood is zero. The arguments broadcast."""
    return np.maximum(1 - 1 / (return_periods * (1 - zero_share)), DRY)


def flows(quantiles: np.ndarray, probability: np.ndarray) -> np.ndarray:
    """Zero where the year is dry, or where the fitted curve dips under zero."""
    return np.where(probability <= DRY, 0.0, np.maximum(quantiles, 0.0))


def zero_share_draws(n_wet: int, n_zero: int, samples: int, rng: np.random.Generator) -> np.ndarray:
    """p0 under Jeffreys' prior. A site that never ran dry is taken to be perennial."""
    return rng.beta(n_zero + 0.5, n_wet + 0.5, samples) if n_zero else np.zeros(1)
