"""A regression's index flood times the GEV growth curve of the region that the site is placed in."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.distributions import from_params
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.ungauged import floods
from regfreq.estimators.ungauged.audit import heaviest_gauges
from regfreq.estimators.ungauged.dry_years import growth_with_dry_years
from regfreq.estimators.ungauged.regression import require_enough_gauges

_INDEX = ["index_flood", "lower", "upper"]


def check(evidence: Evidence) -> None:
    """Refuses what `estimate` would."""
    settings, sites = evidence.config.ungauged, evidence.sites
    gauged, _ = (evidence.features_of(rows, settings) for rows in (sites, evidence.ungauged_facts))
    require_enough_gauges(gauged.rows(floods.informing(sites, gauged)))


def estimate(evidence: Evidence) -> Estimates:
    config, targets, sites = evidence.config, evidence.ungauged_facts, evidence.sites
    gauged, features = (evidence.features_of(rows, config.ungauged) for rows in (sites, targets))
    regression, left_out = floods.fitted_regression(sites, gauged, config.confidence)
    index, complete = np.full((3, len(targets)), np.nan), np.isfinite(features.values).all(axis=1)
    if complete.any():
        prediction = regression.predict(features.rows(complete))
        index[:, complete] = floods.index_floods(prediction, config.confidence)

    curves = {one["region"]: one["curves"]["gev"] for one in evidence.growth if one["curves"]}
    region = targets["site_id"].map(evidence.groups["ungauged"])
    scale = region.map({name: curve["scale"] for name, curve in curves.items()}).to_numpy(float)
    growths = _growths(evidence, {name: curves[name] for name in set(region) & set(curves)})
    dry = region.map({name: share for name, (share, _) in growths.items()}).to_numpy(float)
    informs = floods.informing(sites, gauged)
    no_curve = np.where(np.isnan(scale), "no region with a growth curve is like it", "")
    lacking = [lack and f"no index flood: the site lacks {lack}" for lack in features.lacking()]
    table = targets[["site_id", "name", "lon", "lat"]].assign(
        reason=[first or str(second) for first, second in zip(lacking, no_curve, strict=True)],
        region=region,
        outside_range=floods.outside_gauged_range(gauged.rows(informs), features),
        dry_share=dry,
        **dict(zip(_INDEX, index * scale / (1 - dry), strict=True)),
    )
    used = table[table["reason"] == ""]
    found = [
        floods.ungauged_floods(own, growths[name][1])
        for name, own in zip(used["region"], used[_INDEX].to_numpy(float), strict=True)
    ]
    rows = evidence.rows(
        used["site_id"], "ungauged", "gev", np.stack(found, axis=1) if found else np.empty(0)
    )
    missing = [(site.site_id, "ungauged", site.reason) for site in table.itertuples() if site.reason]
    estimated = features.rows((table["reason"] == "").to_numpy())
    gauges = heaviest_gauges(regression, left_out["site_id"], used["site_id"], estimated)
    tables = {"ungauged": table, "ungauged_gauges": gauges}
    return Estimates(rows, missing, tables, _notes(table, left_out, sites["site_id"][~informs]))


def _growths(evidence: Evidence, curves: dict[str, Any]) -> dict[str, tuple[float, np.ndarray]]:
    """By region: the share of dry years, and the growth factors with their bounds."""
    gauges, found = evidence.sites.query("not suspect").set_index("site_id"), {}
    for region in (one for one in evidence.regions if one["region"] in curves):
        curve, members = curves[region["region"]], gauges.loc[gauges.index.intersection(region["members"])]
        found[region["region"]] = growth_with_dry_years(
            from_params("gev", region["fits"]["gev"]),
            curve,
            members,
            evidence.periods,
            evidence.config.confidence,
        )
    return found


def _notes(table: pd.DataFrame, left_out: pd.DataFrame, unused: pd.Series) -> list[str]:
    scores, beyond = floods.leave_one_out_scores(left_out), table[table["outside_range"] != ""].itertuples()
    return [
        f"leaving out each of {scores['sites']} gauges, the index flood has a factorial standard error of "
        f"{scores['factorial_error']:.2f}, and its bounds hold {scores['coverage']:.0%} of them",
        *(f"{site.site_id} lies outside the range of the gauges in {site.outside_range}" for site in beyond),
        *(
            f"{site.site_id} is taken to be dry in {site.dry_share:.1%} of years, as its region's gauges are"
            for site in table[table["dry_share"] > 0].itertuples()
        ),
        *[
            f"the regression omits {', '.join(unused[:10])}{' and more' * (len(unused) > 10)}: suspects, "
            "or gauges with a feature that is missing or far outside the rest"
        ][: len(unused)],
    ]
