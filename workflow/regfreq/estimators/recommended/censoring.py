"""Gauged peaks that are only limits, such as those with USGS code 4 or 8.

Each is replaced by a value that the site's own curve expects beyond its limit, and the curve is fitted
again, until both settle: the idea of the expected moments algorithm (Cohn, Lane and Baier 1997).
"""

import numpy as np

from regfreq.estimators.shared.gev import LARGEST_L_CV, GevArray, gumbel_variate
from regfreq.lmoments import lmoment_weights
from regfreq.simulation.streams import stream

LEAST_EXACT = 5  # with fewer exact peaks, nothing says how far beyond its limit a peak lay
_ROUNDS, _IMPUTATIONS = 200, 200
_SETTLED = 1e-4
_NETWORK_SKEW_YEARS = 40  # the weight of the network's t3 against the site's own


def completed(lower: np.ndarray, upper: np.ndarray, network_skew: float) -> tuple[np.ndarray, np.ndarray]:
    """One site's peaks, and the covariance that not knowing them adds to (log l1, log t, t3)."""
    values, hidden = np.where(np.isinf(upper), lower, upper), lower < upper
    weights, own = lmoment_weights(len(values), 3), len(values) / (len(values) + _NETWORK_SKEW_YEARS)
    lower, upper, places = lower[hidden], upper[hidden], np.empty(hidden.sum())
    for kind in (np.isinf(upper), ~np.isinf(upper)):
        places[kind] = (np.arange(kind.sum()) + 0.5) / max(kind.sum(), 1)

    def between(places: np.ndarray) -> np.ndarray:
        l1, l2, l3 = np.sort(values) @ weights
        skew = own * l3 / l2 + (1 - own) * network_skew
        curve = GevArray.of(l1, np.minimum(l2 / l1, LARGEST_L_CV), np.array(skew))
        first, last = 1 - curve.exceedance(lower), 1 - curve.exceedance(upper)
        found = curve.at(gumbel_variate((first + (last - first) * places).clip(1e-9, 1 - 1e-9)))
        return found.clip(np.where(lower > 0, lower, upper / 1000), upper)

    for _ in range(_ROUNDS):
        before, values[hidden] = values[hidden], between(places)
        if np.abs(values[hidden] - before).max() < _SETTLED * values.mean():
            break
    records = np.tile(values, (_IMPUTATIONS, 1))
    records[:, hidden] = between(stream(0, "censored peaks").random((_IMPUTATIONS, len(places))))
    l1, l2, l3 = (np.sort(records) @ weights).T
    # The curve that fills them in is itself less certain for each peak that is hidden.
    return values, np.cov([np.log(l1), np.log(l2 / l1), l3 / l2]) / (1 - hidden.mean())
