"""Many L-moment fits at once of families with a factor but no location, so that the L-CV fixes a shape."""

from collections.abc import Callable

import numpy as np

from regfreq.distributions.interpolation import between_rows
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import FLOAT_TAILS, rule
from regfreq.distributions.shape_table import EXACT_SHAPES, ShapeTable
from regfreq.distributions.two_shapes import Mesh, capped_exp
from regfreq.distributions.variates import Shape
from regfreq.lmoments import Array, Trim, largest_lcv

SMALLEST_SCALE = 1e-6
_SPREADS = np.r_[np.log(SMALLEST_SCALE), -9, -6, -4.5, np.arange(-3.5, 3, 0.25), 3, 3.5, 4, 5, 7]
_TABULATED_SHAPES = 321
_SHAPE_UNIT = 0.5  # shapes are spaced evenly below this, and by ratios above it
_LARGEST_LOG_ODDS = 14.0  # nearer its limit, the L-CV has too few digits left to tell shapes apart


def lcv_log_odds(moments: Array, trim: Trim) -> Array:
    """The L-CV of l1, l2 along the last axis, stretched so that its range is the whole line."""
    return np.log(moments[..., 1] / (largest_lcv(trim) * moments[..., 0] - moments[..., 1]))


def lcv_table(shapes: Array, moments: Array, trim: Trim) -> ShapeTable:
    """From `lcv_log_odds` to the shape and the logarithm of l1."""
    odds = lcv_log_odds(moments, trim)
    kept = odds < _LARGEST_LOG_ODDS
    return ShapeTable(odds[kept], np.array([shapes, np.log(moments[:, 0])])[:, kept])


class ScaleFits:
    """Of ln x = location + scale w, for a fixed variate w."""

    def __init__(
        self, variate: Callable[[Probabilities], Array], largest: Callable[[Array], Array], trim: Trim
    ) -> None:
        quadrature = rule(2, trim, FLOAT_TAILS, fine=True)
        w = variate(quadrature.nodes)
        scales = capped_exp(np.linspace(_SPREADS[0], _SPREADS[-1], EXACT_SHAPES), largest(w[-1]))
        moments = quadrature.exponential_lmoments(scales[:, None] * w)
        self._table, self._trim = lcv_table(np.log(scales), moments, trim), trim

    def fit(self, lmom: Array) -> list[Array]:
        """The location and the scale, from rows of l1, l2."""
        log_scale, log_l1 = self._table.look_up(lcv_log_odds(lmom, self._trim), [0, 1])
        return [np.log(lmom[:, 0]) - log_l1, np.exp(log_scale)]


class ScaleAndShapeFits:
    """Of ln x = location + scale w, for a variate w with a shape. `largest` limits the scale."""

    def __init__(
        self,
        variate: Callable[[Probabilities, Shape], Array],
        largest: Callable[[Array, Array], Array],
        limits: tuple[float, float],
        trim: Trim,
    ) -> None:
        self._quadrature, self._largest = rule(3, trim, FLOAT_TAILS, coarse=True), largest
        low, high = np.arcsinh(np.sort(limits) / _SHAPE_UNIT)
        self._grid = np.linspace(low, high, _TABULATED_SHAPES)
        self._variates = variate(self._quadrature.nodes, _SHAPE_UNIT * np.sinh(self._grid)[:, None])
        self._mesh = Mesh(lambda points: self._ratios(self._members(points)[2]), _SPREADS, self._grid[::8])

    def fit(self, lmom: Array) -> list[Array]:
        """The location, the scale and the shape, from rows of l1, l2, t3."""
        rows, points = self._mesh.solve(np.array([np.log(lmom[:, 1] / lmom[:, 0]), lmom[:, 2]]))
        scale, shape, moments = self._members(points)
        parameters = np.full((3, len(lmom)), np.nan)
        parameters[:, rows] = np.log(lmom[rows, 0] / moments[:, 0]), scale, shape
        return list(parameters)

    def _members(self, points: Array) -> tuple[Array, Array, Array]:
        """The scale, the shape and l1, l2, l3 with a location of 0."""
        w = between_rows(self._variates, (points[1] - self._grid[0]) / (self._grid[1] - self._grid[0]))
        shape = _SHAPE_UNIT * np.sinh(points[1])
        scale = capped_exp(points[0], self._largest(w[:, -1], shape))
        return scale, shape, self._quadrature.exponential_lmoments(scale[:, None] * w)

    @staticmethod
    def _ratios(moments: Array) -> Array:
        l1, l2, l3 = moments.T
        return np.array([np.log(l2 / l1), l3 / l2])
