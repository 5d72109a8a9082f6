"""The recommended depths of a study with several durations."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from regfreq.config.durations import duration_label
from regfreq.errors import InputError
from regfreq.estimators.durations.beliefs import shared_beliefs
from regfreq.estimators.durations.consistent import consistent_rows
from regfreq.estimators.durations.panel import Panel
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.recommended import estimate as one_duration
from regfreq.estimators.recommended.belief import Belief
from regfreq.estimators.recommended.families import AUTO
from regfreq.estimators.recommended.floods import Floods
from regfreq.estimators.shared.intervals import around


def estimate(evidence: Mapping[float, Evidence]) -> dict[float, Estimates]:
    """A gauge that is in use at any duration gets rows at all. Ungauged sites keep those of each alone."""
    if len(evidence) == 1:
        return {at: one_duration.estimate(own) for at, own in evidence.items()}
    alone = {at: _alone(at, own) for at, own in evidence.items()}
    panel, parts = Panel.of(evidence), []
    for at, ((minutes, own), belief) in enumerate(zip(evidence.items(), shared_beliefs(panel), strict=True)):
        rows = alone[minutes].rows
        ungauged = rows[~rows["site_id"].isin(panel.sites["site_id"])]
        parts += [part.assign(duration=minutes) for part in (_gauged(own, panel, at, belief), ungauged)]
    table = consistent_rows(pd.concat([part for part in parts if len(part)], ignore_index=True))
    return {
        minutes: replace(found, rows=table[table["duration"] == minutes].drop(columns="duration"))
        for minutes, found in alone.items()
    }


def _alone(minutes: float, evidence: Evidence) -> Estimates:
    try:
        return one_duration.estimate(replace(evidence, bounds=False))
    except InputError as error:  # too few gauges may have this duration to serve the ungauged sites
        raise InputError(
            f"at {duration_label(minutes)}, {error} Or list only the other durations in records.durations."
        ) from None


def _gauged(evidence: Evidence, panel: Panel, at: int, belief: Belief) -> pd.DataFrame:
    sites, alone = panel.sites, panel.fits[at].floods
    families = np.array([evidence.distribution_of(region) for region in sites["region"]])
    n, n_zero = np.array(sites[["n", "n_zero"]], int).T  # a dry year is dry at every duration
    n[panel.rows[at]], n_zero[panel.rows[at]] = alone.n, alone.n_zero
    floods = Floods(belief, families, n, n_zero, alone.calibration)
    depths = floods.predictive.quantiles(evidence.periods)
    if evidence.bounds:
        depths = around(depths, floods.true_floods(evidence.periods, evidence.config.confidence)[1:])
    names = np.repeat(np.where(families == AUTO, "mixture", families), len(evidence.periods))
    rows = evidence.rows(sites["site_id"], "recommended", "", depths)
    return rows.assign(distribution=pd.array(names, dtype=str))
