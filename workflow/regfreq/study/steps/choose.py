"""Gathers the tests, chooses each region's distribution and fits it."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.schema import Config, distribution_of
from regfreq.diagnostics.bounds import bound_warnings
from regfreq.distributions import Distribution, from_lmoments
from regfreq.errors import FitError, InputError
from regfreq.homogeneity.choice import FALLBACK, accepted, selected
from regfreq.storage import layout
from regfreq.study.plan import Context, Products
from regfreq.study.site_status import leave_out, require_a_site, with_flag


def choose(
    config: Config,
    context: Context,
    placed: pd.DataFrame,
    groups: dict[str, Any],
    tests: list[dict[str, Any]],
) -> Products:
    require_named_regions(config, groups.get("names") or [region["region"] for region in tests])
    regions = [_chosen(config, region) for region in sorted(tests, key=lambda region: region["region"])]
    sites = placed.copy()
    by_name = {region["region"]: region for region in regions}
    own = [
        (site, by_name[name]) for site, name in zip(sites["site_id"], sites["region"], strict=True) if name
    ]
    sites["discordancy"] = sites["site_id"].map({site: region["discordancy"][site] for site, region in own})
    critical = sites["site_id"].map({site: region["discordancy_critical"] for site, region in own})
    sites["discordant"] = sites["discordancy"] > critical
    sites = with_flag(sites, "discordant", sites["discordant"])
    sites = leave_out(sites, pd.Series({site: _reason(site, region) for site, region in own}))
    require_a_site(sites)
    return {layout.SITES: sites, layout.REGIONS: regions}


def require_named_regions(config: Config, regions: list[str]) -> None:
    named = {} if isinstance(config.distribution, str) else config.distribution
    if unknown := sorted(set(named) - {"default", *regions}):
        known = ", ".join(sorted(regions)[:60])
        raise InputError(
            f"distribution: there is no region '{unknown[0]}'. Name `default` or one of {known}."
        )


def _reason(site: str, region: dict[str, Any]) -> str:
    if site not in region["members"]:
        return f"discordant: D is {region['discordancy'][site]:.2f}, and tests.discordant is exclude"
    return (
        f"its region has no growth curve: {region['failures']['gev']}" if "gev" in region["failures"] else ""
    )


def _chosen(config: Config, region: dict[str, Any]) -> dict[str, Any]:
    asked = distribution_of(config, region["region"])
    family = selected(region["z"]) if asked == "auto" else asked
    notes, fits, failures = list(region["notes"]), {}, {}
    if asked == "auto" and not accepted(region["z"]):
        notes.append(f"no candidate has |Z| <= 1.64, so the Wakeby ({FALLBACK}) is selected")
    for name in dict.fromkeys(["gev", family]):
        try:
            curve = _fitted(name, np.array(region["lmoments"]), config)
        except FitError as error:
            failures[name] = str(error)
            notes.append(str(error))
        else:
            fits[name] = curve.params
            remarks = [curve.note, *(warning.message for warning in bound_warnings(curve) if name == "pe3")]
            notes += [f"{name}: {remark}" for remark in remarks if remark]
    return region | {"selected": family, "fits": fits, "failures": failures, "notes": notes}


def _fitted(family: str, lmoments: np.ndarray, config: Config) -> Distribution:
    if family in ("wak", "gld") and np.isnan(lmoments[4]):
        raise FitError(f"no {family} is fitted: it needs t5, which the table of L-moments lacks")
    curve = from_lmoments(family, lmoments, config.lmoments.trim)
    if config.index_flood == "median" and curve.ppf(0.5) <= 0:
        raise FitError(f"the fitted {curve.title} has no positive median to serve as index flood")
    return curve
