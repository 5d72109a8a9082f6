"""By site, the tables that only some studies have. A column becomes a list."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.report.page.plain import by_site
from regfreq.report.view import View

# Each is sent under its table's name.
_COLUMNS = {
    "changing_floods": "year quantile lower upper extrapolated risk",
    "change_slopes": "per percent lower upper",
    "peaks": "date value",
    "hydrographs": "first_day last_day low high",
    "threshold_sites": "peaks threshold rate k discordancy",
    "threshold_sensitivity": "peaks_per_year chosen threshold return_period quantile lower upper",
    "bulletin_17c": "gauged_peaks historical_peaks low_outliers low_outlier_threshold mean sd skew "
    "station_skew regional_skew attention",
    "ungauged_gauges": "gauge weight",
}
_DATES = ("date", "first_day", "last_day")


def option_payload(results: View) -> dict[str, dict[str, Any]]:
    found = {}
    for name in (name for name in _COLUMNS if name in results):
        table = results[name][["site_id", *_COLUMNS[name].split()]]
        days = {column: _days(table[column]) for column in _DATES if column in table}
        said = {"attention": table["attention"].map(results.words.say)} if "attention" in table else {}
        found[name] = by_site(table.assign(**days, **said))
    return found


def _days(dates: pd.Series) -> np.ndarray:
    """Since 1970."""
    return np.asarray(dates, "datetime64[s]").astype("datetime64[D]").astype(int)
