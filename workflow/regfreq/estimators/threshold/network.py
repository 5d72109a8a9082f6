"""Every site's floods at one rate of peaks, each from the fit of its region or pooling group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from regfreq.estimators.shared.intervals import around, central_interval
from regfreq.estimators.threshold.exceedances import Exceedances, Floods
from regfreq.estimators.threshold.pareto import Profile
from regfreq.estimators.threshold.region import RegionFit

LEAST_SITE_PEAKS, LEAST_REGION_PEAKS = 5, 15
_LEAST_DISTINCT = 3


@dataclass(frozen=True)
class Group:
    members: Sequence[str]
    targets: Sequence[str]  # those that take their floods from it: all of a region, one of a pooling group


class NetworkFit:
    def __init__(self, floods: Mapping[str, Floods], groups: Mapping[str, Group], peaks_per_year: float):
        self._floods = floods
        self.peaks = {site: one.over(peaks_per_year) for site, one in floods.items()}
        self.reasons = {site: reason for site, one in self.peaks.items() if (reason := _too_few(one))}
        self.profiles = {
            site: Profile.of(one.excesses) for site, one in self.peaks.items() if site not in self.reasons
        }
        self.regions: dict[str, tuple[list[str], RegionFit]] = {}  # the members with peaks, and their fit
        self.places: dict[str, tuple[str, int]] = {}  # a site's region, and its place among those members
        for name, group in groups.items():
            self._fit(name, group)

    def _fit(self, name: str, group: Group) -> None:
        members = [site for site in group.members if site in self.profiles]
        targets = [site for site in group.targets if site in self.profiles]
        peaks = [self.peaks[site] for site in members]
        if (count := sum(len(one.excesses) for one in peaks)) < LEAST_REGION_PEAKS:
            reason = f"its region has {count} peaks over the threshold, and {LEAST_REGION_PEAKS} are needed"
            self.reasons |= dict.fromkeys(targets, reason)
        elif targets:
            self.regions[name] = members, RegionFit(peaks, [self.profiles[site] for site in members])
            self.places |= {site: (name, members.index(site)) for site in targets}

    def fit_of(self, site: str) -> tuple[RegionFit, int]:
        region, place = self.places[site]
        return self.regions[region][1], place

    def floods(self, site: str, periods: np.ndarray) -> np.ndarray:
        """A flood too common to reach the threshold is read from the site's annual maxima."""
        fit, place = self.fit_of(site)
        floods = fit.floods(place, periods)
        if np.isnan(floods).any():
            gauged = self._gauged(site, 1 - 1 / periods).clip(max=self.peaks[site].threshold)
            floods = np.where(np.isnan(floods), gauged, floods)
        return floods

    def bounded(self, site: str, periods: np.ndarray, confidence: float, normal: np.ndarray) -> np.ndarray:
        """(estimate, lower, upper) x periods."""
        fit, place = self.fit_of(site)
        bounds = central_interval(fit.draws(place, periods, normal), confidence)
        if (under := np.isnan(fit.floods(place, periods))).any():
            # The chance under an order statistic has a beta distribution, whatever the floods' own.
            years, tails = (
                len(self._floods[site].years) + 1,
                np.array([[1 - confidence], [1 + confidence]]) / 2,
            )
            chances = betaincinv(years * (1 - 1 / periods), years / periods, tails)
            bounds = np.where(under, self._gauged(site, chances), bounds)
        return around(self.floods(site, periods), bounds)

    def _gauged(self, site: str, probability: np.ndarray) -> np.ndarray:
        return np.quantile(self._floods[site].maxima, probability, method="weibull").clip(0)


def _too_few(peaks: Exceedances) -> str:
    if len(peaks.excesses) < LEAST_SITE_PEAKS:
        return (
            f"it has {len(peaks.excesses)} independent peaks over its threshold, and {LEAST_SITE_PEAKS} are "
            "needed. If the series seldom falls far, as with water levels, set threshold.trough to 1"
        )
    if len(np.unique(peaks.excesses)) < _LEAST_DISTINCT:
        return f"its peaks over the threshold have fewer than {_LEAST_DISTINCT} distinct values"
    return ""
