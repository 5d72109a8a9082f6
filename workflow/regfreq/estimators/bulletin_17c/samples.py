"""Many sites' records as expected moments need them: log10 flows, with low outliers censored."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from regfreq.estimators.bulletin_17c.low_outliers import low_outlier_counts


@dataclass(frozen=True)
class Spans:
    """Ranges of log flow, each with the row of its site and the years for which it holds."""

    site: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    years: np.ndarray

    @classmethod
    def of_flows(cls, table: pd.DataFrame) -> Self:
        table = table.groupby(["site", "lower", "upper"], as_index=False)["years"].sum()
        table = table[table["years"] > 0]
        return cls(
            table["site"].to_numpy(int),
            _log(table["lower"]),
            _log(table["upper"]),
            table["years"].to_numpy(float),
        )

    def take(self, kept: np.ndarray) -> "Spans":
        own = kept[self.site]
        return Spans((kept.cumsum() - 1)[self.site[own]], self.lower[own], self.upper[own], self.years[own])

    def total(self, values: np.ndarray, sites: int) -> np.ndarray:
        """The sum over each site's years of `values`, whose last axis is the spans."""
        rows = (values * self.years).reshape(int(np.prod(values.shape[:-1])), len(self.site))
        return np.reshape([np.bincount(self.site, row, sites) for row in rows], (*values.shape[:-1], sites))


@dataclass(frozen=True)
class Samples:
    exact: np.ndarray  # (count, mean, sums of the squares and cubes of deviations) x sites
    intervals: Spans  # the years whose flood is known only to lie in a range
    perception: Spans  # every year, by the range in which its flood would have been measured

    @property
    def years(self) -> np.ndarray:
        return self.exact[0] + np.bincount(self.intervals.site, self.intervals.years, self.exact.shape[1])

    def take(self, kept: np.ndarray) -> "Samples":
        return Samples(self.exact[:, kept], self.intervals.take(kept), self.perception.take(kept))


def low_outlier_thresholds(peaks: pd.DataFrame, sites: int) -> np.ndarray:
    """The smallest gauged flood that the test keeps, or 0 where it finds no low outlier.

    A flood known only to be under a limit takes part at that limit, if that leaves no doubt of its rank.
    """
    gauged = peaks[~peaks["historical"]]
    is_exact = gauged["lower"] == gauged["upper"]
    smallest = gauged["upper"].where(is_exact).groupby(gauged["site"]).transform("min")
    ranked = gauged[is_exact | ((gauged["lower"] == 0) & (gauged["upper"] <= smallest))]
    ranked = ranked.sort_values(["site", "upper"])
    flows, starts = ranked["upper"].to_numpy(float), np.searchsorted(ranked["site"], np.arange(sites + 1))
    counts = low_outlier_counts(np.split(_log(flows), starts[1:-1]))
    found = (counts > 0) & (counts < np.diff(starts))
    thresholds = np.zeros(sites)
    thresholds[found] = flows[(starts[:-1] + counts)[found]]
    return thresholds


def above_zeros(peaks: pd.DataFrame, low: np.ndarray) -> np.ndarray:
    """A zero has no logarithm. Where no threshold covers it, it lies under the site's smallest flow."""
    smallest = peaks["upper"].where(peaks["upper"] > 0).groupby(peaks["site"]).min().reindex(range(len(low)))
    dry = np.bincount(peaks["site"][peaks["upper"] == 0], minlength=len(low)) > 0
    return np.where(dry & (low == 0), smallest.fillna(0), low)


def is_low(peaks: pd.DataFrame, low: np.ndarray) -> pd.Series:
    """Which peaks are known to lie under their site's low-outlier threshold."""
    limit = low[peaks["site"]]
    return (peaks["upper"] == 0) | ((peaks["upper"] <= limit) & (peaks["lower"] < limit))


def peaks_in_periods(peaks: pd.DataFrame, periods: pd.DataFrame) -> pd.DataFrame:
    """The positions of each `peak` and of the `period` that holds it."""
    own = peaks[["site", "year"]].astype("int64").assign(peak=np.arange(len(peaks)))
    spans = periods[["site", "start_year", "end_year"]].astype("int64").assign(period=np.arange(len(periods)))
    pairs = pd.merge_asof(
        own.sort_values("year"),
        spans.sort_values("start_year"),
        left_on="year",
        right_on="start_year",
        by="site",
    )
    return pairs.loc[pairs["year"] <= pairs["end_year"], ["peak", "period"]].astype(int)


def censored_samples(peaks: pd.DataFrame, thresholds: pd.DataFrame, low: np.ndarray) -> Samples:
    """From the frames of `censored_records`, with `site` as a row of `low`, the low-outlier thresholds."""
    periods = thresholds[np.isfinite(thresholds["lower"])].reset_index(drop=True)
    inside = peaks_in_periods(peaks, periods)
    with_peak = np.bincount(inside["period"], minlength=len(periods))
    # A period perceived from zero says nothing of a year that has no peak.
    quiet = (periods["end_year"] - periods["start_year"] + 1 - with_peak).where(periods["lower"] > 0, 0)
    periods["years"] = with_peak + quiet

    # A year outside every period is perceived from zero, unless its own flood shows a limit of the gauge.
    site, lower, upper = (peaks[name].to_numpy() for name in ("site", "lower", "upper"))
    seen = pd.DataFrame({"site": site, "years": 1}).assign(
        lower=np.where(lower == 0, upper, 0), upper=np.where(np.isinf(upper), lower, np.inf)
    )
    seen = pd.concat([seen.drop(index=inside["peak"]), periods[list(seen)]], ignore_index=True)
    seen["lower"] = np.maximum(seen["lower"], low[seen["site"]])
    seen["upper"] = np.maximum(seen["upper"], seen["lower"])

    unseen = periods.assign(lower=0.0, upper=periods["lower"], years=quiet)[quiet > 0]
    known = pd.concat([peaks.assign(years=1)[list(seen)], unseen[list(seen)]], ignore_index=True)
    under = is_low(known, low)
    known["lower"], known["upper"] = (
        known["lower"].mask(under, 0.0),
        known["upper"].mask(under, low[known["site"]]),
    )
    is_exact = known["lower"] == known["upper"]
    exact = known[is_exact & (known["lower"] > 0)]
    sums = _sums(exact["site"].to_numpy(int), _log(exact["lower"]), len(low))
    return Samples(sums, Spans.of_flows(known[~is_exact]), Spans.of_flows(seen))


def _sums(site: np.ndarray, logs: np.ndarray, sites: int) -> np.ndarray:
    count = np.bincount(site, minlength=sites)
    mean = np.bincount(site, logs, sites) / count.clip(1)
    return np.stack([count, mean, *(np.bincount(site, (logs - mean[site]) ** k, sites) for k in (2, 3))])


def _log(flows: pd.Series | np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.log10(np.asarray(flows, float))
