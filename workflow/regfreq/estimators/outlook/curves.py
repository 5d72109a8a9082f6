"""Stationary curves of any family, as tables of floods, moved to other conditions."""

import numpy as np
from scipy.special import ndtr, ndtri

from regfreq.estimators.outlook.model import Move

_SCORES = np.linspace(-2.4, 5.1, 26)
PERIODS = 1 / ndtr(-_SCORES)  # at which a curve is tabulated
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_STEPS = np.linspace(-3, 4, 36)  # standard deviations of the blur, among which its effect is sought
_DRY = 1e-9  # of the largest flood


class Curves:
    def __init__(self, table: np.ndarray) -> None:
        """From sites x `PERIODS`, with dry years as zeros."""
        self._floor = _DRY * table[:, -1:]
        self._logs = np.maximum.accumulate(np.log(np.maximum(table, self._floor)), axis=1)
        weights = np.exp(-(_SCORES**2) / 2) * (table > 0)
        self._middle = ((weights * self._logs).sum(axis=1) / weights.sum(axis=1))[:, None, None]

    def moved(self, floods: np.ndarray, move: Move) -> np.ndarray:
        """Sites x conditions x periods, from these curves' floods as sites x periods."""
        logs = self._log(floods)
        if move.blur.any():
            logs = logs + self._blurring(logs, np.sqrt(move.blur) / move.stretch)
        logs = self._middle + move.stretch[..., None] * (logs - self._middle) + move.shift[..., None]
        return np.maximum.accumulate(np.exp(logs) * (floods[:, None] > 0), axis=-1)

    def bounds(self, floods: np.ndarray, move: Move, confidence: float) -> np.ndarray:
        """(lower, upper) x sites x conditions x periods, from (estimate, lower, upper) x sites x periods.

        The error of the move is independent of the curve's, so on each side they add in quadrature.
        """
        estimate, *limits = (self._log(part) for part in floods)
        stretch = move.stretch[..., None]
        height = stretch * (estimate - self._middle)
        variance = move.shift_variance[..., None] + move.stretch_variance[..., None] * height**2
        centre, reach = self._middle + height + move.shift[..., None], ndtri((1 + confidence) / 2)
        lower, upper = (
            np.exp(centre + side * np.sqrt((stretch * (limit - estimate)) ** 2 + reach**2 * variance))
            for side, limit in zip((-1, 1), limits, strict=True)
        )
        return np.stack([lower, upper]) * (floods[1:, :, None] > 0)

    def risk(self, floods: np.ndarray, periods: np.ndarray, life: Move) -> np.ndarray:
        """Sites x periods: the chance that the T-year flood of the first year of `life` is ever exceeded."""
        logs = self._log(floods)
        first = life.stretch[:, :1, None] * (logs - self._middle) + life.shift[:, :1, None]
        scores = self._scores(self._middle + (first - life.shift[..., None]) / life.stretch[..., None])
        # Only differences are read from the table, so with no change the risk is exactly the binomial one.
        start = np.where(floods[:, None] > 0, -ndtri(1 / periods), scores[:, :1])
        return 1 - ndtr(scores - scores[:, :1] + start).prod(axis=1)

    def _log(self, floods: np.ndarray) -> np.ndarray:
        return np.log(np.maximum(floods, self._floor))[:, None]

    def _scores(self, logs: np.ndarray) -> np.ndarray:
        """The normal scores of log floods, which have a row for each site. The table's ends are extended."""
        ends = self._logs[:, [0, -1]] + 10 * (self._logs[:, [0, -1]] - self._logs[:, [1, -2]])
        scores = np.concatenate(
            [[11 * _SCORES[0] - 10 * _SCORES[1]], _SCORES, [11 * _SCORES[-1] - 10 * _SCORES[-2]]]
        )
        table = np.column_stack([ends[:, 0], self._logs, ends[:, 1]])
        return np.stack([np.interp(own, row, scores) for own, row in zip(logs, table, strict=True)])

    def _blurring(self, logs: np.ndarray, spread: np.ndarray) -> np.ndarray:
        """How far each log flood must move to keep its chance of exceedance when normal noise is added."""
        trials = logs[..., None] + spread[..., None, None] * _STEPS
        chances = sum(
            weight * ndtr(-self._scores(trials - node * spread[..., None, None]))
            for node, weight in zip(_NODES, _WEIGHTS / _WEIGHTS.sum(), strict=True)
        )
        miss = -ndtri(np.clip(chances, 1e-300, 1 - 1e-16)) - self._scores(logs)[..., None]
        # Each step that lies wholly below the root counts in full, and the one that holds it in part.
        passed = (-miss[..., :-1] / np.diff(miss).clip(1e-12)).clip(0, 1)
        return spread[..., None] * (_STEPS[0] + passed @ np.diff(_STEPS))
