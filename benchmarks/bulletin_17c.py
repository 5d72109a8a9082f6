"""Bulletin 17C: agreement with published results, how often its limits hold, and the time that it adds."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import time

import numpy as np
import pandas as pd
from scipy import stats

import regfreq
from networks import FEATURES, SHARED, require_shared

NAMES = {"water_year": "year", "lower_cfs": "lower", "upper_cfs": "upper"}
NAMES |= {"from_year": "start_year", "to_year": "end_year"}
SET_BY_HAND = {"bear": 1200}
QUICK = {"tests": {"nsim": 100}, "bounds": {"nsim": 100}}  # of the other methods


def gauges(folder: str) -> list[tuple[pd.Series, pd.DataFrame, pd.DataFrame, pd.DataFrame]]:
    """Each gauge's published moments, peaks, thresholds and published floods."""
    moments, *others = (
        pd.read_csv(SHARED / "worked" / folder / f"{name}.csv", dtype={"site": str}).rename(columns=NAMES)
        for name in ("published_moments", "peaks", "thresholds", "published_quantiles")
    )
    return [
        (row, *(table[table["site"] == row["site"]] for table in others)) for _, row in moments.iterrows()
    ]


def examples() -> None:
    worst = 0.0
    for row, peaks, thresholds, _ in gauges("bulletin_17c"):
        if pd.notna(row["example"]):
            fit = regfreq.bulletin_17c(peaks, thresholds, low_outlier_threshold=SET_BY_HAND.get(row["site"]))
            worst = max(
                worst, (row[["mean_log10", "sd_log10", "skew"]] - [fit.mean, fit.sd, fit.skew]).abs().max()
            )
    print(f"The Bulletin's seven examples: moments within {worst:.1e} (target 1e-3)")


def montana() -> None:
    print("Montana, 100 years, % from PeakFQ (targets: flood 1 and limits 5, at 9 of 11)")
    for row, peaks, thresholds, floods in gauges("peakfq_montana"):
        fit = regfreq.bulletin_17c(peaks, thresholds, row["regional_skew"], row["regional_skew_se"])
        theirs = floods.loc[floods["aep"] == 0.01, ["flow_cfs", "lower90", "upper90"]].to_numpy()[0]
        flood, lower, upper = 100 * (fit.quantiles(100).to_numpy()[0, 1:] / theirs - 1)
        print(
            f"  {row['site']}  flood {flood:+.2f}  lower {lower:+.2f}  upper {upper:+.2f}  "
            f"low outliers {fit.low_outliers} against {row['pilf_count']}"
        )


def coverage(sites: int = 1000, years: int = 40) -> None:
    rng = np.random.default_rng(1)
    skews, ids = rng.normal(-0.1, 0.3, sites), [f"S{site:04}" for site in range(sites)]
    flows = 10 ** stats.pearson3.rvs(skews, 3, 0.3, size=(years, sites), random_state=rng)
    records = (
        pd.DataFrame(flows, columns=ids)
        .rename_axis(index="year")
        .melt(var_name="site_id", ignore_index=False)
    )
    records = records.reset_index().eval("year = year + 1971")
    facts = pd.DataFrame({"site_id": ids, "lon": rng.uniform(0, 9, sites), "lat": rng.uniform(40, 49, sites)})
    results = regfreq.Study(
        records, facts, return_periods=[100], bulletin_17c={"enabled": True}, **QUICK
    ).run()
    floods = results.estimates.query("method == 'bulletin_17c'").set_index("site_id")
    truth = pd.Series(10 ** stats.pearson3.ppf(0.99, skews, 3, 0.3), ids)[floods.index]
    held = truth.between(floods["lower"], floods["upper"]).mean()
    skew, error = results.tables["bulletin_17c"][["regional_skew", "regional_skew_error"]].iloc[0]
    print(
        f"{sites} simulated gauges of {years} years: regional skew {skew:.2f} (true -0.1), error {error:.2f} "
        f"(true 0.3); 90% limits hold the 100-year flood at {held:.1%}"
    )


def added_time() -> None:
    folder, seconds = SHARED / "networks/great_plains", []
    for enabled in (True, False):  # in this order, whatever is cached counts against Bulletin 17C
        start = time.process_time()
        regions, settings = {"features": FEATURES["great_plains"]}, {"enabled": enabled}
        regfreq.Study(
            folder / "records.csv", folder / "sites.csv", regions=regions, bulletin_17c=settings
        ).run()
        seconds.append(time.process_time() - start)
    on, off = seconds
    print(f"Great Plains: {off:.1f} s without and {on:.1f} s with it, {on / off - 1:+.0%} (target +50%)")


if __name__ == "__main__":
    require_shared()
    examples()
    montana()
    coverage()
    added_time()
