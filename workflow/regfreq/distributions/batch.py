"""Many L-moment fits at once, for simulations. A fit that does not exist gives NaN."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from regfreq.distributions.base import Distribution
from regfreq.distributions.fitting import from_lmoments
from regfreq.distributions.one_shape import OneShape, shape_table
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.registry import FAMILIES, family_named
from regfreq.errors import FitError, InputError
from regfreq.lmoments import Array, Trim, checked_trim


def batch_quantiles(family: str, lmom: ArrayLike, probabilities: ArrayLike, trim: Trim = (0, 0)) -> Array:
    """Quantiles, shape (..., m), of the fits to `lmom`, shape (..., l1 l2 t3 ...).

    `probabilities` broadcasts to (..., m).

    >>> batch_quantiles("gev", [[1, 0.2, 0.1], [1, 0.2, 1.5]], [0.5, 0.99]).round(3).tolist()
    [[0.963, 1.988], [nan, nan]]
    """
    kind, trim = family_named(family), checked_trim(trim)
    rows, p = _usable(kind, lmom), Probabilities.checked(np.atleast_1d(probabilities))
    with np.errstate(all="ignore"):
        quantiles = kind._batch_quantiles(rows, p, trim)
    return _one_by_one(kind, rows, p.f, trim, Distribution.ppf) if quantiles is None else quantiles


def batch_cdf(family: str, lmom: ArrayLike, x: ArrayLike, trim: Trim = (0, 0)) -> Array:
    """Non-exceedance probabilities of `x` under the fits to `lmom`, shaped as in `batch_quantiles`."""
    kind, trim = family_named(family), checked_trim(trim)
    rows, values = _usable(kind, lmom), np.atleast_1d(np.asarray(x, dtype=float))
    with np.errstate(all="ignore"):
        below = kind._batch_cdf(rows, values, trim)
    return _one_by_one(kind, rows, values, trim, Distribution.cdf) if below is None else below


def tau4_of_tau3(family: str, t3: ArrayLike, trim: Trim = (0, 0)) -> Array:
    """A three-parameter family's curve on the L-moment diagram; NaN where t3 is out of its range.

    >>> tau4_of_tau3("glo", [0, 0.2]).round(6).tolist()
    [0.166667, 0.2]
    """
    kind = family_named(family)
    if not issubclass(kind, OneShape):
        curves = ", ".join(name for name, other in FAMILIES.items() if issubclass(other, OneShape))
        raise InputError(f"curves on the L-moment diagram are given for {curves}, not for {family}")
    return shape_table(kind, checked_trim(trim)).tau4(np.asarray(t3, dtype=float))[()]


def _usable(kind: type[Distribution], lmom: ArrayLike) -> Array:
    """The L-moments that the family uses, with NaN throughout a row that no distribution has."""
    rows, needed = np.atleast_1d(np.asarray(lmom, dtype=float)), len(kind.parameter_names())
    if rows.shape[-1] < needed:
        raise InputError(f"the {kind.title} needs {needed} L-moments along the last axis; got {rows.shape}")
    usable = rows[..., 1] > 0
    for order in range(needed):
        usable &= np.isfinite(rows[..., order])
    rows = rows[..., : kind.lmoments_needed()]
    return rows if usable.all() else np.where(usable[..., None], rows, np.nan)


def _one_by_one(
    kind: type[Distribution], rows: Array, at: Array, trim: Trim, verb: Callable[[Distribution, Array], Array]
) -> Array:
    shape = np.broadcast_shapes((*rows.shape[:-1], 1), at.shape)
    rows, at = np.broadcast_to(rows, (*shape[:-1], rows.shape[-1])), np.broadcast_to(at, shape)
    results = np.full(shape, np.nan)
    for index in np.ndindex(shape[:-1]):
        try:
            results[index] = verb(from_lmoments(kind.name, rows[index], trim), at[index])
        except FitError:
            continue
    return results
