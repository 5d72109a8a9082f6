"""The tables of design floods."""

import numpy as np
import pandas as pd

from regfreq.estimators.ungauged.floods import ungauged_floods
from regfreq.stages import layout
from regfreq.stages.estimate_rows import estimate_rows
from regfreq.stages.site_status import in_use, with_flag
from regfreq.stages.tables.findings import Findings

GAUGED_METHODS = ["index_flood_gev", "index_flood_selected", "at_site", "blended", "predictive"]
_ESTIMATES = ["site_id", "return_period", "method", "distribution", "quantile", "lower", "upper", "flags"]
_QUANTILES = [
    "site_id",
    "region",
    "return_period",
    "index_flood",
    "growth_factor",
    "quantile",
    "lower",
    "upper",
    "flags",
]


def design_floods(found: Findings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """quantiles.csv and estimates.csv."""
    sites = in_use(found.sites)
    own = [found.job.frame(name) for name in (layout.AT_SITE, layout.BLENDED)]
    parts = [
        *_index_flood(found),
        *(part[part["site_id"].isin(sites["site_id"])] for part in own),
        *_ungauged(found),
    ]
    table = pd.concat([part for part in parts if len(part)], ignore_index=True)
    table["order"] = table["method"].map(
        {method: at for at, method in enumerate([*GAUGED_METHODS, "ungauged"])}
    )
    table = table.sort_values(["site_id", "order", "return_period"], ignore_index=True)

    facts = pd.concat([part[["site_id", "region", "flags"]] for part in (sites, found.ungauged) if len(part)])
    table = table.join(facts.set_index("site_id"), on="site_id")
    regional = table["method"].isin(["index_flood_gev", "index_flood_selected", "ungauged"])
    region_flags = table["region"].map(found.region_flags).astype(str)
    region_flags = region_flags.where(
        table["distribution"] == "gev", region_flags.str.replace("gev_rejected", "")
    )
    table = with_flag(table, region_flags, regional)
    assumes_gev = table["method"].isin(["at_site", "blended", "predictive"])
    table = with_flag(table, "gev_rejected", assumes_gev & region_flags.str.contains("gev_rejected"))
    table = with_flag(table, "zero_quantile", table["quantile"] == 0)
    return table.loc[table["method"] == "index_flood_gev", _QUANTILES], table[_ESTIMATES]


def missing_estimates(found: Findings, estimates: pd.DataFrame) -> pd.DataFrame:
    """Why a site in use has no row for a method."""
    have = set(estimates[["site_id", "method"]].drop_duplicates().itertuples(index=False, name=None))
    rows = [
        (site.site_id, method, _reason(found, site.region, site.at_site_failure, method))
        for site in in_use(found.sites).itertuples()
        for method in GAUGED_METHODS
        if (site.site_id, method) not in have
    ]
    rows += [(site.site_id, "ungauged", site.reason) for site in found.ungauged.itertuples() if site.reason]
    return pd.DataFrame(rows, columns=["site_id", "method", "reason"])


def _reason(found: Findings, region: str, at_site_failure: str, method: str) -> str:
    if method == "at_site":
        return f"no at-site fit: {at_site_failure}"
    if method == "index_flood_selected":
        return found.failures(region)[found.regions[region]["selected"]]
    return "it needs records or untrimmed L-moments"


def _index_flood(found: Findings) -> list[pd.DataFrame]:
    periods, tables = found.config.return_periods, []
    for name, growth in found.growth.items():
        for method, family in {
            "index_flood_gev": "gev",
            "index_flood_selected": found.regions[name]["selected"],
        }.items():
            if growth["sites"] and (curve := growth["curves"].get(family)):
                factors, index = np.array(curve["sites"]), np.array(curve["index_floods"])
                rows = estimate_rows(growth["sites"], periods, method, family, factors * index[:, None])
                tables.append(
                    rows.assign(index_flood=index.repeat(len(periods)), growth_factor=factors[0].ravel())
                )
    return tables


def _ungauged(found: Findings) -> list[pd.DataFrame]:
    sites = in_use(found.ungauged)
    floods = [
        ungauged_floods(index, np.array(found.growth[region]["curves"]["gev"]["any_site"]))
        for region, index in zip(
            sites["region"], sites[["index_flood", "lower", "upper"]].to_numpy(float), strict=True
        )
    ]
    periods = found.config.return_periods
    return (
        [estimate_rows(sites["site_id"], periods, "ungauged", "gev", np.stack(floods, axis=1))]
        if floods
        else []
    )
