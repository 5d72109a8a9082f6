"""The scores on held-out years and sites, laid out for the page."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.estimators.ungauged.floods import leave_one_out_scores
from regfreq.report.view import View


def own_score(results: View) -> pd.Series:
    """That of the index-flood GEV, with regions formed the way this study forms them."""
    settings, table = results.config.regions, results.rows("validation", "method", "index_flood_gev")
    own = table[table["regions"] == ("refined" if settings.refine else settings.method)]
    # Without features or a site table, every method comes down to one region.
    return (own if len(own) else table[table["regions"] == "single"]).iloc[0]


def scores(results: View) -> dict[str, Any]:
    table, left_out = results["validation"], results["validation_ungauged"]
    table = table.assign(ratio_se=table["exceedance_se"] * table["return_period"])
    skill_bars, skill_target = _bars(table["skill"], table["skill_se"], 0)
    ratio_bars, ratio_target = _bars(table["exceedance_ratio"], table["ratio_se"], 1)
    table = table.assign(skill_bar=skill_bars, ratio_bar=ratio_bars)
    return {
        "groups": {
            regions: list(rows.itertuples()) for regions, rows in table.groupby("regions", sort=False)
        },
        "own": own_score(results),
        "skill_target": skill_target,
        "ratio_target": ratio_target,
        "ungauged": leave_one_out_scores(left_out) if len(left_out) else None,
    }


def _bars(values: pd.Series, errors: pd.Series, target: float) -> tuple[list[list[float]], float]:
    """Each (low, value, high), and the target, in percent of a cell's width."""
    bars = np.nan_to_num(values.to_numpy(float)[:, None] + np.outer(errors.fillna(0), [-1, 0, 1]), nan=target)
    low, span = min(bars.min(), target), np.ptp(np.append(bars, target)) or 1
    return (4 + 92 * (bars - low) / span).round(1).tolist(), round(4 + 92 * (target - low) / span, 1)
