"""Calls the registry's estimators."""

from functools import partial
from typing import Any

import pandas as pd

from regfreq.config.schema import Config
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.registry import Estimator, registered
from regfreq.storage import layout
from regfreq.study import site_space
from regfreq.study.plan import Context, Products, imported


def estimate(config: Config, context: Context, job: str, **tables: Any) -> Products:
    """One bundle of frames, each named `estimator/part`."""
    evidence = evidence_of(config, context, tables)
    bundle: dict[str, pd.DataFrame] = {}
    for name, estimator in registered("study").items():
        if estimator.job == job and estimator.enabled(config):
            found = estimated(estimator, evidence)
            missing = pd.DataFrame(found.missing, columns=["site_id", "method", "reason"], dtype=str)
            notes = pd.DataFrame({"topic": name, "note": found.notes}, dtype=str)
            parts = {"rows": found.rows, "missing": missing, "notes": notes, **found.tables}
            bundle |= {f"{name}/{part}": frame.reset_index(drop=True) for part, frame in parts.items()}
    return {layout.ESTIMATED.format(job=job): bundle}


def evidence_of(config: Config, context: Context, tables: dict[str, Any]) -> Evidence:
    features = partial(site_space.features_of, config.regions, tables["facts"], tables["account"])
    return Evidence(config, tables, context.bounds, features)


def estimated(estimator: Estimator, evidence: Evidence) -> Estimates:
    function = estimator.function
    return (imported(f"estimators.{function}") if isinstance(function, str) else function)(evidence)
