"""Tests for trend, change point and persistence in annual series.

Mann-Kendall with ties: Kendall (1975). Serial correction: Hamed and Rao (1998). Slope: Sen (1968).
Change point: Pettitt (1979). False discovery rate: Benjamini and Hochberg (1995).
"""

import math

import numpy as np
import pandas as pd

from regfreq.errors import InputError, require_columns
from regfreq.gauges.correlation import lag1_correlation, ranks

_ONE_SIDED_5_PERCENT = 1.645
_MAX_PERSISTENCE = 0.9
COLUMNS = ["site_id", "mk_z", "mk_p", "sen_slope", "pettitt_p", "pettitt_year", "lag1", "variance_inflation"]


def trend_tests(records: pd.DataFrame, false_discovery_rate: float = 0.05) -> pd.DataFrame:
    """One row of tests per site of a table `site_id, year, value`.

    `flagged` marks a trend and `step_flagged` a change point, each at the false discovery rate given.
    """
    require_columns(records, ["site_id"], ["year", "value"])
    if len(twice := records[records.duplicated(["site_id", "year"])]):
        raise InputError(
            f"site {twice['site_id'].iloc[0]} has the year {twice['year'].iloc[0]} twice. Keep one."
        )
    rows = [
        (site, *_site_tests(series["year"].to_numpy(float), series["value"].to_numpy(float)))
        for site, series in records.sort_values(["site_id", "year"]).groupby("site_id")
    ]
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"pettitt_year": "int64"})
    table["flagged"] = discoveries(table["mk_p"].to_numpy(float), false_discovery_rate)
    table["step_flagged"] = discoveries(table["pettitt_p"].to_numpy(float), false_discovery_rate)
    return table


def discoveries(p_values: np.ndarray, rate: float) -> np.ndarray:
    """Which tests the Benjamini-Hochberg procedure rejects."""
    ordered = np.sort(p_values)
    passing = ordered[ordered <= rate * np.arange(1, len(ordered) + 1) / max(len(ordered), 1)]
    return p_values <= passing.max(initial=-1.0)


def sen_slope(years: np.ndarray, values: np.ndarray) -> float:
    """The median slope over all pairs, per year, so gaps count for their true length."""
    early, late = np.triu_indices(len(years), 1)
    return float(np.median((values[late] - values[early]) / (years[late] - years[early])))


def detrended(years: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The series at the level of its last year.

    The trend is taken out of the logarithms, as a drift of the index flood, so no flow turns negative.
    """
    wet = values > 0
    if wet.sum() < 2:
        return values
    return values * np.exp(sen_slope(years[wet], np.log(values[wet])) * (years.max() - years))


def _site_tests(years: np.ndarray, values: np.ndarray) -> tuple[float, ...]:
    n = len(values)
    signs = np.sign(values[None, :] - values[:, None])
    score = np.triu(signs).sum()
    ties = np.unique(values, return_counts=True)[1]
    variance = (n * (n - 1) * (2 * n + 5) - (ties * (ties - 1) * (2 * ties + 5)).sum()) / 18
    slope = sen_slope(years, values)
    inflation = _variance_inflation(years, values - slope * years)
    z = (score - np.sign(score)) / math.sqrt(variance * inflation) if variance > 0 else 0.0

    steps = np.abs(signs.sum(axis=1).cumsum())
    pettitt_p = min(1.0, 2 * math.exp(-6 * steps.max() ** 2 / (n**3 + n**2)))
    p = math.erfc(abs(z) / math.sqrt(2))
    return z, p, slope, pettitt_p, years[steps.argmax()], lag1_correlation(years, values), inflation


def _variance_inflation(years: np.ndarray, residuals: np.ndarray) -> float:
    """Hamed and Rao's n/n*, with lag-k correlation r^k.

    Single long-lag estimates are too noisy in records this short, and can shrink the variance.
    """
    n = len(residuals)
    consecutive = np.flatnonzero(np.diff(years) == 1)
    centred = ranks(residuals) - (n + 1) / 2
    if len(consecutive) < 5 or not centred.any():
        return 1.0
    lag1 = (centred[consecutive] * centred[consecutive + 1]).mean() / (centred**2).mean()
    if lag1 * math.sqrt(len(consecutive)) < _ONE_SIDED_5_PERCENT:
        return 1.0
    lag1 = min((n * lag1 + 2) / (n - 4), _MAX_PERSISTENCE)  # detrending biases it low: Hamed (2009)
    lags = np.arange(1, n - 2)
    left = n - lags
    return float(1 + 2 * (left * (left - 1) * (left - 2) * lag1**lags).sum() / (n * (n - 1) * (n - 2)))
