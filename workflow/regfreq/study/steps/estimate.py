"""Calls the registry's estimators."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from regfreq.config.schema import Config
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.registry import Estimator, registered
from regfreq.storage import layout
from regfreq.study import durations, site_space
from regfreq.study.durations import Duration
from regfreq.study.plan import Context, Products, imported


def estimate(config: Config, context: Context, job: str, **tables: Any) -> Products:
    """One bundle of frames, each named `estimator/part`."""
    evidence = evidence_of(config, context, tables)
    bundle: dict[str, pd.DataFrame] = {}
    for name, estimator in registered("study").items():
        if estimator.job == job and estimator.enabled(config):
            found = estimated(estimator, evidence)
            bundle |= durations.joined({minutes: _parts(name, one) for minutes, one in found.items()})
    return {layout.ESTIMATED.format(job=job): bundle}


def _parts(name: str, found: Estimates) -> dict[str, pd.DataFrame]:
    missing = pd.DataFrame(found.missing, columns=["site_id", "method", "reason"], dtype=str)
    notes = pd.DataFrame({"topic": name, "note": found.notes}, dtype=str)
    parts = {"rows": found.rows, "missing": missing, "notes": notes, **found.tables}
    return {f"{name}/{part}": frame.reset_index(drop=True) for part, frame in parts.items()}


def evidence_of(config: Config, context: Context, tables: dict[str, Any]) -> dict[Duration, Evidence]:
    features = partial(site_space.features_of, config.regions, tables["facts"], tables["account"])
    return {
        at: Evidence(config, own, context.bounds, features) for at, own in durations.slices(tables).items()
    }


def estimated(estimator: Estimator, evidence: Mapping[Duration, Evidence]) -> dict[Duration, Estimates]:
    if estimator.across_durations and None not in evidence:
        return imported(f"estimators.{estimator.across_durations}")(evidence)
    function = estimator.function
    function = imported(f"estimators.{function}") if isinstance(function, str) else function
    return {minutes: function(own) for minutes, own in evidence.items()}
