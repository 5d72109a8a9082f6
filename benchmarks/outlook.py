"""Curves that change and the outlook, beside their targets.

`python benchmarks/outlook.py [simulated] [alarms] [forward] [time]`; all four by default.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import regfreq
from networks import FEATURES, require_shared, settings_of
from regfreq.config.paths import frames_as_files
from regfreq.estimators.outlook.detection import regional_change
from regfreq.estimators.registry import ESTIMATORS
from regfreq.simulation.network import LAST_YEAR, simulate_network
from regfreq.study.plan import Context, after
from regfreq.study.steps.estimate import estimated, evidence_of

NETWORKS, PERIOD, AHEAD = 120, 100, 20
QUICK = {"change": {"enabled": True}, "return_periods": [PERIOD], "tests": {"nsim": 200}}
SIMULATED = {
    "20 sites, one region": {"sites": 20},
    "45 sites, three uneven regions": {"sites": 45, "regions": 3, "spread": 0.1},
}
SWINGING = {"20 sites with decades, outside the target": {"sites": 20, "decades": 0.1}}
CUTS = {name: (1980, 1990) if name == "central_europe" else (1965, 1980, 1995) for name in FEATURES}
TARGETS = {"great_plains": "0.75 to 1.3", "norway": "0.75 to 1.3", "central_europe": "at most 1.5"}


def estimates(config, tables, names, bounds):
    context = Context(bounds=bounds)
    tables = after(["screen", "lmoments", "regions", "tests", "choose"], config, tables, context)
    evidence = evidence_of(config, context, tables)
    return [estimated(ESTIMATORS[name], evidence)[None] for name in names]


def simulated() -> None:
    print(f"The {PERIOD}-year flood {AHEAD} years past the record. Targets: bias under 5%, 86% to 95% held")
    config = regfreq.Study("records", "sites", **QUICK).config
    for label, shape in (SIMULATED | SWINGING).items():
        for trend in (0,) if label in SWINGING else (0, 5):
            found = []
            for seed in range(NETWORKS):
                made = simulate_network(
                    **shape, regional_trend=trend, return_periods=[PERIOD], seed=seed + trend * NETWORKS
                )
                with frames_as_files({"records": made.records.drop(columns="year"), "sites": made.sites}):
                    tables = after(["ingest"], config, {}, Context())
                floods = estimates(config, tables, ["outlook"], True)[0].tables["changing_floods"]
                floods = floods[floods["year"] == LAST_YEAR + AHEAD].set_index("site_id")
                truth = made.truth.set_index("site_id")["quantile"] * (1 + trend / 100) ** (AHEAD / 10)
                held = truth.between(floods["lower"], floods["upper"])
                found.append([(floods["quantile"] / truth).mean() - 1, held.mean()])
            (bias, held), errors = np.mean(found, axis=0), np.std(found, axis=0) / np.sqrt(NETWORKS)
            print(
                f"  {label}, {trend}%: bias {bias:+.1%} ± {errors[0]:.1%}, held {held:.1%} ± {errors[1]:.1%}"
            )


def alarms() -> None:
    print("Networks in which regional change is reported. Target: at most 7% with no trend")
    shapes = SIMULATED | {
        "short records, correlation 0.8": {"sites": 40, "years": (10, 40), "correlation": 0.8}
    }
    for label, shape in shapes.items():
        shares = []
        for planted in ({}, {"decades": 0.1}, {"regional_trend": 5}):
            made = (
                simulate_network(**shape, **planted, return_periods=[2], seed=seed) for seed in range(300)
            )
            shares.append(np.mean([bool(regional_change(one.records, one.truth)) for one in made]))
        print("  {}: {:.1%} with no trend, {:.1%} with decades alone, {:.1%} at 5%".format(label, *shares))


def forward() -> None:
    print(f"The {AHEAD} years after each cut: skill (exceedances over those promised)")
    gains = {}
    for name, cuts in CUTS.items():
        config = regfreq.Study(**settings_of(name), **QUICK).config
        tables = after(["ingest"], config, {}, Context())
        tests = pd.concat(_tested(config, tables, cut) for cut in cuts)
        errors = tests[["at_site_plain", "predictive", "recommended", "outlook"]].rsub(tests["value"], axis=0)
        loss = (errors * ((errors > 0) - 1 / PERIOD)).div(tests["scale"], axis=0).sum()
        skill, ratio = 100 * (1 - loss / loss["at_site_plain"]), (errors > 0).mean() * PERIOD
        gains[name] = skill["outlook"] - skill["predictive"]
        scores = ", ".join(
            f"{method} {skill[method]:.1f} ({ratio[method]:.2f})" for method in errors.columns[1:]
        )
        print(f"  {name}: {scores}. Target for the outlook: {TARGETS.get(name, 'none')}")
    print(f"  skill gained: mean {np.mean(list(gains.values())):+.1f}, least {min(gains.values()):+.1f}")
    print("  Targets: above 0, and at least -1")


def _tested(config, tables, cut):
    """The floods of the years after the cut, each with its site's estimates from the years up to it."""
    records = tables["records"]
    known = tables | {"records": records[records["year"] <= cut], "history": tables["history"][:0]}
    found = estimates(config, known, ["at_site_plain", "blended", "recommended", "outlook"], False)
    floods = pd.concat(one.rows for one in found).pivot(index="site_id", columns="method", values="quantile")
    records = records.assign(scale=records.groupby("site_id")["value"].transform("mean"))
    return records[records["year"].between(cut + 1, cut + AHEAD)].join(
        floods.dropna(), "site_id", how="inner"
    )


def _seconds(name: str, enabled: bool) -> float:
    started = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        regfreq.Study(**settings_of(name), change={"enabled": enabled}).run().save(Path(folder) / "results")
    return time.process_time() - started


def timing() -> None:
    _seconds("atlantic", True)  # so that neither study pays for imports and tables made once
    plain = _seconds("great_plains", False)
    more = _seconds("great_plains", True) - plain
    print(
        f"Great Plains: {plain:.1f} s, and {more:.1f} s or {more / plain:.0%} more with change. Target: 30%"
    )


if __name__ == "__main__":
    parts = {"simulated": simulated, "alarms": alarms, "forward": forward, "time": timing}
    for part in sys.argv[1:] or parts:
        if part in ("forward", "time"):
            require_shared()
        parts[part]()
