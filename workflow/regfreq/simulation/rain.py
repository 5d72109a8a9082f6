"""A made-up network of rain gauges whose true depths are known."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr

from regfreq.distributions import from_lmoments
from regfreq.simulation.network import LAST_YEAR, SimulatedNetwork
from regfreq.simulation.streams import stream

_DAY = 1440
_L_CV, _L_SKEWNESS = 0.18, 0.2
_CORRELATION = 0.2  # between the storms of any two gauges
_REACH = 0.6  # a storm counts at other durations than its own by this power of their ratio


def simulate_rain(
    sites: int = 30,
    minutes: Sequence[float] = (10, 30, 60, 360, 1440, 2880),
    *,
    daily: int = 10,
    years: tuple[int, int] = (15, 45),
    return_periods: Sequence[float] = (2, 10, 100),
    seed: int = 1,
) -> SimulatedNetwork:
    """Records of `site_id, year, duration, value` in mm, and the true `quantile` at every duration.

    The last `daily` gauges are read once a day. Hills get more rain, and more so over long durations. A
    year's depth is that of the largest of its storms, of which there is one for each duration, so it is
    exactly GEV (a max-linear model).
    """
    rng, durations = stream(seed, "rain"), np.array(minutes, float)
    east, north = rng.random((2, sites))
    height = (200 + 900 * east * north + rng.uniform(0, 300, sites)).round()
    ids = np.array([f"RAIN{number:02}" for number in range(1, sites + 1)], object)
    place = {"lon": (-30 + 1.4 * east).round(4), "lat": (40 + north).round(4), "elevation": height}
    hourly = 18 * np.exp(0.2 * north + rng.normal(0, 0.06, sites))
    power = 0.32 + height / 15_000 + rng.normal(0, 0.015, sites)
    means = hourly[:, None] * (durations / 60) ** power[:, None]

    shared, own = (rng.standard_normal((count, years[1], 1, len(durations))) for count in (1, sites))
    storms = -1 / np.log(ndtr(np.sqrt(_CORRELATION) * shared + np.sqrt(1 - _CORRELATION) * own))
    reach = np.exp(-_REACH * np.abs(np.log(durations[:, None] / durations)))
    largest = (storms * reach / reach.sum(axis=1, keepdims=True)).max(axis=-1)
    growth = from_lmoments("gev", [1, _L_CV, _L_SKEWNESS])
    depths = means[:, None] * growth.ppf(np.exp(-1 / largest))

    is_open = np.arange(years[1])[::-1] < rng.integers(years[0], years[1] + 1, (sites, 1))
    is_read = (np.arange(sites)[:, None] < sites - daily) | (durations >= _DAY)
    site, year, duration = np.nonzero(is_open[..., None] & is_read[:, None])
    records = pd.DataFrame({
        "site_id": ids[site],
        "year": LAST_YEAR - years[1] + 1 + year,
        "duration": durations[duration],
        "value": depths[site, year, duration].round(1),
    })  # fmt: skip
    keys = pd.MultiIndex.from_product([ids, durations, return_periods])
    quantiles = means[..., None] * growth.ppf(1 - 1 / np.array(return_periods, float))
    truth = keys.to_frame(False, ["site_id", "duration", "return_period"]).assign(quantile=quantiles.ravel())
    return SimulatedNetwork(records, pd.DataFrame({"site_id": ids, **place}), truth)
