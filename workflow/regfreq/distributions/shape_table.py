"""The shape of a three-parameter family as a function of t3, tabulated for simulations.

Exact L-moments at a few hundred shapes are inverted by local polynomials. Those fill an even grid in t3, so
that a fit is one index and one straight line. Where a line would not be accurate, near the ends of the
range, the polynomials answer instead.
"""

from collections.abc import Callable

import numpy as np

from regfreq.lmoments import Array

EXACT_SHAPES = 513
STENCIL = 8
CELLS = 1 << 15
LINE_TOLERANCE = 1e-8


class ShapeTable:
    """Tabulates the shape, and 1/l2, l1/l2 and t4 of the standard member: all smooth where l2 has a pole."""

    def __init__(self, standard_lmoments: Callable[[Array], Array], limits: tuple[float, float]) -> None:
        shapes = np.sinh(np.linspace(np.arcsinh(limits[0]), np.arcsinh(limits[1]), EXACT_SHAPES))
        l1, l2, l3, l4 = standard_lmoments(shapes).T
        order = np.argsort(l3 / l2)
        self._knots = (l3 / l2)[order]
        self._differences = [np.array([shapes, 1 / l2, l1 / l2, l4 / l2])[:, order]]
        for gap in range(1, STENCIL):  # Newton's divided differences
            self._differences.append(
                np.diff(self._differences[-1]) / (self._knots[gap:] - self._knots[:-gap])
            )

        self._cells_per_unit = CELLS / (self._knots[-1] - self._knots[0])
        values = self._polynomial(np.linspace(self._knots[0], self._knots[-1], CELLS + 1))
        size = np.maximum(np.abs(values), 1)
        size[1] = values[1]  # 1/l2 is a factor, so its error counts relative to itself
        curved = (np.abs(np.diff(values, 2)) / 8 / size[:, 1:-1]).max(axis=0) > LINE_TOLERANCE
        self._starts, self._slopes = values[:, :-1].copy(), np.diff(values)
        # The end cells also catch everything out of range.
        self._starts[:, np.r_[True, curved[:-1] | curved[1:], True]] = np.nan

    def fit(self, t3: Array) -> list[Array]:
        """The shape, 1/l2 and l1/l2; NaN where t3 is out of range."""
        return self._look_up(t3, [0, 1, 2])

    def tau4(self, t3: Array) -> Array:
        return self._look_up(t3, [3])[0]

    def _look_up(self, t3: Array, rows: list[int]) -> list[Array]:
        flat = t3.ravel()
        position = np.fmin(np.fmax((flat - self._knots[0]) * self._cells_per_unit, 0), CELLS - 1)
        cell = position.astype(np.intp)
        position -= cell
        found = [self._starts[row].take(cell) + position * self._slopes[row].take(cell) for row in rows]
        missed = np.flatnonzero(np.isnan(found[0]))
        if missed.size:
            for values, exact in zip(found, self._polynomial(flat[missed])[rows], strict=True):
                values[missed] = exact
        return [values.reshape(t3.shape) for values in found]

    def _polynomial(self, t3: Array) -> Array:
        t3 = np.where((t3 >= self._knots[0]) & (t3 <= self._knots[-1]), t3, np.nan)
        first = np.clip(np.searchsorted(self._knots, t3) - STENCIL // 2, 0, EXACT_SHAPES - STENCIL)
        values = self._differences[-1].take(first, axis=1)
        for gap in range(STENCIL - 2, -1, -1):
            values = values * (t3 - self._knots[first + gap]) + self._differences[gap].take(first, axis=1)
        return values
