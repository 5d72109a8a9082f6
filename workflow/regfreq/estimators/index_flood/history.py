"""What historical floods do to the index floods of a region's sites."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from regfreq.distributions import Distribution
from regfreq.errors import FitError
from regfreq.history.likelihood import informed_scale

_LEAST_SHARE = 0.951  # a flood above the whole record is no ground for a much lower design flood


def with_history(
    curve: Distribution,
    scale: float,
    sample: Mapping[str, float],
    members: pd.DataFrame,
    records: pd.DataFrame,
    history: pd.DataFrame,
) -> dict[str, dict[str, Any]]:
    """For each site with a history: why it could not be used, or what it made of the `sample` index flood."""
    outcomes: dict[str, dict[str, Any]] = {}
    n_zero = members.set_index("site_id")["n_zero"]
    for site, floods in history.groupby("site_id"):
        gauged = records.loc[records["site_id"] == site, "value"].to_numpy()
        wet, threshold = gauged[gauged > 0] if n_zero[site] else gauged, floods["threshold"].iloc[0]
        old = floods.loc[~floods["gauged"] & floods["year"].notna(), "value"].to_numpy()
        years = max(len(old), round(floods["historical_years"].iloc[0] * len(wet) / len(gauged)))
        own = sample[site] / scale
        try:
            informed = scale * informed_scale(curve, wet, old, threshold, years, own)
        except FitError as error:
            outcomes[site] = {"reason": str(error)}
            continue
        if len(old) and np.fmax(old, threshold).max() > wet.max():
            informed = max(informed, _LEAST_SHARE * sample[site])
        # The likelihood differs from the sample mean even with no history, so both steps are shown.
        outcomes[site] = {
            "reason": "",
            "index_from_sample": sample[site],
            "index_by_likelihood": scale * informed_scale(curve, wet, [], threshold, 0, own),
            "index_with_history": informed,
        }
    return outcomes
