"""The tables of estimates."""

import pandas as pd

from regfreq.estimators.registry import method_labels, registered
from regfreq.study.site_status import in_use, with_flag
from regfreq.study.tables.findings import Findings

_FLOOD = ["quantile", "lower", "upper", "flags"]
_ESTIMATES = ["site_id", "return_period", "method", "distribution", *_FLOOD]
_QUANTILES = ["site_id", "region", "return_period", "index_flood", "growth_factor", *_FLOOD]


def estimates(found: Findings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """quantiles.csv and estimates.csv."""
    sites = [part[["site_id", "region", "flags"]] for part in (found.sites, found.ungauged) if len(part)]
    table = _of_sites(found.parts("rows"), in_use(found.sites), in_use(found.ungauged))
    table = table.join(pd.concat(sites).set_index("site_id"), on="site_id")
    pooled = [
        method for one in registered("study").values() if one.pooling == "members" for method in one.methods
    ]
    regional, is_gev = table["method"].isin(pooled), table["distribution"] == "gev"
    region_flags = table["region"].map(found.region_flags).astype(str)
    region_flags = region_flags.where(is_gev, region_flags.str.replace("gev_rejected", ""))
    table = with_flag(table, region_flags, regional)
    table = with_flag(table, "gev_rejected", ~regional & is_gev & region_flags.str.contains("gev_rejected"))
    table = with_flag(table, "zero_quantile", table["quantile"] == 0)
    return table.loc[table["method"] == "index_flood_gev", _QUANTILES], table[_ESTIMATES]


def missing_estimates(found: Findings) -> pd.DataFrame:
    """Why a gauge in use, or an ungauged site, has no row for a method."""
    parts = found.parts("missing")
    return pd.concat([_of_sites(parts, in_use(found.sites)), _of_sites(parts, found.ungauged)])


def _of_sites(parts: list[pd.DataFrame], *sites: pd.DataFrame) -> pd.DataFrame:
    """By site, then by method in the registry's order."""
    table = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    table = table[table["site_id"].isin([site for part in sites for site in part["site_id"]])]
    order = table["method"].map({method: at for at, method in enumerate(method_labels())})
    return (
        table.assign(order=order).sort_values(["site_id", "order"], ignore_index=True).drop(columns="order")
    )
