"""The multiple Grubbs-Beck test for potentially influential low floods (Cohn and others 2013).

Each of the lower half of the logarithms is set against the mean and deviation of all those above it.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

_OUTWARD, _INWARD = 0.005, 0.10  # Bulletin 17C's levels for the sweeps from the median and from the smallest
_SCORES, _WEIGHTS = special.roots_hermitenorm(24)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
_FEWEST = 8
_ZERO_DECADES = 10
_MANY_DEGREES = 20
_CLEARLY_NOT = 2 * _INWARD


def low_outlier_counts(samples: Sequence[np.ndarray]) -> np.ndarray:
    """How many of each sample of sorted log flows are low outliers. Zero flows, as -inf, always are."""
    counts = np.array([np.isneginf(sample).sum() for sample in samples], int)
    lengths = np.array([len(sample) for sample in samples], int)
    tested = (lengths >= _FEWEST) & (2 * counts < lengths)
    for n in np.unique(lengths[tested]).tolist():
        rows = np.flatnonzero(tested & (lengths == n))
        p = p_values(statistics(np.array([samples[row] for row in rows.tolist()])), n)
        outward = ((p < _OUTWARD) * np.arange(1, n // 2 + 1)).max(axis=1)
        inward = np.cumprod(p < _INWARD, axis=1).sum(axis=1)
        counts[rows] = np.max([counts[rows], outward, inward], axis=0)
    return counts


def statistics(logs: np.ndarray) -> np.ndarray:
    """Omega of the lower half of each row of sorted logarithms.

    Zeros stand as equal tiny flows. Several of them then mask each other and end the inward sweep, as they do
    in the Bulletin's example of Orestimba Creek.
    """
    n = logs.shape[1]
    above = np.arange(n - 1, 0, -1)[: n // 2]
    gaps = (logs - logs[:, -1:]).clip(-_ZERO_DECADES)
    mean, square = (np.cumsum(gaps[:, ::-1] ** power, axis=1)[:, above - 1] / above for power in (1, 2))
    deviation = np.sqrt((square - mean**2).clip(0) * above / (above - 1))
    return (gaps[:, : n // 2] - mean) / deviation.clip(1e-6)


def p_values(omega: np.ndarray, n: int, exact: bool = False) -> np.ndarray:
    """The chance of so low an omega at each rank in the lower half of n normal variates.

    Unless `exact`, a noncentral t with many degrees of freedom is taken as normal (Abramowitz and Stegun
    26.7.10). That is far quicker, and gives the Bulletin's 30 low outliers at Orestimba Creek, not 38.
    """
    slope, scale, shift, freedom = _given_order_statistic(n)
    t = -scale * (omega[..., None] + slope)
    above = special.ndtr((shift - t * (1 - 1 / (4 * freedom))) / np.sqrt(1 + t**2 / (2 * freedom)))
    redo = exact | ((freedom <= _MANY_DEGREES) & (above @ _WEIGHTS < _CLEARLY_NOT)[..., None])
    freedom, shift, t, redo = np.broadcast_arrays(freedom, shift, t, redo)
    better = 1 - special.nctdtr(freedom[redo], shift[redo], t[redo])
    above[redo] = np.where(np.isnan(better), above[redo], better)  # NaN comes only from the far tails
    return above @ _WEIGHTS


@lru_cache(maxsize=256)
def _given_order_statistic(n: int) -> np.ndarray:
    """Terms x ranks x quadrature nodes of the noncentral t that omega follows once the ranked value is known.

    The values above it are then a truncated normal sample. Their variance S^2 is taken to be a gamma variate,
    and their mean less `slope` times S a normal one that is independent of it.
    """
    rank = np.arange(1, n // 2 + 1)[:, None]
    m = n - rank
    z = special.ndtri(special.betaincinv(rank, m + 1, special.ndtr(_SCORES).clip(max=1 - 1e-12)))
    hazard = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / special.ndtr(-z)
    m1, m2, m3, m4 = hazard, 1 + z * hazard, (2 + z**2) * hazard, 3 + z * (3 + z**2) * hazard
    c2, c3 = m2 - m1**2, m3 - 3 * m2 * m1 + 2 * m1**3
    c4 = m4 - 4 * m3 * m1 + 6 * m2 * m1**2 - 3 * m1**4
    shape = c2**2 / ((c4 - c2**2) / m + 2 * c2**2 / (m * (m - 1)))
    mean_root = special.poch(shape, 0.5) / np.sqrt(shape)
    mean_s, variance_s = np.sqrt(c2) * mean_root, c2 * (1 - mean_root**2)
    covariance = c3 / np.sqrt(m * (m - 1)) / (2 * mean_s)
    slope = covariance / variance_s
    spread = np.sqrt((c2 / m - slope * covariance).clip(1e-12))
    return np.stack([slope, np.sqrt(c2) / spread, (m1 - slope * mean_s - z) / spread, 2 * shape])
