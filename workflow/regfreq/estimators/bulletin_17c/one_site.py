"""Bulletin 17C for one gauge, from Python."""

from dataclasses import dataclass, field
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from regfreq.errors import FitError, InputError
from regfreq.estimators.bulletin_17c.fits import Fits
from regfreq.estimators.bulletin_17c.given import checked_records
from regfreq.estimators.bulletin_17c.samples import low_outlier_thresholds


@dataclass(frozen=True)
class Bulletin17c:
    """A fitted log-Pearson type III. The moments are those of log10 flow."""

    mean: float
    sd: float
    skew: float  # weighted, if a regional skew was given
    station_skew: float
    station_skew_error: float  # a standard error
    low_outliers: int  # zeros included
    low_outlier_threshold: float  # 0 if there are none
    _fits: Fits = field(repr=False, compare=False)

    def quantiles(self, return_periods: ArrayLike, confidence: float = 0.9) -> pd.DataFrame:
        """`return_period, quantile, lower, upper`, with two-sided confidence limits."""
        given = np.ravel(return_periods)
        periods = pd.to_numeric(given, errors="coerce").astype(float)
        if not ((periods > 1) & (periods <= 1e12)).all():
            raise InputError(
                f"return_periods must be years above 1, such as [10, 100], not {return_periods!r}."
            )
        _check_number("confidence", confidence, 1e-9, 1 - 1e-9, "between 0 and 1, such as 0.9")
        lower, upper = self._fits.limits(periods, confidence)[:, 0]
        floods = {"quantile": self._fits.floods(periods)[0], "lower": lower, "upper": upper}
        return pd.DataFrame({"return_period": given, **floods})


def bulletin_17c(
    peaks: pd.DataFrame,
    thresholds: pd.DataFrame | None = None,
    regional_skew: float | None = None,
    skew_error: float | None = None,
    *,
    low_outlier_threshold: float | None = None,
) -> Bulletin17c:
    """Fit one gauge's annual peaks by Bulletin 17C.

    `peaks` has `year`, and `value` or `lower` and `upper`. `thresholds` has `start_year, end_year, lower` and
    optionally `upper`: a year in such a period that has no peak lay below `lower`. `skew_error` is the
    standard error of `regional_skew`, the root of its mean square error. `low_outlier_threshold` takes the
    place of the multiple Grubbs-Beck test; at 0, only zeros are censored.

    >>> flows = [310, 520, 0, 880, 450, 1400, 390, 610, 730, 270, 980, 560]
    >>> fit = bulletin_17c(pd.DataFrame({"year": range(2001, 2013), "value": flows}))
    >>> fit.low_outliers, fit.low_outlier_threshold
    (1, 270.0)
    """
    if (regional_skew is None) != (skew_error is None):
        raise InputError(
            "regional_skew and skew_error, its standard error, go together. Give both or neither."
        )
    peaks, thresholds = checked_records(peaks, thresholds)
    if low_outlier_threshold is None:
        low = low_outlier_thresholds(peaks, 1)
    else:
        _check_number("low_outlier_threshold", low_outlier_threshold, 0, 1e300, "a flow of 0 or more")
        low = np.array([low_outlier_threshold], float)
    fits = Fits.at_stations(peaks, thresholds, low)
    if regional_skew is not None and skew_error is not None:
        _check_number("regional_skew", regional_skew, -3, 3, "a skew of logarithms, from -3 to 3")
        _check_number("skew_error", skew_error, 0, 1e100, "a standard error of 0 or more")
        fits = fits.weighted(regional_skew, skew_error)
    site = fits.table.to_dict("records")[0]
    if site["reason"]:
        raise FitError(f"Bulletin 17C has no fit: {site['reason']}.")
    facts = "mean sd skew station_skew station_skew_error low_outliers low_outlier_threshold"
    return Bulletin17c(**{name: site[name] for name in facts.split()}, _fits=fits)


def _check_number(name: str, value: object, least: float, most: float, wanted: str) -> None:
    if not (isinstance(value, Real) and least <= float(value) <= most):
        raise InputError(f"{name} must be {wanted}, not {value!r}.")
