"""At-site L-moments of a network, and which sites can be pooled."""

import numpy as np
import pandas as pd

from regfreq.simulation.moments import Estimator

MOMENTS = ["l1", "l2", "t", "t3", "t4", "t5"]
_COLUMNS = ["site_id", "n", "n_zero", *MOMENTS, "median", "minimum", "maximum", "distinct", "reason"]


def unusable(values: np.ndarray, min_years: int) -> str:
    """Why a record cannot be analysed, or ''."""
    if len(values) < min_years:
        return f"record too short: {len(values)} years, and screening.min_years is {min_years}"
    if values.min() == values.max():
        return f"no spread: every value is {values[0]:g}"
    if values.min() < 0:
        return f"negative values (down to {values.min():g}): index-flood pooling needs a positive variable"
    return ""


def summarize_sites(records: pd.DataFrame, estimator: Estimator, mixed_zeros: bool) -> pd.DataFrame:
    """One row per site of `site_id, year, value`; `reason` says why a site has no L-moments.

    With `mixed_zeros` the L-moments are those of the years with flow, and `n_zero` counts the others.
    """
    rows = [
        _summary(str(site), np.sort(values.to_numpy(float)), estimator, mixed_zeros)
        for site, values in records.groupby("site_id")["value"]
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def wet_matrix(records: pd.DataFrame, sites: pd.DataFrame) -> np.ndarray:
    """Years x sites of the values behind the L-moments in `sites`, with NaN elsewhere."""
    column = pd.Index(sites["site_id"]).get_indexer(records["site_id"])
    values = records["value"].to_numpy(float)
    kept = (column >= 0) & ((values > 0) | (sites["n_zero"].to_numpy()[column] == 0))
    years, row = np.unique(records["year"].to_numpy()[kept], return_inverse=True)
    matrix = np.full((len(years), len(sites)), np.nan)
    matrix[row, column[kept]] = values[kept]
    return matrix


def seasonality(records: pd.DataFrame) -> pd.DataFrame:
    """The mean of each site's flood dates as points on the unit circle (Burn 1997)."""
    dates = records["date"].dt
    angle = 2 * np.pi * dates.day_of_year / (365 + dates.is_leap_year)
    points = pd.DataFrame({"season_x": np.cos(angle), "season_y": np.sin(angle)}, dtype=float)
    return points.groupby(records["site_id"]).mean()


def _summary(site: str, ordered: np.ndarray, estimator: Estimator, mixed_zeros: bool) -> dict[str, object]:
    fitted = ordered[ordered > 0] if mixed_zeros else ordered
    row = {"site_id": site, "n": len(ordered), "n_zero": len(ordered) - len(fitted)}
    least = 5 + sum(estimator.trim)
    if len(fitted) < least:
        counted = "non-zero values" if row["n_zero"] else "values"
        return row | {"reason": f"no at-site fit: {counted}: {len(fitted)}, and the L-moments need {least}"}
    l1, l2, *higher = fitted @ estimator.weights(len(fitted), 5)
    if l2 <= 1e-9 * l1 or l1 <= 0:
        return row | {"reason": "no spread among the values that are fitted"}
    return row | {
        **dict(zip(MOMENTS, [l1, l2, l2 / l1, *(np.array(higher) / l2)], strict=True)),
        "median": np.median(fitted),
        "minimum": fitted[0],
        "maximum": fitted[-1],
        "distinct": np.count_nonzero(np.diff(fitted)) + 1,
        "reason": "",
    }
