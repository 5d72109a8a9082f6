"""How the true (log t, t3) vary over a network: a Gaussian process that is a sum of components.

Each component is a pattern of similarity between sites, with its own spread in log t and in t3. The spreads
maximize the restricted likelihood over blocks of sites, under a weak prior that keeps a small network from
claiming that it is exactly homogeneous (Chung, Rabe-Hesketh, Dorie, Gelman and Liu 2013).
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from regfreq.estimators.blended.network import Network
from regfreq.estimators.shared.gaussian import inverse
from regfreq.regions.cells import distances

LEVEL_VARIANCE = 4.0  # the mean of a block is all but unknown
_POSITION_RANGES = (0.2, 1.0)  # in standard deviations of the sites' positions
_TYPICAL_CV_SPREAD = 0.12
_TYPICAL_SKEW_PER_CV_SPREAD = 0.25


def patterns(network: Network, rows: np.ndarray) -> np.ndarray:
    """Components x sites x sites: each site's own, its region's, its surroundings' and its likes'."""
    points, regions = network.points[rows], network.regions[rows]
    found = [np.eye(len(rows))]
    if network.regions.any():
        found.append(regions[:, None] == regions)
    position, others = points[:, network.is_position], points[:, ~network.is_position]
    if position.size:
        found += [np.exp(-distances(position, position) / reach) for reach in _POSITION_RANGES]
    if others.size:
        found.append(others @ others.T / others.shape[1])
        found.append(np.exp(-distances(points, points) / np.sqrt(points.shape[1])))
    return np.stack(found)


@dataclass(frozen=True)
class Block:
    similarity: np.ndarray
    noise: np.ndarray
    values: np.ndarray
    level: tuple[float, float] = (LEVEL_VARIANCE, LEVEL_VARIANCE)  # of its mean log t and its mean t3

    def covariance(self, components: np.ndarray) -> np.ndarray:
        """Of all sites' sample log t followed by all sites' sample t3."""
        sites = self.similarity.shape[1]
        a, b, c = (components @ self.similarity.reshape(-1, sites**2)).reshape(3, sites, sites)
        total = self.noise.copy().reshape(2, sites, 2, sites)
        total[0, :, 0] += a + self.level[0]
        total[1, :, 1] += c + self.level[1]
        total[0, :, 1] += b
        total[1, :, 0] += b
        return total.reshape(self.noise.shape)


def fitted_components(blocks: list[Block]) -> np.ndarray:
    """Rows of variance of log t, covariance and variance of t3; a column for each pattern."""
    count = len(blocks[0].similarity)
    spreads = np.array([1, _TYPICAL_SKEW_PER_CV_SPREAD]) * _TYPICAL_CV_SPREAD / np.sqrt(count)
    start = np.repeat([*np.log(spreads), 0.3], count)
    steps = 1e-20j * np.eye(len(start))  # complex steps differentiate the cheap parts exactly

    def objective(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        fits = [_log_likelihood(block, _components(parameters)) for block in blocks]
        slope = np.sum([gradient for _, gradient in fits], axis=0)
        linear = (_components(parameters + steps) * slope).sum(axis=(1, 2)) + _log_prior(parameters + steps)
        return -sum(value for value, _ in fits) - float(_log_prior(parameters)), -linear.imag * 1e20

    limits = [(-8.0, 0.5)] * (2 * count) + [(-3.0, 3.0)] * count
    options = {"maxiter": 60, "gtol": 0.05, "ftol": 1e-7}
    return _components(
        minimize(objective, start, jac=True, method="L-BFGS-B", bounds=limits, options=options).x
    )


def _components(parameters: np.ndarray) -> np.ndarray:
    log_cv, log_skew, link = np.split(parameters, 3, axis=-1)
    return np.stack(
        [np.exp(2 * log_cv), np.exp(log_cv + log_skew) * np.tanh(link), np.exp(2 * log_skew)], axis=-2
    )


def _log_prior(parameters: np.ndarray) -> np.ndarray:
    """Half-Cauchy on the total spread of log t. The patterns take like shares, and t3 follows log t."""
    log_cv, log_skew, link = np.split(parameters, 3, axis=-1)
    total = np.exp(2 * log_cv).sum(axis=-1)
    prior = np.log(total) / 2 - np.log1p(total / _TYPICAL_CV_SPREAD**2)
    ratio = log_skew - log_cv - np.log(_TYPICAL_SKEW_PER_CV_SPREAD)
    return prior + _alike(log_cv, 1.5) + _alike(ratio, 0.7, 0.7) + _alike(link - 0.3, 0.5, 0.7)


def _alike(values: np.ndarray, spread: float, spread_of_mean: float = np.inf) -> np.ndarray:
    mean = values.mean(axis=-1, keepdims=True)
    return -(((values - mean) ** 2).sum(axis=-1) / spread**2 + mean[..., 0] ** 2 * spread_of_mean**-2) / 2


def _log_likelihood(block: Block, components: np.ndarray) -> tuple[float, np.ndarray]:
    """With its gradient in the components (Rasmussen and Williams 2006, equation 5.9)."""
    precision, log_determinant = inverse(block.covariance(components))
    weights, sites = precision @ block.values, block.similarity.shape[1]
    slope = (np.outer(weights, weights) - precision).reshape(2, sites, 2, sites)
    parts = np.stack([slope[0, :, 0] / 2, slope[0, :, 1], slope[1, :, 1] / 2])
    return -(block.values @ weights + log_determinant) / 2, np.tensordot(
        parts, block.similarity, ((1, 2), (1, 2))
    )
