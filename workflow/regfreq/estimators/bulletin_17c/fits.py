"""Log-Pearson type III fits of many sites, with their floods and confidence limits."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from regfreq.estimators.bulletin_17c.covariance import covariance, over_nodes, quadrature, skew_error
from regfreq.estimators.bulletin_17c.moments import expected_moments
from regfreq.estimators.bulletin_17c.pearson import frequency_factors
from regfreq.estimators.bulletin_17c.samples import Samples, Spans, above_zeros, censored_samples, is_low

_FEWEST_PEAKS, _FEWEST_EXACT, _FEWEST_DISTINCT = 10, 5, 3
_UNSETTLED = "the expected moments do not settle"
_FEWEST_DEGREES, _MOST_STRETCH = 5, 2
_BLOCK = 2000  # sites whose limits are worked out together


@dataclass(frozen=True)
class Fits:
    """`table` has a row for every site. `samples` holds those whose `reason` is ''."""

    table: pd.DataFrame
    samples: Samples
    regional_error: float | None = None  # the regional skew's mean square error, once it is weighted in

    @classmethod
    def at_stations(cls, peaks: pd.DataFrame, thresholds: pd.DataFrame, low: np.ndarray) -> Self:
        """With each site's own skew. The arguments are those of `censored_samples`."""
        low = above_zeros(peaks, low)
        samples, under = censored_samples(peaks, thresholds, low), is_low(peaks, low)
        exact = (peaks["lower"] == peaks["upper"]) & ~under

        def count(which: pd.Series) -> np.ndarray:
            return np.bincount(peaks["site"][which], minlength=len(low))

        table = pd.DataFrame({
            "gauged_peaks": count(~peaks["historical"]),
            "historical_peaks": count(peaks["historical"]),
            "years": samples.years.astype(int),
            "zeros": count(peaks["upper"] == 0),
            "low_outliers": count(under),
            "low_outlier_threshold": low,
        })  # fmt: skip
        causes = {
            f"fewer than the {_FEWEST_PEAKS} peaks that Bulletin 17C asks for": (
                table["gauged_peaks"] + table["historical_peaks"] < _FEWEST_PEAKS
            ),
            f"fewer than {_FEWEST_EXACT} measured peaks are left above the zeros and low outliers": (
                count(exact) < _FEWEST_EXACT
            ),
            f"fewer than {_FEWEST_DISTINCT} distinct peaks are left above the zeros and low outliers": (
                count(exact & ~peaks.duplicated(["site", "lower", "upper"])) < _FEWEST_DISTINCT
            ),
        }
        table["reason"] = np.select(list(causes.values()), list(causes), "")
        samples = samples.take(table["reason"].to_numpy() == "")
        fits = cls(table, samples)._refitted(0.0, np.zeros(len(samples.years)))
        fitted = fits.fitted
        error = skew_error(
            fits.samples.perception, fits.moments, fitted["low_outlier_threshold"].to_numpy() > 0
        )
        station = {"station_skew": fitted["skew"], "station_skew_error": pd.Series(error**0.5, fitted.index)}
        return replace(fits, table=fits.table.assign(**station))

    def weighted(self, regional_skew: float, standard_error: float) -> Self:
        """The skews count inversely as their mean square errors, in every step of the iteration."""
        ratio = self.fitted["station_skew_error"].to_numpy() / max(standard_error, 1e-6)
        fits = self._refitted(regional_skew, self.samples.years * ratio**2)
        return replace(fits, regional_error=standard_error**2)

    @property
    def fitted(self) -> pd.DataFrame:
        return self.table[self.table["reason"] == ""]

    @property
    def moments(self) -> np.ndarray:
        return self.fitted[["mean", "sd", "skew"]].to_numpy(float).T

    def floods(self, periods: np.ndarray) -> np.ndarray:
        """Fitted sites x periods."""
        return 10 ** _log_floods(self.moments, periods).T

    def limits(self, periods: np.ndarray, confidence: float) -> np.ndarray:
        """(lower, upper) x fitted sites x periods (Cohn and others 2001).

        A Student's t interval, stretched because a flood and its standard error rise and fall together.
        """
        moments, censored = self.moments, self.fitted["low_outlier_threshold"].to_numpy() > 0
        limits = np.empty((2, len(censored), len(periods)))
        for start in range(0, len(censored), _BLOCK):
            block = np.arange(len(censored)) // _BLOCK == start // _BLOCK
            site = self.samples.perception.take(block), censored[block], periods
            nodes, floods, weights = self._spread(moments[:, block], *site)
            errors = np.empty(floods.shape)
            for node in range(weights.shape[1]):
                _, near, shares = self._spread(nodes[..., node], *site)
                errors[..., node] = np.sqrt(over_nodes(near, near, shares))
            variance = over_nodes(floods, floods, weights)
            slope = over_nodes(floods, errors, weights) / variance
            unexplained = over_nodes(errors, errors, weights) - slope**2 * variance
            degrees = (variance / (2 * unexplained.clip(1e-12 * variance))).clip(_FEWEST_DEGREES)
            t = special.stdtrit(degrees, (1 + confidence) / 2) * np.array([-1, 1])[:, None, None]
            reach = np.sqrt(variance) * t / (1 - slope * t).clip(1 / _MOST_STRETCH)
            with np.errstate(over="ignore"):
                limits[:, block] = 10 ** (_log_floods(moments[:, block], periods) + reach).mT
        return limits

    def _spread(
        self, moments: np.ndarray, perception: Spans, censored: np.ndarray, periods: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The fits that samples from `moments` might give, their log floods, and their weights."""
        covariances = covariance(perception, moments)
        if self.regional_error is not None:
            own = self.regional_error / (self.regional_error + skew_error(perception, moments, censored))
            covariances[:, 2] *= own[:, None]
            covariances[:, :, 2] *= own[:, None]
            covariances[:, 2, 2] += (1 - own) ** 2 * self.regional_error
        nodes, weights = quadrature(moments, covariances)
        return nodes, _log_floods(nodes, periods), weights

    def _refitted(self, regional_skew: float, regional_years: np.ndarray) -> Self:
        moments, rows = expected_moments(self.samples, regional_skew, regional_years), self.fitted.index
        settled = np.isfinite(moments).all(axis=0)
        columns = dict(pd.DataFrame(moments.T, rows, ["mean", "sd", "skew"]).items())
        table = self.table.assign(**columns)
        table.loc[rows[~settled], "reason"] = _UNSETTLED
        return replace(self, table=table, samples=self.samples.take(settled))


def _log_floods(moments: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """With the periods along a new first axis."""
    mean, sd, skew = moments
    return mean + sd * frequency_factors(skew, (1 - 1 / periods).reshape(-1, *[1] * skew.ndim))
