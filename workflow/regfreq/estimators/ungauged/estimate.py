"""A regression's index flood times the GEV growth curve of the region that the site is placed in."""

import numpy as np
import pandas as pd

from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.ungauged import floods

_INDEX = ["index_flood", "lower", "upper"]


def estimate(evidence: Evidence) -> Estimates:
    config, targets, sites = evidence.config, evidence.ungauged_facts, evidence.lmoments.query("reason == ''")
    gauged, features = (evidence.features_of(rows, config.ungauged) for rows in (sites, targets))
    regression, left_out = floods.fitted_regression(sites, gauged, config.confidence)
    index, complete = np.full((3, len(targets)), np.nan), np.isfinite(features.values).all(axis=1)
    if complete.any():
        prediction = regression.predict(features.rows(complete))
        index[:, complete] = floods.index_floods(prediction, config.confidence)

    curves = {one["region"]: one["curves"]["gev"] for one in evidence.growth if one["curves"]}
    region = targets["site_id"].map(evidence.groups["ungauged"])
    scale = region.map({name: curve["scale"] for name, curve in curves.items()}).to_numpy(float)
    no_curve = np.where(np.isnan(scale), "no region with a growth curve is like it", "")
    lacking = [lack and f"no index flood: the site lacks {lack}" for lack in features.lacking()]
    table = targets[["site_id", "name", "lon", "lat"]].assign(
        reason=[first or str(second) for first, second in zip(lacking, no_curve, strict=True)],
        region=region,
        outside_range=floods.outside_gauged_range(gauged, features),
        **dict(zip(_INDEX, index * scale, strict=True)),
    )
    used = table[table["reason"] == ""]
    found = [
        floods.ungauged_floods(own, np.array(curves[name]["any_site"]))
        for name, own in zip(used["region"], used[_INDEX].to_numpy(float), strict=True)
    ]
    rows = evidence.rows(
        used["site_id"], "ungauged", "gev", np.stack(found, axis=1) if found else np.empty(0)
    )
    missing = [(site.site_id, "ungauged", site.reason) for site in table.itertuples() if site.reason]
    return Estimates(rows, missing, {"ungauged": table}, _notes(table, left_out))


def _notes(table: pd.DataFrame, left_out: pd.DataFrame) -> list[str]:
    scores, beyond = floods.leave_one_out_scores(left_out), table[table["outside_range"] != ""].itertuples()
    return [
        f"leaving out each of {scores['sites']} gauges, the index flood has a factorial standard error of "
        f"{scores['factorial_error']:.2f}, and its bounds hold {scores['coverage']:.0%} of them",
        *(f"{site.site_id} lies outside the range of the gauges in {site.outside_range}" for site in beyond),
    ]
