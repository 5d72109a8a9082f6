"""The posterior of each site as a set of GEV curves."""

from itertools import product

import numpy as np

from regfreq.estimators.blended.posterior import Posterior
from regfreq.estimators.shared.gev import LARGEST_L_CV, GevArray, skewness_limits


def quadrature(order: int = 5) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Hermite scores and weights in three dimensions."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(order)
    return np.array(list(product(nodes, repeat=3))).T, np.prod(
        list(product(weights / weights.sum(), repeat=3)), axis=1
    )


def lmoments_of(
    posterior: Posterior, rows: np.ndarray, scores: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """l1, t and t3, each sites x scores."""
    log_l1, log_t, t3 = posterior.draws(rows, scores)
    return np.exp(log_l1), np.minimum(np.exp(log_t), LARGEST_L_CV), t3.clip(*skewness_limits((0, 0)))


def curves_of(posterior: Posterior, rows: np.ndarray, scores: np.ndarray) -> GevArray:
    return GevArray.of(*lmoments_of(posterior, rows, scores))
