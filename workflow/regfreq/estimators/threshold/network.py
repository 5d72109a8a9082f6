"""Every site's floods at one rate of peaks, each from the fit of its region or pooling group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betaincinv

from regfreq.estimators.shared.intervals import around, central_interval
from regfreq.estimators.shared.zeros import flows, wet_probability, zero_share_draws
from regfreq.estimators.threshold.exceedances import Exceedances, Floods
from regfreq.estimators.threshold.pareto import Profile
from regfreq.estimators.threshold.region import NORMALS, RegionFit
from regfreq.simulation.streams import stream

LEAST_SITE_PEAKS, LEAST_REGION_PEAKS = 5, 15
_LEAST_DISTINCT = 3


@dataclass(frozen=True)
class Group:
    members: Sequence[str]
    targets: Sequence[str]  # those that take their floods from it: all of a region, one of a pooling group


@dataclass(frozen=True)
class Bounding:
    confidence: float
    nsim: int
    seed: int

    @cached_property
    def normal(self) -> np.ndarray:
        """The same for every site and threshold, so that their bounds differ by their data alone."""
        return stream(self.seed, "threshold").standard_normal((NORMALS, self.nsim))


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
        gauged = self._gauged(site, 1 - 1 / periods).clip(max=self.peaks[site].threshold)
        fitted = self.fitted(site, periods)
        return np.where(np.isnan(fitted), gauged, fitted)

    def fitted(self, site: str, periods: np.ndarray) -> np.ndarray:
        """NaN where the fit or the annual maxima put the flood under the threshold."""
        (fit, place), maxima = self.fit_of(site), self._floods[site].maxima
        wet = wet_probability(periods, self.dry_years(site) / len(maxima))
        reached = np.mean(maxima > self.peaks[site].threshold) > 1 / periods
        return np.where(reached, fit.floods(place, 1 / (1 - wet)), np.nan)

    def bounded(self, site: str, periods: np.ndarray, bounding: Bounding) -> np.ndarray:
        """(estimate, lower, upper) x periods."""
        (fit, place), years, dry = self.fit_of(site), len(self._floods[site].years), self.dry_years(site)
        shares = zero_share_draws(years - dry, dry, bounding.nsim, stream(bounding.seed, "dry years"))
        wet = wet_probability(periods[:, None], shares)
        draws = flows(fit.draws(place, 1 / (1 - wet), bounding.normal), wet)
        # The chance under an order statistic has a beta distribution, whatever the floods' own.
        tails = (1 + bounding.confidence * np.array([[-1], [1]])) / 2
        gauged = self._gauged(site, betaincinv((years + 1) * (1 - 1 / periods), (years + 1) / periods, tails))
        bounds = np.where(
            np.isnan(self.fitted(site, periods)), gauged, central_interval(draws, bounding.confidence)
        )
        return around(self.floods(site, periods), bounds)

    def dry_years(self, site: str) -> int:
        return int(np.sum(self._floods[site].maxima <= 0))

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
