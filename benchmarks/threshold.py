"""Peaks over a threshold: error and coverage in simulated regions, skill on the Danube, and speed.

Run: python benchmarks/threshold.py [simulated] [danube] [speed]. Exits non-zero if a target is missed.
"""

import argparse
import sys
import time
from itertools import product

import numpy as np
import pandas as pd

import regfreq
from networks import SHARED, require_shared
from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.config.threshold import ThresholdSettings
from regfreq.estimators.threshold.exceedances import Floods
from regfreq.estimators.threshold.network import Bounding, Group, NetworkFit
from regfreq.estimators.threshold.series import site_series
from regfreq.homogeneity.pool import Pool
from regfreq.readers import read_inputs
from regfreq.simulation.daily import CLIMATES, DailyRegion

PERIODS = np.array([2.0, 10, 100])
COVERAGE = (0.86, 0.94)
SITES, SPREADS, CORRELATIONS = 15, (0, 0.3), (0.3, 0.7)
DEFAULTS = ThresholdSettings.model_validate({})
DANUBE = SHARED / "networks/danube"


def picked(daily: pd.DataFrame, maxima: pd.DataFrame) -> dict[str, Floods]:
    rule = DEFAULTS.separation_days, DEFAULTS.trough
    return {site: Floods.of(series, *rule) for site, series in site_series(daily, maxima, 1)}


def one_sample(region: DailyRegion, sample: int, truth: np.ndarray) -> np.ndarray:
    """(the index flood's squared log error, the threshold's, whether its bounds hold) x periods."""
    daily = region.records(sample=sample).rename(columns={"date": "time"})
    daily["year"] = daily["time"].dt.year
    maxima, ids = daily.groupby(["site_id", "year"], as_index=False)["value"].max(), region.site_ids
    moments = regfreq.site_lmoments(maxima)
    curve = regfreq.from_lmoments("gev", Pool.from_table(moments).lmoments[:3])
    index_flood = np.outer(moments["l1"], curve.ppf(1 - 1 / PERIODS))
    fit = NetworkFit(picked(daily, maxima), {"all": Group(ids, ids)}, DEFAULTS.peaks_per_year)
    bounding = Bounding(0.9, 1000, sample)
    flood, lower, upper = np.stack([fit.bounded(site, PERIODS, bounding) for site in ids], axis=1)
    errors = np.log(np.stack([index_flood, flood]) / truth) ** 2
    return np.mean([*errors, (lower <= truth) & (truth <= upper)], axis=1)


def simulated(samples: int) -> list[str]:
    print(f"{SITES} sites of 15 to 25 years; each triple is for {PERIODS.astype(int)} years")
    print(f"{'':10}{'index flood, % error':>24}{'threshold, % error':>24}{'90% bounds hold, %':>24}")
    found = {}
    for climate in CLIMATES:
        scores = []
        for seed, (spread, correlation) in enumerate(product(SPREADS, CORRELATIONS)):
            region = DailyRegion(SITES, climate, spread=spread, correlation=correlation, seed=seed)
            truth = region.truth(PERIODS, 8000)["quantile"].to_numpy().reshape(SITES, -1)
            scores += [one_sample(region, sample, truth) for sample in range(samples)]
        found[climate] = np.array(scores)
        show(climate, found[climate])
    scores = np.concatenate(list(found.values()))
    index_flood, threshold, held = show("all", scores)
    checks = {"error": threshold < index_flood, "coverage": (COVERAGE[0] <= held) & (held <= COVERAGE[1])}
    return [f"{name} at {period:g} years" for name, met in checks.items() for period in PERIODS[~met]]


def show(name: str, scores: np.ndarray) -> np.ndarray:
    means = scores.mean(axis=0)
    means[:2] **= 0.5
    print(f"{name:10}" + "".join(f"{100 * value:8.1f}" for value in means.ravel()), flush=True)
    return means


def danube() -> list[str]:
    results = regfreq.Study(
        DANUBE / "daily.csv",
        DANUBE / "sites.csv",
        regions={"features": ["log(mean_flow)", "mean_altitude_m", "lon", "lat"]},
        threshold={"enabled": True},
        validation={"enabled": True},
    ).run()
    columns = ["method", "regions", "skill", "skill_se", "exceedance_ratio"]
    print(results.tables["validation"][columns].round(2).to_string(index=False))
    return []


def speed() -> list[str]:
    reading, picking = [], []
    for _ in range(3):
        start = time.process_time()
        records = read_inputs(
            RecordsSettings(path=DANUBE / "daily.csv"), SitesSettings(), keep_series=True
        ).records
        read = time.process_time()
        for floods in picked(records.daily, records.maxima).values():
            floods.over(DEFAULTS.peaks_per_year)
        reading.append(read - start)
        picking.append(time.process_time() - read)
    print(f"{len(records.daily):,} values: reading {min(reading):.2f} s, picking {min(picking):.2f} s")
    return ["picking takes longer than reading"] if min(picking) > min(reading) else []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["simulated", "danube", "speed"])
    parser.add_argument("--samples", type=int, default=40, help="of each simulated region")
    given = parser.parse_args()
    parts, missed = {"simulated": lambda: simulated(given.samples), "danube": danube, "speed": speed}, []
    for part in given.parts:
        if part != "simulated":
            require_shared()
        missed += parts[part]()
    if missed:
        sys.exit(f"missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
