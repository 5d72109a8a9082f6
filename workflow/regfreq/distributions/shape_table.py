"""A family's shape as a function of one L-moment ratio, tabulated for simulations.

Exact L-moments at a few hundred shapes are inverted by local polynomials. Those fill an even grid in the
ratio, so that a fit is one index and one straight line. Where a line would not be accurate, near the ends
of the range, the polynomials answer instead.
"""

import numpy as np

from regfreq.lmoments import Array

EXACT_SHAPES = 513
STENCIL = 8
CELLS = 1 << 15
LINE_TOLERANCE = 1e-8


class ShapeTable:
    """Rows of `values` as smooth functions of `ratios`. In the row `factor`, errors count as ratios."""

    def __init__(self, ratios: Array, values: Array, factor: int | None = None) -> None:
        order = np.argsort(ratios)
        self._knots = ratios[order]
        self._differences = [values[:, order]]
        for gap in range(1, STENCIL):  # Newton's divided differences
            self._differences.append(
                np.diff(self._differences[-1]) / (self._knots[gap:] - self._knots[:-gap])
            )

        self._cells_per_unit = CELLS / (self._knots[-1] - self._knots[0])
        values = self._polynomial(np.linspace(self._knots[0], self._knots[-1], CELLS + 1))
        size = np.maximum(np.abs(values), 1)
        if factor is not None:
            size[factor] = values[factor]
        curved = (np.abs(np.diff(values, 2)) / 8 / size[:, 1:-1]).max(axis=0) > LINE_TOLERANCE
        self._starts, self._slopes = values[:, :-1].copy(), np.diff(values)
        # The end cells also catch everything out of range.
        self._starts[:, np.r_[True, curved[:-1] | curved[1:], True]] = np.nan

    def fit(self, t3: Array) -> list[Array]:
        """The shape, 1/l2 and l1/l2 of a three-parameter family."""
        return self.look_up(t3, [0, 1, 2])

    def tau4(self, t3: Array) -> Array:
        return self.look_up(t3, [3])[0]

    def look_up(self, ratios: Array, rows: list[int]) -> list[Array]:
        """NaN where the ratio is out of range."""
        flat = ratios.ravel()
        position = np.fmin(np.fmax((flat - self._knots[0]) * self._cells_per_unit, 0), CELLS - 1)
        cell = position.astype(np.intp)
        position -= cell
        found = [self._starts[row].take(cell) + position * self._slopes[row].take(cell) for row in rows]
        missed = np.flatnonzero(np.isnan(found[0]))
        if missed.size:
            for values, exact in zip(found, self._polynomial(flat[missed])[rows], strict=True):
                values[missed] = exact
        return [values.reshape(ratios.shape) for values in found]

    def _polynomial(self, at: Array) -> Array:
        at = np.where((at >= self._knots[0]) & (at <= self._knots[-1]), at, np.nan)
        first = np.clip(np.searchsorted(self._knots, at) - STENCIL // 2, 0, self._knots.size - STENCIL)
        values = self._differences[-1].take(first, axis=1)
        for gap in range(STENCIL - 2, -1, -1):
            values = values * (at - self._knots[first + gap]) + self._differences[gap].take(first, axis=1)
        return values
