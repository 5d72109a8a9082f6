"""One skew for a study's gauges, with the error of using it at any one of them.

The constant model of Bayesian least squares (Reis and others 2005; Veilleux 2011). Each station skew is the
regional one, plus a true difference of that site, plus a sampling error that shrinks with its record and is
shared with gauges whose floods are correlated.
"""

import numpy as np
import pandas as pd

from regfreq.estimators.bulletin_17c.covariance import complete_skew_error
from regfreq.gauges.correlation import shrunk_correlation

FEWEST_GAUGES = 5
_MOST_GAUGES = 400  # enough for the mean correlation
_PRIOR_MEAN = 1 / 6  # of the true differences' variance, whose prior is exponential
_SPREADS = np.linspace(0, 1.5, 301)[1:]


def skew_correlation(series: pd.DataFrame) -> float:
    """The mean over pairs of gauges, from `site_id, year, value` (Martins and Stedinger 2002).

    It is the cube of their floods' correlation, times the share of their years that is common.
    """
    ids = series["site_id"].unique()
    some = ids[np.linspace(0, len(ids) - 1, min(len(ids), _MOST_GAUGES)).astype(int)]
    matrix = series[series["site_id"].isin(some)].pivot_table("value", "year", "site_id").to_numpy(float)
    present = np.isfinite(matrix).astype(float)
    common = present.T @ present
    pairs = shrunk_correlation(matrix) ** 3 * common / np.sqrt(np.outer(common.diagonal(), common.diagonal()))
    return float(pairs[np.triu_indices(len(pairs), 1)].mean().clip(0, 0.99))


def regional_skew(skews: np.ndarray, years: np.ndarray, correlation: float) -> tuple[float, float]:
    """The skew, and its standard error of prediction."""
    factor = 1 + 6 / years  # a short record's skew is biased toward zero (Tasker and Stedinger 1986)
    skews = skews * factor
    # At the common skew, not each site's own, or the weights would favour skews near zero.
    sampling = factor**2 * complete_skew_error(years, np.average(skews, weights=years))
    means, errors, log_posterior = np.transpose(
        [_given(spread, skews, sampling, correlation) for spread in _SPREADS]
    )
    posterior = np.exp(log_posterior - log_posterior.max())
    return float(np.average(means, weights=posterior)), float(np.sqrt(np.average(errors, weights=posterior)))


def _given(
    spread: float, skews: np.ndarray, sampling: np.ndarray, correlation: float
) -> tuple[float, float, float]:
    """For one deviation of the true differences: the mean, its error of prediction, and the log posterior."""
    own = spread**2 + (1 - correlation) * sampling
    precision = (1 / own).sum()
    weights = 1 / (spread**2 + sampling)
    weights /= weights.sum()
    of_mean = weights**2 @ own + correlation * (weights @ np.sqrt(sampling)) ** 2
    # The error that all gauges share moves their mean, and does not scatter them.
    scatter = ((skews - (skews / own).sum() / precision) ** 2 / own).sum()
    likelihood = -(np.log(own).sum() + np.log(precision) + scatter) / 2
    return weights @ skews, spread**2 + of_mean, likelihood + np.log(spread) - spread**2 / _PRIOR_MEAN
