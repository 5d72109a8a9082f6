"""Two shapes from two ratios, for many fits at once.

A mesh over the shapes maps to triangles in the plane of the ratios. The triangle that holds a target gives
a start, and Newton's method the solution.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from regfreq.distributions.variates import Shape
from regfreq.lmoments import Array

Rows = NDArray[np.intp]

_ITERATIONS = 20
_SOLVED = 1e-18  # squared error in the two ratios
_NEAR = 0.4  # a target this far outside a triangle, in its own heights, may lie within its curved image
_NEAR_OF_SEVERAL = 0.2  # where every such triangle is tried
_AT_ONCE = 250  # keeps the arrays of a quadrature in the processor's cache


def newton(
    errors: Callable[[Array, Rows], Array],
    points: Array,
    limits: tuple[Shape, Shape],
    solved: float,
    iterations: int,
) -> tuple[Rows, Array]:
    """Damped steps from each column of `points` at once: the starts that reach a root, and their roots.

    `errors` takes points and the numbers of their starts. A root's squared error is under `solved`.
    """
    starts = np.arange(points.shape[1])
    error, damping = errors(points, starts), np.ones(starts.size)
    reached, roots = [], []
    for _ in range(iterations):
        nudge = 1e-7 * np.minimum(np.abs(points).sum(axis=0), 1)  # a lambda's ratios are singular at (0, 0)
        (a, c), (b, d) = (
            (errors(points + nudge * axis[:, None], starts) - error) / nudge for axis in np.eye(2)
        )
        step = np.array([b * error[1] - d * error[0], c * error[0] - a * error[1]]) / (a * d - b * c)
        trial = (points + damping * step / np.maximum(np.abs(step).max(axis=0), 1)).clip(*limits)
        trial_error = errors(trial, starts)
        better = (trial_error**2).sum(axis=0) < (error**2).sum(axis=0)
        points, error = np.where(better, trial, points), np.where(better, trial_error, error)
        damping = np.where(better, np.minimum(2 * damping, 1), damping / 4)
        done = (error**2).sum(axis=0) < solved
        reached.append(starts[done])
        roots.append(points[:, done])
        going = ~done & (damping > 1e-4)
        if not going.any():
            break
        starts, points, error, damping = starts[going], points[:, going], error[:, going], damping[going]
    return np.concatenate(reached), np.hstack(roots)


def capped_exp(x: Array, cap: Array) -> Array:
    """exp(x), bent smoothly to stay under `cap`, so that a square mesh covers just the shapes that exist."""
    return 1 / np.hypot(np.exp(-x), 1 / cap)


class Mesh:
    """Solves `ratios(points) = targets` within the grid `first` by `second`. All are pairs of rows.

    `useful` marks points near which solutions are wanted.
    """

    def __init__(
        self,
        ratios: Callable[[Array], Array],
        first: Array,
        second: Array,
        useful: Callable[[Array], NDArray[np.bool_]] | None = None,
    ) -> None:
        self._ratios = ratios
        points = np.reshape(np.meshgrid(first, second, indexing="ij"), (2, -1))
        self._limits = points.min(axis=1, keepdims=True), points.max(axis=1, keepdims=True)
        at = np.arange(points.shape[1]).reshape(first.size, second.size)
        halves = [[corner, at[1:, :-1], at[:-1, 1:]] for corner in (at[:-1, :-1], at[1:, 1:])]
        corners = np.concatenate(halves, axis=1).reshape(3, -1)
        images = ratios(points)[:, corners]
        usable = np.isfinite(images).all(axis=(0, 1))
        if useful is not None:
            usable &= useful(points)[corners].any(axis=0)
        # The smallest first: a large one may only span a fold or a pole.
        kept = np.flatnonzero(usable)[np.argsort(np.ptp(images[..., usable], axis=1).sum(axis=0))]
        self._corners, images = points[:, corners[:, kept]], images[..., kept]
        margin = 2 * _NEAR * np.ptp(images, axis=1)
        self._box = images.min(axis=1) - margin, images.max(axis=1) + margin
        # Each corner's share of a point (x, y) is linear in x, y and 1.
        (x1, y1), (x2, y2) = np.roll(images, -1, axis=1), np.roll(images, -2, axis=1)
        area = (x1 * y2 - x2 * y1).sum(axis=0)
        self._shares = np.array([y1 - y2, x2 - x1, x1 * y2 - x2 * y1]) / area

    def solve(self, targets: Array, unique: bool = True) -> tuple[Rows, Array]:
        """The numbers of the targets that are solved, and their solutions: unless `unique`, every one."""
        order = np.argsort(targets[0])
        order = order[np.isfinite(targets[:, order]).all(axis=0)]
        rows, roots = [np.empty(0, np.intp)], [np.empty((2, 0))]
        for first in range(0, order.size, _AT_ONCE):
            block = order[first : first + _AT_ONCE]
            near, starts = self._starts(targets[:, block], unique)
            reached, found = self._polished(starts, targets[:, block[near]])
            rows.append(block[near[reached]])
            roots.append(found)
        return np.concatenate(rows), np.hstack(roots)

    def _polished(self, starts: Array, targets: Array) -> tuple[Rows, Array]:
        return newton(
            lambda points, at: self._ratios(points) - targets[:, at],
            starts,
            self._limits,
            _SOLVED,
            _ITERATIONS,
        )

    def _starts(self, targets: Array, unique: bool) -> tuple[Rows, Array]:
        low, high = targets.min(axis=1, keepdims=True), targets.max(axis=1, keepdims=True)
        nearby = np.flatnonzero(((self._box[0] <= high) & (self._box[1] >= low)).all(axis=0))
        shares = np.tensordot(np.vstack([targets, np.ones(targets.shape[1])]).T, self._shares[..., nearby], 1)
        depth = np.nan_to_num(shares.min(axis=1), nan=-np.inf).clip(max=0)  # negative outside the triangle
        chosen = depth > -(_NEAR if unique else _NEAR_OF_SEVERAL)
        if unique and nearby.size:
            chosen &= np.arange(nearby.size) == depth.argmax(axis=1)[:, None]
        rows, triangles = np.nonzero(chosen)
        starts = (self._corners[..., nearby[triangles]] * shares[rows, :, triangles].T).sum(axis=1)
        return rows, np.clip(starts, *self._limits)
