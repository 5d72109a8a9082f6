"""Leaves out records that cannot be used, and tests the rest for trend."""

import pandas as pd

from regfreq.config.analysis import ScreeningSettings
from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.gauges.summary import unusable
from regfreq.screening.trends import detrended, trend_tests
from regfreq.storage import layout
from regfreq.study.plan import Context, Products
from regfreq.study.site_status import in_use, leave_out, require_a_site, with_flag

_TREND_FLAGS = {"flag": "trend", "exclude": "trend", "detrend": "detrended"}


def screen(
    config: Config, context: Context, records: pd.DataFrame, given_lmoments: pd.DataFrame, facts: pd.DataFrame
) -> Products:
    settings = config.screening
    sites = _usable_sites(settings, facts, records, given_lmoments)
    series = records.loc[
        records["site_id"].isin(in_use(sites)["site_id"]), ["site_id", "year", "value", "date"]
    ]
    trends = trend_tests(series, settings.false_discovery_rate)
    trending = trends.loc[trends["flagged"], "site_id"]
    sites = with_flag(sites, _TREND_FLAGS[settings.trend], sites["site_id"].isin(trending))
    sites = with_flag(
        sites, "step_change", sites["site_id"].isin(trends.loc[trends["step_flagged"], "site_id"])
    )
    if settings.trend == "exclude":
        sites = leave_out(
            sites, pd.Series("trend: Mann-Kendall finds one, and screening.trend is exclude", trending)
        )
        require_a_site(sites)
        series = series[~series["site_id"].isin(trending)]
    if settings.trend == "detrend":
        for _, site in series[series["site_id"].isin(trending)].groupby("site_id"):
            series.loc[site.index, "value"] = detrended(
                site["year"].to_numpy(float), site["value"].to_numpy(float)
            )
    return {layout.SCREENED: sites, layout.SERIES: series, layout.TRENDS: trends}


def _usable_sites(
    settings: ScreeningSettings, facts: pd.DataFrame, records: pd.DataFrame, lmoments: pd.DataFrame
) -> pd.DataFrame:
    """`site_id, n, reason, flags` for every site."""
    if unknown := sorted(set(settings.exclude) - set(facts["site_id"])):
        raise InputError(f"screening.exclude: there is no site '{unknown[0]}'. Check its id.")
    if len(lmoments):
        n = lmoments.set_index("site_id")["n"]
        reasons = {
            row.site_id: _unusable_lmoments(row.n, row.l1, row.t, settings.min_years)
            for row in lmoments.itertuples()
        }
    else:
        values = records.groupby("site_id")["value"]
        n, reasons = (
            values.size(),
            {site: unusable(one.to_numpy(float), settings.min_years) for site, one in values},
        )
    sites = facts[["site_id"]].assign(n=facts["site_id"].map(n).fillna(0).astype(int), reason="", flags="")
    sites = leave_out(sites, pd.Series("listed in screening.exclude", sorted(set(settings.exclude))))
    sites = leave_out(sites, pd.Series(reasons))
    sites = leave_out(
        sites, pd.Series("no usable values in the records", sites.loc[sites["n"] == 0, "site_id"])
    )
    require_a_site(sites)
    return sites


def _unusable_lmoments(n: int, l1: float, t: float, min_years: int) -> str:
    if n < min_years:
        return f"record too short: {n} years, and screening.min_years is {min_years}"
    if l1 <= 0:
        return f"mean at or below zero ({l1:g}): index-flood pooling needs a positive variable"
    return "" if t > 0 else f"no spread: its L-CV is {t:g}"
