"""Several durations on the Canadian and Wupper networks: skill, borrowed durations, bad gauges and time.

Run: python benchmarks/rainfall.py [CASE ...], with the cases skill, borrowed, harm and time.
The networks are read from $REGFREQ_TEST_DATA or ../shared. Exits non-zero if a target is missed.
"""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from networks import SHARED, require_shared
from pipeline import timed
from regfreq import Study
from regfreq.config.schema import Config
from regfreq.estimators.registry import ESTIMATORS, Estimator
from regfreq.study import durations
from regfreq.study.plan import Context, after
from regfreq.study.site_status import in_use
from regfreq.study.steps.estimate import estimated, evidence_of
from regfreq.validation import scoring
from regfreq.validation.held_out import for_scoring

Target = tuple[str, float, float, float]  # what, measured, least and most allowed
NETWORKS = ("rain_canada", "rain_wupper")
SHARED_STRENGTH = ESTIMATORS["recommended"]
EACH_ALONE = Estimator(SHARED_STRENGTH.methods, SHARED_STRENGTH.function)
DAY, FOLDS = 1440, 3


def settings_of(name: str) -> dict:
    folder = SHARED / "networks" / name
    return {
        "variable": "rainfall",
        "records": {"path": str(folder / "maxima.csv")},
        "sites": {"path": str(folder / "sites.csv")},
        "regions": {"features": ["elevation_m", "lon", "lat"]},
    }


def read(name: str, **settings: object) -> tuple[Config, dict]:
    config = Study(**settings_of(name), **settings).config
    return config, after(["ingest"], config, {}, Context())


def depths(config: Config, work: dict, records: pd.DataFrame, bounds: bool, **estimators: Estimator) -> dict:
    """These estimators take nothing from the tests of regions, so those are spared."""
    work = after(["screen", "lmoments", "regions"], config, work | {"records": records}, Context())
    evidence = evidence_of(config, Context(bounds=bounds), work | {"sites": work["placed"]})
    return {
        name: durations.joined({at: one.rows for at, one in estimated(estimator, evidence).items()})
        for name, estimator in estimators.items()
    }


def skill() -> Iterator[Target]:
    """On the splits of `regfreq validate`, but with three of its methods only."""
    for name in NETWORKS:
        config, work = read(name)
        records = work["records"].merge(
            in_use(after(["screen"], config, work, Context())["screened"])[["site_id", "duration"]]
        )
        methods = {
            "at_site_plain": ESTIMATORS["at_site_plain"],
            "alone": EACH_ALONE,
            "shared": SHARED_STRENGTH,
        }
        losses = []
        for split in range(config.validation.splits):
            marked = records.assign(fitted=scoring.in_training(records["year"], config.seed, split))
            found = depths(for_scoring(config, 0), work, records[marked["fitted"]], False, **methods)
            for minutes in found["shared"]["duration"].unique():
                own = marked[marked["duration"] == minutes]
                floods = {
                    (method, ""): rows[rows["duration"] == minutes].set_index("site_id")["quantile"]
                    for method, rows in found.items()
                }
                loss = scoring.losses(own, own["fitted"].to_numpy(), floods, 100)
                losses.append(loss.assign(split=split, duration=minutes))
        scores = scoring.scores_by_duration(pd.concat(losses), 100).query("method != 'at_site_plain'")
        table = scores.fillna({"duration": 0}).pivot(index="duration", columns="method")
        print(
            name, "(0 is all durations)", table[["skill", "skill_se", "exceedance_ratio"]].round(2), sep="\n"
        )
        if name == "rain_canada":
            yield "skill in Canada", table.loc[0, ("skill", "shared")], 24, np.inf
            yield "exceeded in Canada", table.loc[0, ("exceedance_ratio", "shared")], 0.85, 1.2


def borrowed() -> Iterator[Target]:
    """A third of the recording gauges at a time lose every duration under a day."""
    for name in NETWORKS:
        config, work = read(name, return_periods=[2, 10, 100])
        records = work["records"]
        short = records[records["duration"] < DAY]
        short = short[short.groupby(["site_id", "duration"])["year"].transform("size") >= 10]
        gauges, parts = np.sort(short["site_id"].unique()), []
        for hidden in (gauges[fold::FOLDS] for fold in range(FOLDS)):
            kept = records[~records["site_id"].isin(hidden) | (records["duration"] >= DAY)]
            rows = depths(config, work, kept, True, rows=SHARED_STRENGTH)["rows"]
            parts.append(rows[rows["site_id"].isin(hidden)])
        guessed = pd.concat(parts).merge(short[["site_id", "duration"]].drop_duplicates())
        years = guessed.merge(short).eval("exceeded = (value > quantile) * return_period")
        # The depth from a gauge's own record alone has errors too, so the two intervals are combined.
        own = depths(config, work, records, True, rows=EACH_ALONE)["rows"]
        both = guessed.merge(own, on=["site_id", "duration", "return_period"], suffixes=("", "_own"))
        both["error"] = np.log(both["quantile"] / both["quantile_own"]).abs()
        reach = np.hypot(*(np.log(both[f"upper{of}"] / both[f"lower{of}"]) / 2 for of in ("", "_own")))
        both["held"] = both["error"] < reach
        table = both.groupby("return_period").agg({"error": "median", "held": "mean"})
        print(name, table.join(years.groupby("return_period")["exceeded"].mean()).round(3), sep="\n")
        yield f"{name}: 2-year depths within the 90% bounds", table.loc[2, "held"], 0.8, 0.97


def harm() -> Iterator[Target]:
    """The other gauges' 100-year depths, with the Wupper's site 85 and without it."""
    for variable in ("rainfall", "flood"):
        settings = settings_of("rain_wupper") | {"variable": variable, "return_periods": [100]}
        with_it, without = (
            Study(**settings, screening={"exclude": exclude}, tests={"nsim": 500}, bounds={"nsim": 200})
            .run()
            .estimates.set_index(["method", "site_id", "duration"])["quantile"]
            for exclude in ([], ["85"])
        )
        change = (100 * (with_it / without - 1)).dropna().abs().groupby("method").agg(["median", "max"])
        print(f"variable: {variable}. Change, %", change.round(2), sep="\n")
        yield f"largest change of a recommended depth ({variable}), %", change.loc["recommended", "max"], 0, 5


def time() -> Iterator[Target]:
    seconds = []
    for listed in (["24h"], None):
        with tempfile.TemporaryDirectory() as folder:
            settings, config = settings_of("rain_canada"), Path(folder) / "config.yaml"
            settings["records"]["durations"] = listed
            config.write_text(json.dumps(settings), encoding="utf-8")
            seconds.append(timed(f"Canada, {listed or 'all'}", config, Path(folder) / "results").seconds)
    yield "nine durations over one", seconds[1] / seconds[0], 0, 3


def main() -> None:
    require_shared()
    cases = {case.__name__: case for case in (skill, borrowed, harm, time)}
    targets = [target for name in sys.argv[1:] or cases for target in cases[name]()]
    for what, measured, least, most in targets:
        print(
            f"{what}: {measured:.2f} ({least:g} to {most:g}){'' if least <= measured <= most else ' MISSED'}"
        )
    sys.exit(not all(least <= measured <= most for _, measured, least, most in targets))


if __name__ == "__main__":
    main()
