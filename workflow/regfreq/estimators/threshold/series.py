"""Each site's series, treated as its annual maxima were, so that the two estimates are of the same thing."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from regfreq.estimators.threshold.picking import DAY

_SAME = 1e-3  # as a share: what rounding in a file may leave
_NO_SERIES = "it has annual maxima only, and peaks over a threshold need a daily or finer series"
_OTHER_MAXIMA = "its annual maxima are not those of its daily series, so the estimates would not compare"


@dataclass(frozen=True)
class Series:
    """In order of time."""

    seconds: np.ndarray
    values: np.ndarray
    year: np.ndarray

    def rows(self, rows: np.ndarray) -> "Series":
        return Series(self.seconds[rows], self.values[rows], self.year[rows])

    def maxima(self) -> tuple[np.ndarray, np.ndarray]:
        """The years, and the largest value of each."""
        firsts = firsts_of(self.year)
        return self.year[firsts], np.maximum.reduceat(self.values, firsts)

    def means(self, days: int) -> "Series":
        """Of unbroken runs of days within a year, each at its last day."""
        firsts = firsts_of(self.seconds // DAY)
        day, year = self.seconds[firsts] // DAY, self.year[firsts]
        if len(firsts) < days:
            return self.rows(firsts[:0])
        daily = np.add.reduceat(self.values, firsts) / np.diff(firsts, append=len(self.values))
        first, last = slice(None, 1 - days), slice(days - 1, None)
        unbroken = (day[last] - day[first] == days - 1) & (year[last] == year[first])
        return Series(day[last] * DAY, sliding_window_view(daily, days).mean(axis=1), year[last]).rows(
            unbroken
        )


def site_series(
    daily: pd.DataFrame, maxima: pd.DataFrame, mean_days: int
) -> Iterator[tuple[str, Series | str]]:
    """For each site of `maxima`, its series in those years, or why it has none."""
    seconds = daily["time"].to_numpy().astype("datetime64[s]").view(np.int64)
    whole = Series(seconds, daily["value"].to_numpy(float), daily["year"].to_numpy(np.int64))
    rows_of = daily.groupby("site_id", observed=True).indices
    years, largest = maxima["year"].to_numpy(np.int64), maxima["value"].to_numpy(float)
    for site, own in maxima.groupby("site_id").indices.items():
        rows = np.asarray(rows_of.get(site, []), int)
        rows = rows[np.isin(whole.year[rows], years[own]) & np.isfinite(whole.values[rows])]
        series = whole.rows(rows[np.argsort(seconds[rows], kind="stable")])
        if mean_days > 1 and len(rows):
            series = series.means(mean_days)
        own = own[np.argsort(years[own])]
        yield str(site), _matched(series, years[own], largest[own]) if len(series.values) else _NO_SERIES


def _matched(series: Series, years: np.ndarray, maxima: np.ndarray) -> Series | str:
    """Detrended maxima are the series' own times a steady drift, which the series is then given too."""
    year, own = series.maxima()
    analysed = maxima[years.searchsorted(year)]
    wet = (own > 0) & (analysed > 0)
    ratio, year = np.log(analysed[wet] / own[wet]), year[wet]
    if len(ratio) < 3 or np.median(np.abs(ratio)) < _SAME:
        return series
    drift = np.polynomial.Polynomial.fit(year, ratio, 1)
    if np.median(np.abs(ratio - drift(year))) > _SAME:
        return _OTHER_MAXIMA
    return Series(series.seconds, series.values * np.exp(drift(series.year)), series.year)


def firsts_of(values: np.ndarray) -> np.ndarray:
    """Where each run of equal values starts."""
    return np.flatnonzero(np.diff(values, prepend=values[0] - 1))
