"""The likelihood of a GEV whose location and log scale are linear in covariates (Coles 2001, chapter 6)."""

from dataclasses import dataclass

import numpy as np

from regfreq.distributions.likelihood import EDGE
from regfreq.distributions.variates import GUMBEL, unbend
from regfreq.lmoments import Array

_STEPS = 100
_NUDGE = 1e-6
_START_SHAPES = (0.0, -0.3, 0.3)


@dataclass(frozen=True)
class Peak:
    coefficients: Array  # of the location, of the log scale, and k
    covariance: Array  # the inverse of the observed information
    log_likelihood: float


@dataclass(frozen=True)
class GevRegression:
    """Values and covariates should be standardized. Each matrix of covariates opens with a column of ones."""

    x: Array
    location: Array
    log_scale: Array

    def peak(self) -> Peak | None:
        """The highest local maximum with |k| < 1, if one is found."""
        slopes = np.linalg.lstsq(self.location, self.x)[0]
        residuals = self.x - self.location @ slopes
        peaks = []
        with np.errstate(all="ignore"):
            for k in _START_SHAPES:
                start = np.r_[slopes, np.zeros(self.log_scale.shape[1]), k]
                start[0] += np.quantile(residuals, np.exp(-1))
                # Wide enough to hold every value within the bound.
                start[slopes.size] = np.log(max(0.78 * residuals.std(), 1.5 * abs(k) * np.ptp(residuals)))
                peaks.append(self._climb(start))
        return max(filter(None, peaks), key=lambda peak: peak.log_likelihood, default=None)

    def standardized(self, coefficients: Array) -> tuple[Array, Array]:
        """(x - location) / scale, and the log scale."""
        count = self.location.shape[1]
        log_scale = self.log_scale @ coefficients[count:-1]
        return (self.x - self.location @ coefficients[:count]) * np.exp(-log_scale), log_scale

    def _log_likelihood(self, coefficients: Array) -> float:
        (z, log_scale), k = self.standardized(coefficients), coefficients[-1]
        y = unbend(z, k)
        total = float((GUMBEL.logpdf(y) + k * y - log_scale).sum())
        return total if np.isfinite(total) and abs(k) < 1 else -np.inf

    def _gradient(self, coefficients: Array) -> Array:
        (z, log_scale), k = self.standardized(coefficients), coefficients[-1]
        y, kz = unbend(z, k), k * z
        by_y = np.exp(-y) + k - 1
        by_z = by_y / (1 - kz)
        y_by_k = np.where(
            np.abs(kz) < 1e-4, z * z * (1 / 2 + kz * (2 / 3 + kz * 3 / 4)), (z / (1 - kz) - y) / k
        )
        by_location, by_log_scale = -by_z * np.exp(-log_scale), -1 - by_z * z
        return np.r_[by_location @ self.location, by_log_scale @ self.log_scale, (y + by_y * y_by_k).sum()]

    def _climb(self, point: Array) -> Peak | None:
        """Newton's method, turned uphill where the surface is not concave; steps halve until they gain."""
        height = self._log_likelihood(point)
        for _ in range(_STEPS):
            nudges, gradient = _NUDGE * np.eye(point.size), self._gradient(point)
            changes = np.array([self._gradient(point - n) - self._gradient(point + n) for n in nudges])
            if not np.isfinite([*changes.ravel(), height]).all() or abs(point[-1]) > 1 - EDGE:
                return None
            curvatures, axes = np.linalg.eigh((changes + changes.T) / (4 * _NUDGE))
            covariance = axes / np.abs(curvatures).clip(1e-6) @ axes.T
            step = covariance @ gradient
            if step @ gradient < 1e-10:
                return Peak(point + step, covariance, height) if curvatures[0] > 1e-6 else None
            step /= max(1, 2 * np.abs(step).max())
            while (reached := self._log_likelihood(point + step)) <= height:
                step /= 2
                if np.abs(step).max() < 1e-12:
                    return None
            point, height = point + step, reached
        return None
