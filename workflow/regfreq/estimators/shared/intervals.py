"""Central intervals of simulated values."""

from math import ceil, floor

import numpy as np


def central_interval(draws: np.ndarray, confidence: float) -> np.ndarray:
    """Lower and upper bound along a new first axis, from draws along the last. NaN draws do not count."""
    ordered = np.sort(draws, axis=-1)
    count = ordered.shape[-1]
    if not np.isnan(ordered[..., -1]).any():  # NaN sorts last; without any, all rows share their positions
        places = [
            min(max((count + 1) * side / 2 - 1, 0), count - 1) for side in (1 - confidence, 1 + confidence)
        ]
        pairs = [(ordered[..., floor(at)], ordered[..., ceil(at)], np.float64(at % 1)) for at in places]
        return np.array([below + (above - below) * share for below, above, share in pairs])
    valid = np.count_nonzero(~np.isnan(ordered), axis=-1, keepdims=True)
    # Weibull's positions: a new draw falls between the bounds with the stated probability at any count.
    position = ((valid + 1) * np.array([1 - confidence, 1 + confidence]) / 2 - 1).clip(0, (valid - 1).clip(0))
    below, above = (np.take_along_axis(ordered, f(position).astype(int), -1) for f in (np.floor, np.ceil))
    return np.moveaxis(below + (above - below) * (position % 1), -1, 0)


def around(estimate: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Estimate, lower and upper along the first axis. The last is the return period, ascending.

    Bounds are stretched to hold a biased estimate, and a rarer flood is never bounded lower than a common
    one.
    """
    lower, upper = np.maximum.accumulate(bounds, axis=-1)
    return np.stack([estimate, np.minimum(lower, estimate), np.maximum(upper, estimate)])
