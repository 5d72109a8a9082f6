"""The tables with a row, or a few, for each region."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.diagnostics.bounds import pearson_summary
from regfreq.distributions import from_lmoments
from regfreq.errors import FitError
from regfreq.homogeneity.choice import accepted, curve_distances
from regfreq.homogeneity.measures import verdict
from regfreq.homogeneity.pool import RATIOS
from regfreq.study.tables.findings import Findings


def summary(found: Findings) -> pd.DataFrame:
    years = dict(zip(found.sites["site_id"], found.sites["n"], strict=True))
    return pd.DataFrame([_summary(found, region, years) for region in found.regions.values()])


def _summary(found: Findings, region: dict[str, Any], years: dict[str, int]) -> dict[str, Any]:
    name, lmoments, trim = region["region"], region["lmoments"], found.config.lmoments.trim
    growth = found.growth.get(name, {})
    spreads = growth.get("curves", {}).get("gev", {}).get("spreads", [np.nan] * 2)
    distances = curve_distances(lmoments[2], lmoments[3], trim)
    return {
        "region": name,
        "n_sites": len(region["members"]),
        "station_years": sum(years[site] for site in region["members"]),
        **dict(zip(RATIOS, lmoments[1:], strict=True)),
        **{f"h{order}": h for order, h in enumerate(region["h"], 1)},
        **{f"z_{family}": z for family, z in region["z"].items()},
        "selected": region["selected"],
        "accepted": ";".join(accepted(region["z"])),
        "homogeneity": verdict(region["h"][0]),
        **{f"distance_{family}": float(distance) for family, distance in distances.items()},
        **{f"v{order}": v for order, v in enumerate(region["v"], 1)},
        "discordancy_critical": region["discordancy_critical"],
        "n_discordant": sum(d > region["discordancy_critical"] for d in region["discordancy"].values()),
        "simulated_from": region["simulated_from"],
        "correlation": growth.get("correlation", np.nan),
        "spread_log_t": spreads[0],
        "spread_t3": spreads[1],
        **_pearson(lmoments, trim),
        "flags": found.region_flags[name],
        "notes": "; ".join([*region["notes"], *growth.get("failures", {}).values()]),
    }


def _pearson(lmoments: list[float], trim: tuple[int, int]) -> dict[str, float]:
    try:
        fit = pearson_summary(from_lmoments("pe3", lmoments[:3], trim))
    except FitError:  # the notes say so already: no PE3 has this L-skewness
        return dict.fromkeys(["pe3_cv", "pe3_cs", "pe3_cs_over_cv"], np.nan)
    return {"pe3_cv": fit.cv, "pe3_cs": fit.cs, "pe3_cs_over_cv": fit.cs_over_cv}


def growth_curves(found: Findings) -> pd.DataFrame:
    rows = [
        (name, family, *numbers)
        for name, growth in found.growth.items()
        for family, curve in growth["curves"].items()
        for numbers in zip(found.config.return_periods, *curve["curve"], *curve["any_site"][1:], strict=True)
    ]
    columns = ["return_period", "growth_factor", "lower", "upper", "site_lower", "site_upper"]
    return pd.DataFrame(rows, columns=["region", "distribution", *columns])


def parameters(found: Findings) -> pd.DataFrame:
    rows = [
        (name, family, *parameter)
        for name, region in found.regions.items()
        for family, params in region["fits"].items()
        for parameter in params.items()
    ]
    return pd.DataFrame(rows, columns=["region", "distribution", "parameter", "value"])


def members(found: Findings) -> pd.DataFrame:
    rows = []
    for name, region in found.regions.items():
        pooled, critical = set(region["members"]), region["discordancy_critical"]
        rows += [(name, site, d, d > critical, site in pooled) for site, d in region["discordancy"].items()]
    return pd.DataFrame(rows, columns=["region", "site_id", "discordancy", "discordant", "pooled"])
