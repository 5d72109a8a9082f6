"""Years of zero flow at a site with no gauge: it is taken to run dry as often as its region's gauges."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from regfreq.distributions import Distribution
from regfreq.estimators.index_flood.growth import site_growth

_LEAST_SHARE = 0.01  # with fewer dry years, a site of the region most likely has none


def growth_with_dry_years(
    curve: Distribution,
    simulated: Mapping[str, Any],
    gauges: pd.DataFrame,
    periods: np.ndarray,
    confidence: float,
) -> tuple[float, np.ndarray]:
    """The share of dry years, and growth factors as (estimate, lower, upper) x periods.

    `simulated` is the curve's result in the step `growth`, and `gauges` has `n, n_zero`. The bounds also take
    in the shares that single gauges have, with the mean of all years held fixed.
    """
    wet = np.array(simulated["any_site"])
    share = float(gauges["n_zero"].sum() / max(gauges["n"].sum(), 1))
    if share < _LEAST_SHARE:
        return 0.0, wet
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    shares = np.append(share, np.quantile(gauges["n_zero"] / gauges["n"], tails))
    growth = site_growth(curve, shares, periods, median_index=False) / simulated["scale"]
    growth *= (1 - share) / (1 - shares[:, None])
    ratios = np.divide(wet[1:], wet[0], out=np.ones_like(wet[1:]), where=wet[0] > 0)
    lower, upper = (np.interp(np.log(periods * (1 - share)), np.log(periods), ratio) for ratio in ratios)
    return share, np.stack([growth[0], growth.min(axis=0) * lower, growth.max(axis=0) * upper])
