"""The recommended floods of a study's gauged and ungauged sites."""

import numpy as np
import pandas as pd

from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.recommended.families import AUTO
from regfreq.estimators.recommended.fit import fitted, true_floods
from regfreq.estimators.recommended.gauges import Gauges
from regfreq.estimators.recommended.record_chance import record_chance
from regfreq.estimators.recommended.ungauged import UngaugedModel
from regfreq.estimators.shared.intervals import around

_METHOD = "recommended"
_NAMED_SITES = 10


def estimate(evidence: Evidence) -> Estimates:
    fit = evidence.shared(fitted)
    sites, floods = fit.gauges.sites, fit.curves.quantiles(evidence.periods)
    if evidence.bounds:
        floods = around(floods, evidence.shared(true_floods)[1:])
    rows = [_rows(evidence, sites["site_id"], fit.floods.families, floods)]
    missing: list[tuple[str, str, str]] = []
    if len(evidence.ungauged_facts):
        ungauged, missing = _ungauged(evidence)
        rows.append(ungauged)
    table = sites[["site_id", "censored_peaks"]].assign(record_chance=record_chance(fit.curves, fit.gauges))
    return Estimates(pd.concat(rows), missing, {"sites": table}, _notes(fit.gauges))


def _ungauged(evidence: Evidence) -> tuple[pd.DataFrame, list[tuple[str, str, str]]]:
    ids, model = evidence.ungauged_facts["site_id"], evidence.shared(UngaugedModel)
    features = evidence.features_of(evidence.ungauged_facts, evidence.config.ungauged)
    families = np.array([evidence.distribution_of(evidence.groups["ungauged"].get(site, "")) for site in ids])
    floods = np.empty((3, len(ids), len(evidence.periods)))
    for family in np.unique(families):
        floods[:, families == family] = model.predict(features.rows(families == family), str(family)).floods
    lacking = np.array(features.lacking())
    missing = [
        (site, _METHOD, f"no index flood: the site lacks {lack}")
        for site, lack in zip(ids, lacking, strict=True)
        if lack
    ]
    return _rows(evidence, ids[lacking == ""], families[lacking == ""], floods[:, lacking == ""]), missing


def _rows(evidence: Evidence, ids: pd.Series, families: np.ndarray, floods: np.ndarray) -> pd.DataFrame:
    names = np.repeat(np.where(families == AUTO, "mixture", families), len(evidence.periods))
    return evidence.rows(ids, _METHOD, "", floods).assign(distribution=pd.array(names, dtype=str))


def _notes(gauges: Gauges) -> list[str]:
    limits, stuck = gauges.sites["censored_peaks"], gauges.too_censored
    notes = {
        f"peaks that are only upper or lower limits, and count as such in the recommended floods: "
        f"{limits.sum()}, at {np.count_nonzero(limits)} of the gauges": limits.any(),
        f"too few exact peaks to tell what lay beyond the limits, so these are taken as exact at "
        f"{', '.join(stuck[:_NAMED_SITES])}{' and more' * (len(stuck) > _NAMED_SITES)}": bool(stuck),
    }
    return [note for note, holds in notes.items() if holds]
