"""The index flood with no gauge: a Gaussian process for its logarithm (Rasmussen and Williams 2006).

The process is a linear regression on the features, plus a smooth departure from it with a length scale for
each feature, plus residuals that are correlated in space, plus noise that is larger for short records.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import KDTree

from regfreq.errors import InputError
from regfreq.estimators.shared.gaussian import inverse
from regfreq.regions.cells import distances, halved
from regfreq.regions.features import POSITION, Features

_SLOPE_VARIANCE = 25.0
_FIT_SITES, _FIT_BLOCKS = 400, 4
_EXACT_SITES, _CELL_SITES = 1500, 300
_PAIRS = 100_000  # of a place and a gauge, worked on at once
_SPARE_SITES = 5
_PRIOR_SPREAD = 1.5  # of each log parameter: keeps a small network from fitting its own noise


@dataclass(frozen=True)
class Prediction:
    mean: np.ndarray  # of the logarithm
    spread: np.ndarray


def require_enough_gauges(features: Features) -> None:
    if len(features.values) < len(features.names) + _SPARE_SITES:
        raise InputError(
            f"ungauged.features: a regression on {', '.join(dict.fromkeys(features.names))} needs at least "
            f"{len(features.names) + _SPARE_SITES} gauges that have them all, and there are "
            f"{len(features.values)}, not counting suspects. Name fewer features."
        )


class IndexRegression:
    def __init__(
        self,
        features: Features,
        log_index: np.ndarray,
        sampling_variance: np.ndarray,
        shared_variance: float = 0,
    ) -> None:
        """Every feature must be known at every site. Neighbours share an error of `shared_variance`."""
        self._shared_variance = shared_variance
        names = list(dict.fromkeys(features.names))
        require_enough_gauges(features)
        self._features, self._points = features, features.standardized()
        self._level = log_index.mean()
        self._values, self._sampling_variance = log_index - self._level, sampling_variance
        self._columns = [np.equal(features.names, name) for name in names]
        self._position = np.equal(features.names, POSITION)
        self._parameters, self._tree = self._fitted(), KDTree(self._points)
        self._precision_of_cell = lru_cache(1)(lambda at: self._precision(self._cells[at][1]))

    def predict(self, features: Features) -> Prediction:
        targets = features.standardized(like=self._features)
        mean, variance = np.empty((2, len(targets)))
        for part, rows, link, gain in self._gains(targets):
            mean[part], variance[part] = gain @ self._values[rows], -(gain * link).sum(axis=1)
        variance += _SLOPE_VARIANCE * (1 + (targets**2).sum(axis=1)) + np.exp(2 * self._parameters[:3]).sum()
        return Prediction(self._level + mean, np.sqrt(variance + self._shared_variance))

    def weights(self, features: Features) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Some places, the gauges that predict them, and each gauge's weight in each prediction."""
        for part, rows, _, gain in self._gains(features.standardized(like=self._features)):
            yield part, rows, gain + (1 - gain.sum(axis=1, keepdims=True)) / len(self._points)

    def _gains(self, targets: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
        if len(self._cells) == 1 and 0 < len(targets) <= _CELL_SITES:
            # The order of the gauges moves the ninth digit of a bound. Nearest first is the released one.
            rows = np.argsort(distances(self._points, targets).min(axis=1), kind="stable")
            link = self._covariance(self._parameters, targets, self._points[rows])[0]
            yield np.arange(len(targets)), rows, link, link @ self._precision(rows)
            return
        home = self._tree.query(targets)[1] if len(self._cells) > 1 else np.zeros(len(targets), int)
        for at, (members, rows) in enumerate(self._cells):
            inside = np.flatnonzero(np.isin(home, members))
            for part in np.array_split(inside, 1 + len(inside) * len(rows) // _PAIRS) if len(inside) else []:
                link = self._covariance(self._parameters, targets[part], self._points[rows])[0]
                yield part, rows, link, link @ self._precision_of_cell(at)

    def leave_one_out(self) -> Prediction:
        """Each gauge's sample value from all the others (their equation 5.12). The scales stay as fitted."""
        mean, variance = np.empty((2, len(self._points)))
        for at, (cell, rows) in enumerate(self._cells):
            precision, own = self._precision_of_cell(at), np.searchsorted(rows, cell)
            variance[cell] = 1 / precision.diagonal()[own]
            mean[cell] = self._values[cell] - precision[own] @ self._values[rows] * variance[cell]
        return Prediction(self._level + mean, np.sqrt(variance))

    @cached_property
    def _cells(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Sets of gauges, each with the gauges that predict it and the places nearest to it.

        So a place's estimate does not depend on which others are asked for.
        """
        points = self._points
        size = _EXACT_SITES if len(points) <= _EXACT_SITES else _CELL_SITES
        cells = halved(np.arange(len(points)), points, np.ones(len(points)), size)
        orders = (np.argsort(distances(points, points[cell]).min(axis=1), kind="stable") for cell in cells)
        return [(cell, np.union1d(cell, by[:_EXACT_SITES])) for cell, by in zip(cells, orders, strict=True)]

    def _precision(self, rows: np.ndarray) -> np.ndarray:
        covariance = self._covariance(self._parameters, self._points[rows], self._points[rows])[0]
        return inverse(covariance + np.diag(np.exp(2 * self._parameters[0]) + self._sampling_variance[rows]))[
            0
        ]

    def _covariance(
        self, parameters: np.ndarray, first: np.ndarray, second: np.ndarray
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        """Without the noise; and its slopes in each parameter after the first, which is the noise's."""
        _, smooth_spread, spatial_spread, spatial_range, *lengths = np.exp(parameters)
        squares = [
            3 * (distances(first[:, columns], second[:, columns]) / length) ** 2
            for columns, length in zip(self._columns, lengths, strict=True)
        ]
        apart = np.sqrt(np.sum(squares, axis=0))
        decay = smooth_spread**2 * np.exp(-apart)
        smooth = (1 + apart) * decay  # Matern 3/2
        away = distances(first[:, self._position], second[:, self._position]) / spatial_range
        spatial = spatial_spread**2 * np.exp(-away)
        slopes = [2 * smooth, 2 * spatial, spatial * away, *(decay * square for square in squares)]
        return _SLOPE_VARIANCE * (1 + first @ second.T) + smooth + spatial, slopes

    def _fitted(self) -> np.ndarray:
        across = self._points[:, self._position] if self._position.any() else self._points
        blocks = halved(np.arange(len(across)), across, np.ones(len(across)), _FIT_SITES)
        blocks = [
            blocks[at] for at in np.unique(np.linspace(0, len(blocks) - 1, _FIT_BLOCKS).round().astype(int))
        ]
        design = np.column_stack([np.ones(len(across)), self._points])
        scatter = max(float(np.std(self._values - design @ np.linalg.lstsq(design, self._values)[0])), 0.01)
        start = np.log([scatter / 2, scatter / 2, scatter / 2, 0.3, *[3.0] * len(self._columns)])

        def objective(parameters: np.ndarray) -> tuple[float, np.ndarray]:
            gradient = (parameters - start) / _PRIOR_SPREAD**2
            cost, noise = gradient @ (parameters - start) / 2, np.exp(2 * parameters[0])
            for rows in blocks:
                covariance, slopes = self._covariance(parameters, self._points[rows], self._points[rows])
                precision, log_determinant = inverse(
                    covariance + np.diag(noise + self._sampling_variance[rows])
                )
                weights = precision @ self._values[rows]
                cost += (self._values[rows] @ weights + log_determinant) / 2
                precision -= np.outer(weights, weights)
                gradient += [noise * precision.trace(), *(np.vdot(precision, slope) / 2 for slope in slopes)]
            return cost, gradient

        limits = [(value - 5, value + 4) for value in start]
        options = {"maxiter": 40, "gtol": 0.1, "ftol": 1e-6}
        return minimize(objective, start, jac=True, method="L-BFGS-B", bounds=limits, options=options).x
