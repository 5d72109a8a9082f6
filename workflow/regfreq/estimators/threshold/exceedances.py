"""A site's peaks over the threshold that gives a wanted rate, and the time in which they were seen.

The rate is summed over the months of the year: a month's peaks over the years for which that month was
gauged. So a gap in the flood season counts for more than one in the dry season, and months outside
`records.season` count for nothing. Nor do dry years, which get a probability of their own.
"""

from dataclasses import dataclass

import numpy as np

from regfreq.estimators.threshold.picking import DAY, independent_peaks
from regfreq.estimators.threshold.series import Series, firsts_of

_LEAST_GAUGED = 0.25  # of the best gauged month, so that a stray week cannot stand for many years


@dataclass(frozen=True)
class Exceedances:
    threshold: float
    rate: float  # peaks in a year with flow
    rows: np.ndarray  # of the series, in order of time
    excesses: np.ndarray
    years: np.ndarray  # every year with some record
    year_of_peak: np.ndarray  # positions in `years`
    expected: np.ndarray  # peaks in each of the years, from the months that it has


@dataclass(frozen=True)
class Floods:
    """Every independent peak of a site, the largest first."""

    rows: np.ndarray
    values: np.ndarray
    months: np.ndarray  # 0 is January
    year_of_peak: np.ndarray
    years: np.ndarray
    gauged: np.ndarray  # years x months: the share of days with a value; none in a dry year
    maxima: np.ndarray  # of those years

    @classmethod
    def of(cls, series: Series, separation_days: float, trough: float) -> "Floods":
        seconds, values = series.seconds, series.values
        rows = independent_peaks(seconds, values, separation_days, trough)
        rows = rows[np.argsort(-values[rows], kind="stable")]
        first, last = seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[M]")
        months = np.arange(first, last + 2)
        edges = months.astype("datetime64[s]").astype(np.int64)
        starts = seconds.searchsorted(edges)
        days = np.diff(firsts_of(seconds // DAY).searchsorted(starts))
        seen = np.flatnonzero(days)
        years, position = np.unique(series.year[starts[seen]], return_inverse=True)
        month = months[seen].astype(np.int64) % 12
        gauged = np.zeros((len(years), 12))
        gauged[position, month] = days[seen] * DAY / np.diff(edges)[seen]
        maxima = series.maxima()[1]
        gauged[maxima <= 0] = 0
        place = starts[seen].searchsorted(rows, "right") - 1
        return cls(rows, values[rows], month[place], position[place], years, gauged, maxima)

    def over(self, peaks_per_year: float) -> Exceedances:
        """The threshold is the largest peak that is not taken. A site with too few peaks has a lower rate."""
        gauged = self.gauged.sum(axis=0)
        shares = 1 / np.maximum(gauged, _LEAST_GAUGED * gauged.max())[self.months]
        cuts = np.flatnonzero(np.diff(self.values)) + 1  # equal peaks are taken or left together
        count, threshold = 0, np.nan
        if len(cuts):
            count = cuts[np.abs(shares.cumsum()[cuts - 1] - peaks_per_year).round(9).argmin()]
            threshold = self.values[count]
            if (np.diff(self.values[max(count - 2, 0) : count + 2]) == 0).any():
                # Rounded values: what was rounded up to the smallest peak began half a step under it.
                threshold = (threshold + self.values[count - 1]) / 2
        taken = np.argsort(self.rows[:count])
        monthly = np.bincount(self.months[:count], shares[:count], 12)
        return Exceedances(
            threshold=float(threshold),
            rate=float(monthly.sum()),
            rows=self.rows[taken],
            excesses=self.values[taken] - threshold,
            years=self.years,
            year_of_peak=self.year_of_peak[taken],
            expected=self.gauged @ monthly,
        )
