"""Quantiles at many shapes from those at a few, where the quantile function is slow (Trefethen 2013)."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.variates import Shape
from regfreq.lmoments import Array

_COUNTS = (24, 48, 96, 192)
_TOLERANCE = 1e-12  # of the last Chebyshev coefficients, relative to the largest or to 1
_STENCIL = np.arange(6)
_OTHERS = np.array([np.delete(_STENCIL, node) for node in _STENCIL])
_LAGRANGE_DIVISORS = (_STENCIL[:, None] - _OTHERS).prod(axis=1)


def across_shapes(
    quantile: Callable[[Probabilities, Shape], Array], p: Probabilities, shapes: Array
) -> Array:
    """`quantile(p, shapes)`, by a Chebyshev series in the shape where that is as accurate and less work."""
    known = shapes[np.isfinite(shapes)]
    if p.f.ndim != 1 or known.size < 4 * _COUNTS[0] or np.ptp(known) == 0:
        return quantile(p, shapes)
    middle, reach = (known.max() + known.min()) / 2, np.ptp(known) / 2
    quantiles, left = np.empty((*shapes.shape[:-1], p.f.size)), np.arange(p.f.size)
    for count in _COUNTS:
        if left.size and 4 * count <= known.size:
            nodes = chebpts1(count)
            exact = quantile(Probabilities(p.f[left]), middle + reach * nodes[:, None])
            series = chebvander(nodes, count - 1).T @ exact * (2 / count)
            series[0] /= 2
            size = np.abs(series)
            converged = size[-4:].max(axis=0) < _TOLERANCE * size.max(axis=0).clip(1)
            terms = chebvander((shapes[..., 0] - middle) / reach, count - 1)
            quantiles[..., left[converged]] = terms @ series[:, converged]
            left = left[~converged]
    if left.size:
        quantiles[..., left] = quantile(Probabilities(p.f[left]), shapes)
    return quantiles


def between_rows(table: Array, positions: Array) -> Array:
    """The rows of `table` at fractional `positions`, by Lagrange's polynomial through the nearest six."""
    first = np.clip(np.nan_to_num(positions).astype(np.intp) - 2, 0, len(table) - _STENCIL.size)
    weights = ((positions - first)[:, None, None] - _OTHERS).prod(axis=2) / _LAGRANGE_DIVISORS
    return (weights[:, None] @ table[first[:, None] + _STENCIL])[:, 0]
