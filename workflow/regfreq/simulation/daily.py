"""Made-up daily flows of a region, whose true design floods are known.

Storms and snowmelt run through catchments that wet up, drain at two speeds and may run dry. But for the
climate `pareto`, no distribution that an estimator fits is put in. The truth is counted from a long run.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import exprel, log_ndtr

from regfreq.errors import InputError
from regfreq.simulation.network import LAST_YEAR
from regfreq.simulation.streams import stream

_DAYS = 365
_YEARS_A_BLOCK = 1000
_SLOW_SHARE, _SLOW_DAYS = 0.35, 40
_WET_YEARS = 0.15  # standard deviation of the log of a year's storminess
_GAP_CHANCE, _LONGEST_GAP = 0.1, 30  # in each year, and in days


@dataclass(frozen=True)
class Climate:
    storms: float  # a year
    seasonality: float  # 0 spreads them evenly
    tail: float  # a storm's depth is an exponential variate to this power: a Weibull
    soaking: float  # the depth of which half runs off
    pareto: bool = False  # depths are generalized Pareto instead, with xi = tail - 1
    melt: float = 0.0  # the depth of a usual spring's snow
    springs: float = 0.1  # daily flow from deep ground
    loss: float = 0.0  # daily flow that the bed takes up


CLIMATES = {
    "temperate": Climate(storms=60, seasonality=0.5, tail=1.1, soaking=1),
    "stormy": Climate(storms=30, seasonality=1.0, tail=1.35, soaking=4),
    "snowy": Climate(storms=40, seasonality=0.5, tail=1.1, soaking=2, melt=25),
    "arid": Climate(storms=10, seasonality=1.5, tail=1.25, soaking=6, springs=0, loss=0.04),
    "pareto": Climate(storms=8, seasonality=0.5, tail=1.15, soaking=0, pareto=True),
}


@dataclass(frozen=True)
class _Weather:
    """What the sites share."""

    years: int
    days: np.ndarray  # of the storms
    storms: np.ndarray  # their normal scores
    snow: np.ndarray  # that of each year
    thaw: np.ndarray  # the day of each year's fastest melt

    @classmethod
    def of(cls, climate: Climate, years: int, rng: np.random.Generator) -> "_Weather":
        counts = rng.poisson(climate.storms * rng.lognormal(0, _WET_YEARS, years))
        season = (rng.vonmises(0, climate.seasonality, counts.sum()) / (2 * np.pi) + 0.5) * _DAYS
        days = np.repeat(np.arange(years), counts) * _DAYS + season.astype(int) % _DAYS
        thaw = rng.normal(120, 10, years)
        return cls(years, days, rng.standard_normal(len(days)), rng.standard_normal(years), thaw)


class DailyRegion:
    """Catchments of one climate. `spread` is the standard deviation of the logs of their traits.

    `correlation` is that of a storm's depths at two sites, as normal scores.
    """

    def __init__(
        self,
        sites: int = 15,
        climate: str = "temperate",
        *,
        spread: float = 0.3,
        correlation: float = 0.6,
        seed: int = 1,
    ) -> None:
        if climate not in CLIMATES:
            raise InputError(f"unknown climate '{climate}': use one of {', '.join(CLIMATES)}.")
        if sites < 1 or spread < 0 or not 0 <= correlation <= 1:
            raise InputError("a region needs a site, a spread of at least 0 and a correlation from 0 to 1.")
        self._climate, self._correlation, self._seed = CLIMATES[climate], correlation, seed
        rng = stream(seed, "catchments", climate)
        self.site_ids = [f"SIM{number + 1:03}" for number in range(sites)]
        self._size = rng.lognormal(np.log(50), 0.8, sites)
        self._traits = rng.lognormal(0, spread, (sites, 6))

    def records(self, years: tuple[int, int] = (15, 25), sample: int = 0) -> pd.DataFrame:
        """`site_id, date, value`, to three figures and with short gaps. Each `sample` has its own weather."""
        rng, span = stream(self._seed, "daily records", sample), years[1] + 1  # a year fills the stores
        weather = _Weather.of(self._climate, span, rng)
        calendar = (np.arange(LAST_YEAR - span, LAST_YEAR) + 1 - 1970).astype("datetime64[Y]")
        dates = calendar.astype("datetime64[D]")[:, None] + np.arange(_DAYS)  # a leap year lacks its last day
        tables = []
        for site, name in enumerate(self.site_ids):
            gap = np.arange(_DAYS) - rng.integers(_DAYS, size=(span, 1))
            lengths = rng.integers(_LONGEST_GAP, size=(span, 1)) * (rng.random((span, 1)) < _GAP_CHANCE)
            gauged = (gap < 0) | (gap >= lengths)
            gauged[: span - rng.integers(years[0], years[1] + 1)] = False
            flows = self._flows(site, weather, rng)[gauged]
            unit = 10 ** (2 - np.floor(np.log10(flows.clip(0.1))))
            tables.append(
                pd.DataFrame({"site_id": name, "date": dates[gauged], "value": (flows * unit).round() / unit})
            )
        return pd.concat(tables, ignore_index=True)

    def truth(self, return_periods: Sequence[float], years: int = 20_000) -> pd.DataFrame:
        """`site_id, return_period, quantile`, from the annual maxima of at least so many years."""
        rng, maxima = stream(self._seed, "daily truth"), []
        for _ in range(-(-years // _YEARS_A_BLOCK)):
            weather = _Weather.of(self._climate, _YEARS_A_BLOCK + 1, rng)
            maxima.append(
                [self._flows(site, weather, rng)[1:].max(axis=1) for site in range(len(self._size))]
            )
        quantiles = np.quantile(np.hstack(maxima), 1 - 1 / np.array(return_periods, float), axis=1)
        keys = pd.MultiIndex.from_product([self.site_ids, return_periods], names=["site_id", "return_period"])
        return keys.to_frame(index=False).assign(quantile=quantiles.T.ravel())

    def _flows(self, site: int, weather: _Weather, rng: np.random.Generator) -> np.ndarray:
        """Years x days."""
        climate, (tail, soaking, draining, melt, loss, springs) = self._climate, self._traits[site]
        depth = -log_ndtr(self._local(weather.storms, rng))
        if climate.pareto:
            depth *= exprel((climate.tail - 1) * tail * depth)
        else:
            depth **= climate.tail * tail**0.4
        wetness = rng.lognormal(0, 0.4, len(depth))
        runoff = depth**2 / (depth + climate.soaking * soaking / wetness)
        water = np.bincount(weather.days, runoff, weather.years * _DAYS).reshape(-1, _DAYS)
        if climate.melt:
            snow = climate.melt * melt * np.exp(0.3 * self._local(weather.snow, rng))
            width = rng.lognormal(np.log(5), 0.25, weather.years)[:, None]
            spring = np.arange(60, 180)
            pulse = np.exp(-(((spring - weather.thaw[:, None]) / width) ** 2) / 2) / np.sqrt(2 * np.pi)
            water[:, spring] += snow[:, None] * pulse / width
        quick, slow = np.exp(-1 / np.array([2.5 * draining, _SLOW_DAYS]))
        shares = np.array([(1 - _SLOW_SHARE) * (1 - quick), _SLOW_SHARE * (1 - slow)])
        # Two linear stores side by side, as one filter.
        flows = lfilter([shares.sum(), -shares @ [slow, quick]], np.poly([quick, slow]), water.ravel())
        return self._size[site] * (flows + climate.springs * springs**3 - climate.loss * loss).clip(
            0
        ).reshape(-1, _DAYS)

    def _local(self, shared: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        own = rng.standard_normal(len(shared))
        return np.sqrt(self._correlation) * shared + np.sqrt(1 - self._correlation) * own
