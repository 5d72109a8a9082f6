"""What the other gauges say of a site: a local linear regression on the features (Cleveland 1979)."""

import numpy as np
from scipy.sparse import csr_array

from regfreq.estimators.recommended.space import fading, nearest_of, shares

_NEIGHBOURS = 30
_RIDGE = 1.0  # as so many gauges that show no slope across the neighbourhood
_NEAR = 0.3  # a squared distance, in widths of the neighbourhood, within which gauges weigh about alike
_FEATURE_WEIGHTS = (1.0, 0.3, 0.1)  # against position


def neighbour_weights(points: np.ndarray, informs: np.ndarray, slopes: bool = True) -> csr_array:
    """Sites x sites: each row predicts a site from those that inform, without itself unless it is alone."""
    near, apart = nearest_of(points, np.flatnonzero(informs), points, _NEIGHBOURS + 1)
    weights = fading(apart, _NEIGHBOURS)
    near, apart = near[:, : weights.shape[1]], apart[:, : weights.shape[1]]
    weights = weights * (near != np.arange(len(points))[:, None]) + 1e-12
    width = np.sqrt((shares(weights) * apart**2).sum(axis=1, keepdims=True)) + 1e-9
    weights /= _NEAR + (apart / width) ** 2
    design = np.dstack([np.ones(near.shape), slopes * (points[near] - points[:, None]) / width[..., None]])
    weighted = design.swapaxes(1, 2) * weights[:, None]
    normal = weighted @ design + _RIDGE * np.diag(np.arange(design.shape[2]) > 0)
    weights = np.linalg.solve(normal, weighted)[:, 0]
    starts = np.arange(0, near.size + 1, near.shape[1])
    return csr_array((weights.ravel(), near.ravel(), starts), shape=(len(points), len(points)))


def best_scaled(
    points: np.ndarray, is_position: np.ndarray, values: np.ndarray, informs: np.ndarray
) -> np.ndarray:
    """The points, with position counting as much as best predicts each gauge's value from the others."""

    def error(scaled: np.ndarray) -> float:
        return np.abs(neighbour_weights(scaled, informs) @ np.nan_to_num(values) - values)[informs].sum()

    return min((points * np.where(is_position, 1, weight) for weight in _FEATURE_WEIGHTS), key=error)
