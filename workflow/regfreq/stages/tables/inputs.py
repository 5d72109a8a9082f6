"""The tables that account for the input: values, sites, what was left out and what was assumed."""

import numpy as np
import pandas as pd

from regfreq.estimators.ungauged.floods import leave_one_out_scores
from regfreq.gauges.summary import MOMENTS
from regfreq.history.likelihood import plotting_positions
from regfreq.stages import layout
from regfreq.stages.tables.findings import Findings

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
_SITES += ["lon", "lat", "first_year", "last_year", "n_zero", "median", "missing_features"]
_BLENDED = ["blended_l1", "blended_t", "blended_t3", "own_weight_t", "own_weight_t3"]


def sites(found: Findings) -> pd.DataFrame:
    job = found.job
    years = job.frame(layout.RECORDS).groupby("site_id")["year"].agg(first_year="min", last_year="max")
    table = found.sites.merge(job.frame(layout.FACTS)[["site_id", "name", "lon", "lat"]]).join(
        years, on="site_id"
    )
    table = table.merge(job.frame(layout.BLENDED_SITES), how="left")
    return table.assign(status=np.where(table["reason"] == "", "used", "excluded")).reindex(
        columns=_SITES + _BLENDED
    )


def annual_maxima(found: Findings) -> pd.DataFrame:
    """As read. `analysed` is the value that was fitted, which differs only where a trend was removed."""
    analysed = found.job.frame(layout.SERIES)[["site_id", "year", "value"]].rename(
        columns={"value": "analysed"}
    )
    table = found.job.frame(layout.RECORDS).merge(analysed, how="left")
    return table.assign(date=table["date"].dt.strftime("%Y-%m-%d"))[
        ["site_id", "year", "value", "date", "flags", "analysed"]
    ]


def set_aside(found: Findings) -> pd.DataFrame:
    """Rows that were not read as annual maxima, then sites that were left out, which have no line."""
    rows = found.job.frame(layout.SET_ASIDE)
    whole = found.sites.loc[found.sites["reason"] != "", ["site_id", "reason"]]
    return pd.concat([rows, whole.assign(reason="site left out: " + whole["reason"])])[
        ["file", "line", "site_id", "reason"]
    ]


def historical(found: Findings) -> pd.DataFrame:
    """With each flood's plotting position, and whether it entered the index flood."""
    table, records = found.job.frame(layout.HISTORY), found.job.frame(layout.RECORDS)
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
    if found.job.frame(layout.SERIES).empty and isinstance(found.config.bounds.correlation, str):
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
    if found.config.ungauged.path:
        scores = leave_one_out_scores(found.job.frame(layout.LEAVE_ONE_OUT))
        rows.append((
            "ungauged",
            f"leaving out each of {scores['sites']} gauges, the index flood has a factorial standard "
"error of "
            f"{scores['factorial_error']:.2f}, and its bounds hold {scores['coverage']:.0%} of them",
        ))  # fmt: skip
        beyond = found.ungauged[found.ungauged["outside_range"] != ""]
        rows += [
            ("ungauged", f"{site.site_id} lies outside the range of the gauges in {site.outside_range}")
            for site in beyond.itertuples()
        ]
    return pd.DataFrame(rows, columns=["topic", "note"])
