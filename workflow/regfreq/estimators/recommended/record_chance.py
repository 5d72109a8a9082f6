"""How probable each site's largest floods are under its own recommended curve."""

import numpy as np
from scipy.special import betainc

from regfreq.estimators.recommended.curves import PredictiveCurves
from regfreq.estimators.recommended.gauges import Gauges

_RANKS = np.array([1, 2, 4, 8])


def record_chance(curves: PredictiveCurves, gauges: Gauges) -> np.ndarray:
    """Small where the record has more large floods than the curve allows; NaN with no record.

    For the largest flood and the second, fourth and eighth, it finds the binomial chance of so many as large.
    The result is the least of the four. That the curve was fitted to the same record more than makes up
    for taking the least.
    """
    if not len(gauges.values):
        return np.full(len(gauges.sites), np.nan)
    ranks = _RANKS[len(gauges.values) >= _RANKS]
    largest = np.nan_to_num(-np.sort(-gauges.values, axis=0)[ranks - 1].T)
    years = np.repeat(gauges.sites[["n"]].to_numpy(), len(ranks), axis=1)
    for row, history in gauges.histories.items():
        if history.lower.max(initial=0) > largest[row, 0]:
            largest[row, 0], years[row, 0] = history.lower.max(), years[row, 0] + history.years
    chances = betainc(ranks, (years - ranks + 1).clip(1), curves.exceedance(largest))
    return np.where(largest > 0, chances, 1).min(axis=1)
