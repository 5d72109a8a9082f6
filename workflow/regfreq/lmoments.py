"""Sample L-moments, trimmed L-moments and probability weighted moments.

Hosking (1990) for L-moments; Elamir and Seheult (2003) for their trimmed form. ``trim=(s, t)`` gives no
weight to the s smallest and t largest values: (1, 1) are TL-moments, (eta, 0) Wang's LH-moments of level eta.
"""

from functools import lru_cache
from math import comb

import numpy as np
from numpy.typing import ArrayLike, NDArray

from regfreq.errors import InputError

Array = NDArray[np.float64]
Trim = tuple[int, int]

PLOTTING_OFFSET = 0.35  # Hosking, Wallis and Wood (1985)


def lmoments(x: ArrayLike, nmom: int = 5, trim: Trim = (0, 0)) -> Array:
    """Unbiased sample l1, l2, t3, t4, ... along the last axis of `x`.

    A sample with no spread has l2 = 0 and NaN for its ratios.

    >>> lmoments([1, 2, 4, 8, 16], nmom=3).round(4).tolist()
    [6.2, 3.6, 0.4444]
    """
    ordered = _ordered(x)
    weights = lmoment_weights(ordered.shape[-1], nmom, trim)
    # Centring on a member of the sample keeps a large offset out of the sums, and makes no spread exactly 0.
    centre = ordered[..., int(trim[0]), None]
    moments = (ordered - centre) @ weights
    moments[..., :1] += centre
    return as_ratios(moments)


def lmoment_weights(n: int, nmom: int, trim: Trim = (0, 0)) -> Array:
    """The cached, read-only (n, nmom) matrix for which ``sorted_x @ weights`` is l1, l2, l3, ..."""
    left, right = checked_trim(trim)
    nmom = checked_order(nmom)
    if n < nmom + left + right:
        raise InputError(
            f"{nmom} L-moments with trimming ({left}, {right}) need at least {nmom + left + right} values, "
            f"and there are {n}"
        )
    return _weights(int(n), nmom, left, right)


@lru_cache(maxsize=2048)
def _weights(n: int, nmom: int, left: int, right: int) -> Array:
    # Elamir and Seheult (2003), in whole numbers: the alternating sum then loses nothing at any order.
    choose = [np.ones(n, dtype=object)]  # choose[j][i] is i over j, by Pascal's rule
    while len(choose) < nmom + max(left, right):
        choose.append(choose[-1].cumsum() - choose[-1])
    weights = np.empty((n, nmom))
    for r in range(1, nmom + 1):
        counts = sum(
            (-1) ** k * comb(r - 1, k) * choose[r + left - 1 - k] * choose[right + k][::-1] for k in range(r)
        )
        weights[:, r - 1] = counts / (r * comb(n, r + left + right))
    weights.flags.writeable = False
    return weights


def pwms(x: ArrayLike, nmom: int = 5, plotting_position: bool = False) -> Array:
    """Probability weighted moments b0, b1, ..., the estimates of E[X F(X)^r], along the last axis.

    Unbiased (Landwehr, Matalas and Wallis 1979), or with F taken as the plotting position (i - 0.35)/n.

    >>> pwms([1, 2, 3], nmom=2).round(4).tolist()
    [2.0, 1.3333]
    """
    ordered = _ordered(x)
    n, nmom = ordered.shape[-1], checked_order(nmom)
    if n < nmom:
        raise InputError(
            f"{nmom} probability weighted moments need at least {nmom} values, and there are {n}"
        )
    rank, order = np.arange(1, n + 1)[:, None], np.arange(1, nmom)
    factors = np.ones((n, nmom))
    factors[:, 1:] = (rank - PLOTTING_OFFSET) / n if plotting_position else (rank - order) / (n - order)
    return ordered @ np.cumprod(factors, axis=1) / n


def lmoments_from_pwms(b: ArrayLike) -> Array:
    """l1, l2, t3, ... from b0, b1, b2, ..., by the shifted Legendre polynomials (Hosking 1990)."""
    b = np.asarray(b, dtype=float)
    orders = range(b.shape[-1])
    legendre = [[(-1) ** (r + k) * comb(r, k) * comb(r + k, k) for r in orders] for k in orders]
    return as_ratios(b @ np.array(legendre, dtype=float))


def as_ratios(moments: Array) -> Array:
    """l1, l2, t3, t4, ... from l1, l2, l3, l4, ..."""
    ratios = np.array(moments, dtype=float)
    if ratios.shape[-1] > 2:
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios[..., 2:] /= ratios[..., 1:2]
    return ratios


def largest_lcv(trim: Trim) -> float:
    """The limit of a positive variable's L-CV, which it nears as all but a few values go to zero."""
    return (2 + sum(trim)) / (2 + 2 * trim[0])


def checked_trim(trim: Trim) -> Trim:
    """The trimming as a pair of plain integers."""
    try:
        left, right = trim
        if left == int(left) >= 0 and right == int(right) >= 0:
            return int(left), int(right)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"trim must be two whole numbers, neither negative, such as (1, 1); it is {trim!r}")


def checked_order(nmom: int) -> int:
    """The number of moments as a plain integer."""
    if not isinstance(nmom, int | np.integer) or nmom < 1:
        raise InputError(f"nmom must be a whole number of at least 1; it is {nmom!r}")
    return int(nmom)


def finite_values(x: ArrayLike) -> Array:
    """The sample as an array of floats, none of them missing."""
    try:
        values = np.atleast_1d(np.asarray(x, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"the sample must hold only numbers: {error}") from error
    if np.ma.is_masked(x) or not np.isfinite(values).all():
        raise InputError("the sample holds missing or infinite values: drop them first")
    return values


def _ordered(x: ArrayLike) -> Array:
    return np.sort(finite_values(x), axis=-1)
