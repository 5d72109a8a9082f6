"""Each site's predictive curve: the chance that next year's flood passes a flow, averaged over the belief."""

from dataclasses import dataclass

import numpy as np

from regfreq.estimators.recommended.families import VARIATES
from regfreq.estimators.shared.gev import gumbel_variate
from regfreq.estimators.shared.zeros import flows, wet_probability

_SCORES = np.linspace(-5, 5, 41)


@dataclass(frozen=True)
class PredictiveCurves:
    wet: np.ndarray  # sites x the flow at each of VARIATES, in years with flow
    dry_share: np.ndarray

    def quantiles(self, return_periods: np.ndarray) -> np.ndarray:
        """Sites x periods: the flows exceeded once in so many years. The periods may differ by site."""
        probability = wet_probability(np.asarray(return_periods, float), self.dry_share[:, None])
        return flows(at_variates(self.wet, gumbel_variate(probability)), probability)

    def exceedance(self, values: np.ndarray) -> np.ndarray:
        """The yearly chance of passing each of sites x values."""
        return (1 - self.dry_share[:, None]) * chance_above(self.wet, values)

    def widened(self, spread: np.ndarray | float) -> "PredictiveCurves":
        """Times an unknown lognormal factor with median 1, whose logarithm has this spread at each site."""
        factors = np.exp(np.broadcast_to(spread, len(self.wet))[:, None, None] * _SCORES[:, None])
        weights = np.exp(-(_SCORES**2) / 2)
        weights /= weights.sum()
        wet = [mixed(self.wet[rows, None] * factors[rows], weights) for rows in chunks(len(self.wet), 64)]
        return PredictiveCurves(np.concatenate(wet), self.dry_share)


def chunks(count: int, size: int) -> list[np.ndarray]:
    return np.array_split(np.arange(count), max(-(-count // size), 1))


def at_variates(curves: np.ndarray, variates: np.ndarray) -> np.ndarray:
    """Curves, ... x VARIATES, at ... x variates."""
    position = np.interp(variates, VARIATES, np.arange(len(VARIATES)))
    first = np.minimum(position.astype(int), len(VARIATES) - 2)
    below, above = (np.take_along_axis(curves, first + step, -1) for step in (0, 1))
    return below + (above - below) * (position - first)


def chance_above(curves: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Under curves, ... x VARIATES, of ... x values."""
    return -np.expm1(-np.exp(-interpolated_rows(values, curves, VARIATES)))


def interpolated_rows(x: np.ndarray, nodes: np.ndarray, values: np.ndarray) -> np.ndarray:
    """`np.interp` along the last axis. The rows are laid end to end, so that one call serves them all."""
    low, high = nodes[..., :1], nodes[..., -1:]
    scale = 0.5 / (high - low).clip(1e-300)
    offset = np.arange(low.size).reshape(low.shape) - low * scale
    asked = np.clip(x, low, high) * scale + offset
    return np.interp(asked, (nodes * scale + offset).ravel(), np.broadcast_to(values, nodes.shape).ravel())


def mixed(members: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Sites x VARIATES: the curve whose chance of exceedance is the mean of sites x members x VARIATES."""
    mean = weights @ members
    # Trial flows that run from the lowest member's first to the highest member's last, as the answer does.
    reach = np.where(VARIATES < 0, members.min(axis=1), members.max(axis=1))
    trials = mean + (reach - mean) * np.maximum(VARIATES / VARIATES[0], VARIATES / VARIATES[-1])
    variates = gumbel_variate(1 - weights @ chance_above(members, trials[:, None]).clip(max=1 - 1e-12))
    size = np.abs(mean[:, np.searchsorted(VARIATES, 1), None])
    return size * np.sinh(interpolated_rows(VARIATES, variates, np.arcsinh(trials / size)))
