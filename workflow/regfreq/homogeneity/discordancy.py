"""Discordancy of sites within a region (Hosking and Wallis 1997, section 3.2 and Table 3.1)."""

import numpy as np

MIN_SITES = 5
_CRITICAL_FROM_5_SITES = (1.333, 1.648, 1.917, 2.140, 2.329, 2.491, 2.632, 2.757, 2.869, 2.971, 3.0)


def critical_discordancy(sites: int) -> float:
    return _CRITICAL_FROM_5_SITES[min(sites, 15) - MIN_SITES] if sites >= MIN_SITES else np.nan


def discordancy(ratios: np.ndarray) -> np.ndarray:
    """D of each row (t, t3, t4). All NaN with under five sites, or where the points lie in a plane."""
    centred = ratios[:, :3] - ratios[:, :3].mean(axis=0)
    if len(centred) >= MIN_SITES:
        basis, spread, _ = np.linalg.svd(centred, full_matrices=False)
        if spread[-1] > 1e-9:
            return len(centred) / 3 * (basis**2).sum(axis=1)  # u' A^-1 u is the leverage of the row
    return np.full(len(centred), np.nan)
