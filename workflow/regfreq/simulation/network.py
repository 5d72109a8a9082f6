"""A made-up gauge network whose true design floods are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from regfreq.distributions import batch_quantiles
from regfreq.errors import InputError
from regfreq.simulation.streams import stream

LAST_YEAR = 2024
# L-CV, L-skewness, mean annual precipitation in mm and usual day of the flood. Regions take these in turn.
_CLIMATES = ((0.15, 0.10, 1500, 130), (0.24, 0.20, 950, 20), (0.35, 0.28, 600, 230))
_TREND = 0.022  # yearly growth of the index flood
_DISCORDANT_L_CV = 2.6  # times the region's
_GAP_CHANCE = 0.3
_MEMORY = 10  # years, of the flood-rich and flood-poor decades


@dataclass(frozen=True)
class SimulatedNetwork:
    records: pd.DataFrame  # site_id, year, date, value
    sites: pd.DataFrame  # site_id, name, lon, lat, area, map
    truth: pd.DataFrame  # site_id, region, feature, l1, t, t3, return_period, quantile


def simulate_network(
    sites: int = 60,
    regions: int | None = None,
    *,
    years: tuple[int, int] = (30, 70),
    correlation: float = 0.4,
    spread: float = 0.0,
    skew_spread: float = 0.0,
    distribution: str = "gev",
    trends: int = 0,
    discordant: int = 0,
    regional_trend: float = 0.0,
    decades: float = 0.0,
    gaps: bool = True,
    return_periods: Sequence[float] = (2, 5, 10, 20, 50, 100, 200, 500, 1000),
    seed: int = 1,
) -> SimulatedNetwork:
    """Regions of about 20 sites, unless their number is given, that differ in climate and lie apart.

    `correlation` holds between the sites of one region. `spread` and `skew_spread` are the standard
    deviations of log L-CV and of L-skewness among them. `regional_trend` is the percentage by which every
    site's floods grow in a decade. `decades` is the standard deviation of slow swings in their logarithms,
    which the sites of a region share. The truth is that of the last year, without the swings.
    """
    regions = regions or max(1, round(sites / 20))
    if not (1 <= regions <= sites and trends + discordant <= sites and 5 <= years[0] <= years[1] <= 1000):
        raise InputError(
            "each region, trend and discordant site needs a site, and records of 5 to 1000 years."
        )
    if not 0 <= correlation < 1 or min(spread, skew_spread, trends, discordant) < 0:
        raise InputError("correlation must be from 0 to under 1, and spreads and counts at least 0.")
    if not (-50 <= regional_trend <= 100 and 0 <= decades <= 1):
        raise InputError("the regional trend must be from -50 to 100% a decade, and decades from 0 to 1.")
    rng = stream(seed, "network")
    region = np.arange(sites) * regions // sites
    t, t3, rain, day = np.array(_CLIMATES)[region % len(_CLIMATES)].T
    facts = _facts(region, rain, rng)
    feature = np.full(sites, "", dtype=object)
    feature[rng.permutation(sites)[: trends + discordant]] = ["trend"] * trends + ["discordant"] * discordant

    l1 = (
        0.9
        * facts["area"].to_numpy() ** 0.8
        * (facts["map"].to_numpy() / 1000) ** 1.2
        * rng.lognormal(0, 0.15, sites)
    )
    t = t * rng.lognormal(0, spread, sites)
    t = np.where(feature == "discordant", np.where(t < 0.2, t * _DISCORDANT_L_CV, t / _DISCORDANT_L_CV), t)
    t3 = np.where((feature == "discordant") & (t > 0.3), 0.4, rng.normal(t3, skew_spread))
    lmoments = np.column_stack([l1, l1 * t, t3])
    quantiles = batch_quantiles(distribution, lmoments, 1 - 1 / np.array(return_periods, float))

    shared = rng.standard_normal((regions, years[1]))[region]
    scores = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * rng.standard_normal(shared.shape)
    calendar = np.arange(LAST_YEAR - years[1], LAST_YEAR) + 1
    values = batch_quantiles(distribution, lmoments, ndtr(scores)).clip(0)
    if np.isnan(values).any():
        raise InputError(
            f"no {distribution} has the L-moments of every site: choose another, or a smaller spread."
        )
    values[feature == "trend"] *= np.exp(_TREND * (calendar - LAST_YEAR))
    values *= (1 + regional_trend / 100) ** ((calendar - LAST_YEAR) / 10)
    values *= np.exp(decades * _swings(regions, years[1], stream(seed, "decades")))[region]
    row, column = np.nonzero(
        _gauged(
            np.where(feature == "", rng.integers(years[0], years[1] + 1, sites), years[1]),
            years[1],
            gaps,
            rng,
        )
    )
    days = (day[row] + rng.normal(0, 25, len(row))).astype(int) % 365
    ids = facts["site_id"].to_numpy()
    records = pd.DataFrame({
        "site_id": ids[row],
        "year": calendar[column],
        "date": (calendar[column] - 1970).astype("datetime64[Y]") + days.astype("timedelta64[D]"),
        "value": values[row, column],
    })  # fmt: skip
    truth = pd.DataFrame(
        {"site_id": ids, "region": region + 1, "feature": feature, "l1": l1, "t": t, "t3": t3}
    )
    truth = truth.loc[truth.index.repeat(len(return_periods))].reset_index(drop=True)
    return SimulatedNetwork(
        records, facts, truth.assign(return_period=np.tile(return_periods, sites), quantile=quantiles.ravel())
    )


def _facts(region: np.ndarray, rain: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    sites, across = len(region), int(np.ceil(np.sqrt(region.max() + 1)))
    east = region % across + region // across % 2 / 2  # odd rows are staggered
    step = min(1.5, 40 / across)
    numbers = [f"{number:0{max(3, len(str(sites)))}}" for number in range(1, sites + 1)]
    return pd.DataFrame({
        "site_id": [f"SIM{number}" for number in numbers],
        "name": [f"Simulated gauge {int(number)}" for number in numbers],
        "lon": (-30 + 1.4 * step * (east + rng.uniform(0, 0.75, sites))).round(4),
        "lat": (40 + step * (region // across + rng.uniform(0, 0.75, sites))).round(4),
        "area": rng.lognormal(np.log(300) + np.log(1000 / rain), 0.8).round(1),
        "map": (rain * rng.lognormal(0, 0.07, sites)).round(),
    })  # fmt: skip


def _swings(regions: int, span: int, rng: np.random.Generator) -> np.ndarray:
    """Regions x years, autoregressive with variance 1. Half of it is common to all regions."""
    swings, kept = rng.standard_normal((1 + regions, span)), np.exp(-1 / _MEMORY)
    for year in range(1, span):
        swings[:, year] = kept * swings[:, year - 1] + np.sqrt(1 - kept**2) * swings[:, year]
    return (swings[0] + swings[1:]) / np.sqrt(2)


def _gauged(lengths: np.ndarray, span: int, gaps: bool, rng: np.random.Generator) -> np.ndarray:
    """Sites x years. Records run to the last year, and some have one break."""
    sites = len(lengths)
    gap = np.minimum(rng.integers(1, 7, sites) * (rng.random(sites) < _GAP_CHANCE * gaps), span - lengths)[
        :, None
    ]
    age, start = np.arange(span)[::-1], rng.integers(1, lengths)[:, None]
    return (age < lengths[:, None] + gap) & ~((age >= start) & (age < start + gap))
