"""The mean, standard deviation and skewness, of samples and of quantile functions."""

import numpy as np

from regfreq.distributions.quadrature import FLOAT_TAILS, Rule, rule
from regfreq.lmoments import Array

# The skewness exists for tail powers under 1/3; up to this one, quadrature over floats has all of it.
HEAVIEST_TAIL = 0.32


def sample_moments(x: Array) -> Array:
    """Along the last axis, with n - 1 in the variance and n / ((n - 1)(n - 2)) in the skewness."""
    n, mean, std = x.shape[-1], x.mean(axis=-1), x.std(axis=-1, ddof=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        skew = ((x - mean[..., None]) ** 3).sum(axis=-1) / std**3 * n / ((n - 1) * (n - 2))
    return np.stack([mean, std, skew], axis=-1)


def moment_rule() -> Rule:
    return rule(1, (0, 0), FLOAT_TAILS, fine=True)


def quantile_moments(quantiles: Array) -> tuple[float, float, float]:
    """From quantiles at the nodes of `moment_rule`."""
    weights = moment_rule().weights
    mean = weights @ quantiles
    deviations = quantiles - mean
    variance = (weights * deviations) @ deviations
    skew = (weights * deviations * deviations) @ deviations / variance**1.5
    return float(mean), float(np.sqrt(variance)), float(skew)
