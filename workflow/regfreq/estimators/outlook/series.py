"""One yearly series as a level, a slope, slow swings and weather: a Gaussian process.

The swings are the flood-rich and flood-poor decades. The variances of the slope and of the swings are ratios
to that of the weather, and like series share them. The level is unknown, so the likelihood is the restricted
one (Rasmussen and Williams 2006, section 2.7).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from regfreq.estimators.shared.gaussian import inverse

FEWEST_YEARS = 8
_MEMORIES = (2.0, 8.0, 32.0)  # years; in equal parts they give the long memory of river flows (Hurst 1951)
_SWINGS = np.geomspace(0.02, 2.0, 25)  # standard deviations, in those of the weather
_SLOPES = np.geomspace(0.0003, 0.3, 25)  # the same, a year
_TYPICAL_SWING, _TYPICAL_SLOPE = 0.3, 0.01
_MOST_SERIES = 400  # more would not move two shared numbers


@dataclass(frozen=True)
class Series:
    years: np.ndarray
    values: np.ndarray
    covariate: np.ndarray  # scaled so that it moves about 1 a year
    precision: np.ndarray  # of each year's weather, 1 at the most
    news: float = 1.0  # under 1 for departures from a mean, which repeat each other


@dataclass(frozen=True)
class Ratios:
    swing: float
    slope: float


@dataclass(frozen=True)
class RatioPosterior:
    """Under half-Cauchy priors on the two standard deviations."""

    weights: np.ndarray  # swings x slopes

    @classmethod
    def of(cls, group: Sequence[Series], most: int = _MOST_SERIES) -> "RatioPosterior":
        logs = _log_prior(_SWINGS / _TYPICAL_SWING)[:, None] + _log_prior(_SLOPES / _TYPICAL_SLOPE)
        for series in group[:: len(group) // most + 1]:
            logs += series.news * _log_likelihood(series)
        weights = np.exp(logs - logs.max())
        return cls(weights / weights.sum())

    def expected(self) -> Ratios:
        """Allows for swings and slopes that the records are too short to show."""
        return Ratios((self.weights.sum(axis=1) @ _SWINGS) ** 2, (self.weights.sum(axis=0) @ _SLOPES) ** 2)

    def likeliest(self) -> Ratios:
        """Only what the records show: each is all but 0 unless it passes Akaike's (1974) criterion."""
        found = []
        for axis, grid in ((1, _SWINGS), (0, _SLOPES)):
            density = self.weights.sum(axis=axis) / grid
            found.append(grid[density.argmax() if density.max() > np.e * density[0] else 0] ** 2)
        return Ratios(*found)


class Fit:
    def __init__(self, series: Series, ratios: Ratios) -> None:
        self._series, self._ratios = series, ratios
        noise = np.diag(1 / series.precision) + ratios.swing * persistence(series.years, series.years)
        precision = inverse(noise)[0]
        level = precision.sum(axis=0)
        self._precision = precision - np.outer(level, level) / level.sum()
        pull = self._precision @ series.covariate
        self._information, self._score = max(pull @ series.covariate, 1e-9), pull @ series.values
        self.freedom = len(series.years) - 2
        squares = series.values @ self._precision @ series.values - self._score**2 / self._information
        self._weather = max(squares, 1e-12) / self.freedom

    def slope(self, shrunk: bool) -> tuple[float, float]:
        """With its variance. `shrunk` draws it toward zero by as much as it is uncertain."""
        information = self._information + shrunk / self._ratios.slope
        return self._score / information, self._weather / information

    def level_variance(self) -> float:
        """Of the mean swing over the years of the series, which no record can tell from the level."""
        return self._weather * self._ratios.swing * persistence(self._series.years, self._series.years).mean()

    def path(self, years: np.ndarray, covariate: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and covariance of the shrunk trend plus the swings in these years, but for a constant."""
        series, (slope, variance) = self._series, self.slope(shrunk=True)
        link = self._ratios.swing * persistence(years, series.years)
        gain = link @ self._precision
        lever = covariate - gain @ series.covariate
        swings = self._ratios.swing * persistence(years, years) - gain @ link.T
        return gain @ series.values + slope * lever, self._weather * swings + variance * np.outer(
            lever, lever
        )


def persistence(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The correlation of the swings between years."""
    lags = np.abs(first[:, None] - second)
    return np.exp(-np.arange(lags.max() + 1)[:, None] / _MEMORIES).mean(axis=1)[lags]


def _log_prior(scaled: np.ndarray) -> np.ndarray:
    return np.log(scaled / (1 + scaled**2))  # on a grid that is even in the logarithm


def _log_likelihood(series: Series) -> np.ndarray:
    """Swings x slopes, with the level and the weather's variance integrated out."""
    root = np.sqrt(series.precision)
    strengths, axes = np.linalg.eigh(persistence(series.years, series.years) * np.outer(root, root))
    columns = axes.T @ (
        np.column_stack([np.ones(len(root)), series.covariate, series.values]) * root[:, None]
    )
    variances = 1 + np.outer(_SWINGS**2, strengths)
    sums = columns.T @ (columns / variances[..., None])
    level = sums[:, :1, :1]
    sums = sums - sums[:, :1] * sums[:, :, :1] / level
    xx, xy, yy = sums[:, 1, 1, None], sums[:, 1, 2, None], sums[:, 2, 2, None]
    widening = 1 + _SLOPES**2 * xx
    squares = (yy - _SLOPES**2 * xy**2 / widening).clip(1e-12)
    determinant = np.log(variances).sum(axis=1, keepdims=True) + np.log(level[:, 0] * widening)
    return -(determinant + (len(root) - 1) * np.log(squares)) / 2
