"""The tables that account for the input: values, sites, what was left out and what was assumed."""

import numpy as np
import pandas as pd

from regfreq.gauges.summary import MOMENTS
from regfreq.history.likelihood import plotting_positions
from regfreq.study.tables.findings import Findings

_SITES = [
    "site_id",
    "status",
    "reason",
    "region",
    "n",
    *MOMENTS,
    "discordancy",
    "discordant",
    "flags",
    "name",
]
_SITES += ["lon", "lat", "first_year", "last_year", "n_zero", "median", "missing_features", "suspect"]


def sites(found: Findings) -> pd.DataFrame:
    years = found.work["records"].groupby("site_id")["year"].agg(first_year="min", last_year="max")
    table = found.sites.merge(found.work["facts"][["site_id", "name", "lon", "lat"]]).join(
        years, on="site_id"
    )
    table = table.assign(status=np.where(table["reason"] == "", "used", "excluded"))[_SITES]
    for columns in found.parts("sites"):
        table = table.merge(columns, "left", "site_id")
    return table


def annual_maxima(found: Findings) -> pd.DataFrame:
    """As read. `analysed` is the value that was fitted, which differs only where a trend was removed."""
    analysed = found.work["series"][["site_id", "year", "value"]].rename(columns={"value": "analysed"})
    table = found.work["records"].merge(analysed, how="left")
    return table.assign(date=table["date"].dt.strftime("%Y-%m-%d"))[
        ["site_id", "year", "value", "date", "flags", "analysed"]
    ]


def set_aside(found: Findings) -> pd.DataFrame:
    """Rows that were not read as annual maxima, then sites that were left out, which have no line."""
    rows = found.work["set_aside"]
    whole = found.sites.loc[found.sites["reason"] != "", ["site_id", "reason"]]
    return pd.concat([rows, whole.assign(reason="site left out: " + whole["reason"])])[
        ["file", "line", "site_id", "reason"]
    ]


def historical(found: Findings) -> pd.DataFrame:
    """With each flood's plotting position, and whether it entered the index flood."""
    table, records = found.work["history"].copy(), found.work["records"]
    gauged = records[records["site_id"].isin(table["site_id"])].groupby("site_id")["value"].agg(list)
    table["probability"] = np.nan
    for site, floods in table[~table["gauged"] & table["year"].notna() & (table["threshold"] > 0)].groupby(
        "site_id"
    ):
        if site in gauged:
            threshold, years = floods[["threshold", "historical_years"]].iloc[0]
            table.loc[floods.index, "probability"] = plotting_positions(
                gauged[site], floods["value"], threshold, int(years)
            )[1]
    tried = found.history.reindex(table["site_id"]).set_axis(table.index)
    outcome = tried.pop("reason").astype(object).fillna("the site is left out or detrended")
    reason = table.pop("reason").where(lambda given: given != "", outcome)
    return table.assign(used=reason == "", reason=reason).join(tried)


def notes(found: Findings) -> pd.DataFrame:
    rows = [("input", note) for note in found.account["notes"]] + [
        ("regions", note) for note in found.groups["notes"]
    ]
    if found.work["series"].empty and isinstance(found.config.bounds.correlation, str):
        rows.append(
            (
                "bounds",
                "with no records, sites are taken as independent, which narrows the bounds: "
                "set bounds.correlation",
            )
        )
    unused = historical(found).query("not used").groupby("reason")["site_id"].unique()
    rows += [
        ("historical", f"not used at {', '.join(sites[:10])}{' and more' * (len(sites) > 10)}: {reason}")
        for reason, sites in unused.items()
    ]
    rows += [
        ("historical", f"not used at {site} by index_flood_selected: {outcome['reason']}")
        for growth in found.growth.values()
        for family, curve in growth["curves"].items()
        for site, outcome in curve["history"].items()
        if family != "gev" and outcome["reason"]
    ]
    rows += [row for part in found.parts("notes") for row in part.itertuples(index=False, name=None)]
    return pd.DataFrame(rows, columns=["topic", "note"])
