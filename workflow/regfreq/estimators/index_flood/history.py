"""What historical floods do to the index floods of a region's sites."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from regfreq.distributions import Distribution
from regfreq.errors import FitError
from regfreq.history.likelihood import index_flood_with_history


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
        try:
            # The likelihood differs from the sample mean even with no history, so both steps are shown.
            outcomes[site] = {
                "reason": "",
                "index_from_sample": sample[site],
                "index_by_likelihood": scale * index_flood_with_history(curve, wet, [], threshold, 0),
                "index_with_history": scale * index_flood_with_history(curve, wet, old, threshold, years),
            }
        except FitError as error:
            outcomes[site] = {"reason": str(error)}
    return outcomes
