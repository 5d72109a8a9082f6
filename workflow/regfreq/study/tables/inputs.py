"""The tables that account for the input: values, sites, what was left out and what was assumed."""

import re

import numpy as np
import pandas as pd

from regfreq.gauges.summary import MOMENTS
from regfreq.history.likelihood import plotting_positions
from regfreq.regions.features import column_of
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
_SITES += ["lon", "lat", "first_year", "last_year", "n_zero", "median", "missing_features"]
_BLENDED = ["blended_l1", "blended_t", "blended_t3", "own_weight_t", "own_weight_t3"]  # released too
# A feature must not take a name that the GeoPackage, the workbook or a later step gives a column,
# nor one that is read back as text or that a spreadsheet would run.
_RESERVED = re.compile(
    r"fid|geom|geometry|duration|simulated|units|mk_p|sen_slope|q\d.*|notes?|regions|kind|detail|attention|[^a-z].*"
)


def sites(found: Findings) -> pd.DataFrame:
    years = found.work["records"].groupby("site_id")["year"].agg(first_year="min", last_year="max")
    table = found.sites.merge(found.work["facts"][["site_id", "name", "lon", "lat"]]).join(
        years, on="site_id"
    )
    table = table.assign(status=np.where(table["reason"] == "", "used", "excluded"))[[*_SITES, "suspect"]]
    for columns in found.parts("sites"):
        table = table.merge(columns, "left", "site_id")
    released = [column for column in [*_SITES, *_BLENDED] if column in table]
    table = table[[*released, *table.columns.difference(released, sort=False)]]
    return _with_features(found, table, found.work["facts"])


def ungauged(found: Findings) -> pd.DataFrame:
    return _with_features(found, found.ungauged, found.work["ungauged_facts"])


def _with_features(found: Findings, table: pd.DataFrame, facts: pd.DataFrame) -> pd.DataFrame:
    """The area, and the site table's columns that form regions or predict, as they were given."""
    gauged, config = found.work["facts"], found.config
    wanted = [*(config.regions.features or ()), *(config.ungauged.features or ())]
    named = {name.lower() for text in wanted for name in [text, *re.findall(r"\(\s*(.+?)\s*\)$", text)]}
    taken = {*_SITES, "suspect", *found.ungauged, *(name for part in found.parts("sites") for name in part)}
    features = {}
    for column in gauged.columns.difference(["site_id", "name", "lon", "lat", "file", "line"], sort=False):
        name = column.lower()
        if (name in named or "area" in name) and pd.to_numeric(gauged[column], errors="coerce").notna().any():
            has_it = name in facts.columns.str.lower()
            values = pd.to_numeric(column_of(facts, column), errors="coerce") if has_it else np.nan
            own = f"feature_{column}" if name in taken or _RESERVED.fullmatch(name) else column
            features[own] = table["site_id"].map(
                pd.Series(values, facts.index, float).set_axis(facts["site_id"])
            )
            taken.add(name)
    return table.assign(**features)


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
    table = pd.concat([rows, whole.assign(reason="site left out: " + whole["reason"])])
    return table.reindex(columns=["file", "line", "site_id", "reason", "year", "value"])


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
    periods = {name: table.pop(name) for name in ("start_year", "end_year")}  # after the released columns
    return table.assign(used=reason == "", reason=reason).join(tried).assign(**periods)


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
