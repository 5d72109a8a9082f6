"""From a list of historical floods to each site's threshold and the years for which it holds."""

import numpy as np
import pandas as pd

from regfreq.errors import InputError

COLUMNS = ["site_id", "year", "value", "threshold", "historical_years", "gauged", "used"]


def history_periods(history: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """From `site_id, year, value, used` and optionally `threshold, start_year, end_year`.

    Unless they are given, the threshold is the smallest listed flood, and the period runs from the earliest
    one to the start of the gauged record, or to the latest flood if that is later. `gauged` marks a listed
    flood that is in the record already: it is then known to be the largest of the period, and is not counted
    twice.
    """
    history = history.reindex(
        columns=["site_id", "year", "value", "threshold", "start_year", "end_year", "used"]
    )
    gauged_years = records[records["site_id"].isin(history["site_id"])].groupby("site_id")["year"].unique()
    sites = [
        _site(floods, gauged_years.get(site, np.array([], int)))
        for site, floods in history.groupby("site_id")
    ]
    table = pd.concat(sites, ignore_index=True) if sites else pd.DataFrame(columns=COLUMNS)
    numbers = dict.fromkeys(["year", "value", "threshold", "historical_years"], float)
    return table[COLUMNS].astype({"site_id": str, "gauged": bool, "used": bool} | numbers)


def _site(floods: pd.DataFrame, gauged_years: np.ndarray) -> pd.DataFrame:
    def stated(column: str, otherwise: float) -> float:
        values = floods[column].dropna().unique()
        if len(values) > 1:
            raise InputError(
                f"historical.path: site {floods['site_id'].iloc[0]} has more than one {column}. "
                "Give each site one period, with the highest threshold that holds throughout."
            )
        return float(values[0]) if len(values) else otherwise

    threshold = stated("threshold", floods["value"].min())
    if floods["value"].min() < threshold:
        raise InputError(
            f"historical.path: site {floods['site_id'].iloc[0]} has a flood of {floods['value'].min():g}, "
            f"under its threshold of {threshold:g}. Lower the threshold or leave the flood out."
        )
    before_gauge = gauged_years.min() - 1 if len(gauged_years) else -np.inf
    start, end = (
        stated("start_year", floods["year"].min()),
        stated("end_year", max(floods["year"].max(), before_gauge)),
    )
    years = np.setdiff1d(np.union1d(np.arange(start, end + 1), floods["year"].dropna()), gauged_years)
    return floods.sort_values("year").assign(
        threshold=threshold,
        historical_years=len(years),
        gauged=floods["year"].isin(gauged_years),
        used=floods["used"] & (threshold > 0) & (len(years) > 0),
    )
