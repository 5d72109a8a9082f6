"""The gauges on which each ungauged estimate rests most, for a reviewer."""

import numpy as np
import pandas as pd

from regfreq.estimators.ungauged.regression import IndexRegression
from regfreq.regions.features import Features

_MOST_GAUGES = 8


def heaviest_gauges(
    regression: IndexRegression, gauge_ids: pd.Series, site_ids: pd.Series, features: Features
) -> pd.DataFrame:
    """A site's log index flood is the gauges' own, each times its weight. The largest in size come first."""
    count = min(_MOST_GAUGES, len(gauge_ids))
    gauges, weights = np.empty((len(site_ids), count), int), np.empty((len(site_ids), count))
    for sites, rows, every in regression.weights(features) if len(site_ids) else ():
        first = np.argsort(-np.abs(every), axis=1, kind="stable")[:, :count]
        gauges[sites], weights[sites] = rows[first], np.take_along_axis(every, first, axis=1)
    ids = {"site_id": site_ids.to_numpy().repeat(count), "gauge": gauge_ids.to_numpy()[gauges.ravel()]}
    return pd.DataFrame(ids, dtype=str).assign(weight=weights.ravel())
