"""Observed floods as charts place them: by year, and by the return period of their rank."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from regfreq.history.likelihood import plotting_positions
from regfreq.report.view import View, flags_in


@dataclass(frozen=True)
class History:
    """Floods of known year and size from outside the gauged record."""

    years: np.ndarray = field(default_factory=lambda: np.empty(0))
    values: np.ndarray = field(default_factory=lambda: np.empty(0))
    periods: np.ndarray = field(default_factory=lambda: np.empty(0))  # NaN where a flood has no position
    gauged_periods: np.ndarray | None = None  # where the history moves the positions of the gauged floods
    unused_because: str = ""


@dataclass(frozen=True)
class SetAside:
    """Peaks of known year and size that were read and not used, for one reason."""

    reason: str
    years: np.ndarray
    values: np.ndarray


@dataclass(frozen=True)
class Record:
    years: np.ndarray
    values: np.ndarray  # as read
    analysed: np.ndarray  # as fitted, which differs where a trend was removed
    trend: tuple[float, float] | None  # Sen's line in the first and the last year
    history: History

    @property
    def periods(self) -> np.ndarray:
        """The return period at which each analysed value is plotted."""
        moved = self.history.gauged_periods
        return rank_periods(self.analysed) if moved is None else moved


def rank_periods(values: np.ndarray) -> np.ndarray:
    """Weibull's plotting positions, as return periods.

    >>> rank_periods(np.array([30, 10, 20])).round(2).tolist()
    [4.0, 1.33, 2.0]
    """
    return (len(values) + 1) / (len(values) - np.argsort(np.argsort(values, kind="stable")))


class Observations:
    def __init__(self, results: View) -> None:
        self._results, maxima = results, results["annual_maxima"]
        self._years, self._values = maxima["year"].to_numpy(int), maxima["value"].to_numpy(float)
        analysed = maxima["analysed"].to_numpy(float)
        self._analysed = np.where(np.isnan(analysed), self._values, analysed)
        self._rows = results.positions("annual_maxima", "site_id")
        self._slopes = dict(zip(results["trends"]["site_id"], results["trends"]["sen_slope"], strict=True))

    def record(self, site: str) -> Record | None:
        if site not in self._rows:
            return None
        rows = self._rows[site][np.argsort(self._years[self._rows[site]])]
        years, values, trend = self._years[rows], self._values[rows], None
        if site in self._slopes:
            rise = self._slopes[site] * (years - years[0])
            start = float(np.median(values - rise))
            trend = (start, start + float(rise[-1]))
        return Record(years, values, self._analysed[rows], trend, self._history(site, values))

    def set_aside(self, site: str) -> list[SetAside]:
        """The commonest reason first. A site can have these and no record."""
        return self._set_aside.get(site, [])

    @cached_property
    def _set_aside(self) -> dict[str, list[SetAside]]:
        peaks = self._results["set_aside"].reindex(columns=["site_id", "reason", "year", "value"]).dropna()
        # A repeated row, or a flood that went to the history, is drawn already.
        for name in ("annual_maxima", "historical") if len(peaks) else ():
            drawn = self._results[name][["site_id", "year", "value"]].drop_duplicates()
            peaks = peaks.merge(drawn.astype({"year": float, "value": float}), "left", indicator=True)
            peaks = peaks[peaks.pop("_merge") == "left_only"]
        years, values = peaks["year"].to_numpy(int), peaks["value"].to_numpy(float)
        causes = peaks.groupby(["site_id", "reason"]).indices.items()
        said = {reason: self._results.words.say(reason) for reason in peaks["reason"].unique()}
        found: dict[str, list[SetAside]] = {}
        for (site, reason), rows in sorted(causes, key=lambda cause: -len(cause[1])):
            found.setdefault(site, []).append(SetAside(said[reason], years[rows], values[rows]))
        return found

    def pooled(self, region: str) -> tuple[np.ndarray, np.ndarray]:
        """Return periods and growth factors of the fitted floods, each ranked within its own site."""
        members = self._results.rows("members", "region", region)
        periods, factors = [np.empty(0)], [np.empty(0)]
        for site in members.loc[members["pooled"], "site_id"]:
            values = self._analysed[self._rows.get(site, [])]
            index, n_zero = self._scales[site]
            fitted = values[values > 0] if n_zero else values
            if index > 0:
                periods.append(rank_periods(fitted))
                factors.append(fitted / index)
        return np.concatenate(periods), np.concatenate(factors)

    @cached_property
    def _scales(self) -> dict[str, tuple[float, int]]:
        sites = self._results.sites
        scales = zip(self._results.index_floods, sites["n_zero"], strict=True)
        return dict(zip(sites["site_id"], scales, strict=True))

    def _history(self, site: str, gauged: np.ndarray) -> History:
        if site not in self._results.positions("historical", "site_id"):
            return History()
        listed = self._results.rows("historical", "site_id", site)
        old = listed[~listed["gauged"] & listed["year"].notna()]
        threshold, years = listed[["threshold", "historical_years"]].iloc[0]
        gauged_periods, probability = None, pd.Series(np.nan, old.index)
        # A record scaled to its last year cannot be ranked together with floods that were not.
        if threshold > 0 and years > 0 and "detrended" not in flags_in(self._results.sites.at[site, "flags"]):
            gauged_periods = 1 / (1 - plotting_positions(gauged, old["value"], threshold, int(years))[0])
            probability = old["probability"]
        sized = old["value"].notna()
        return History(
            old.loc[sized, "year"].to_numpy(int),
            old.loc[sized, "value"].to_numpy(float),
            1 / (1 - probability[sized].to_numpy(float)),
            gauged_periods,
            "" if listed["used"].any() else self._results.words.say(listed["reason"].iloc[0]),
        )
