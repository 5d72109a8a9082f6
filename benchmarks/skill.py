"""Skill and exceedance on held-out years, and the ungauged index flood's error, on the real networks.

`python benchmarks/skill.py [SEED...]`: each seed gives 20 splits. The two baselines are worked out here with
SciPy's Ward clustering on plainly standardized features, on the same splits as the package's own estimators.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import fcluster, linkage

from networks import FEATURES, load, require_shared, settings_of
from regfreq import Study
from regfreq.distributions import batch_quantiles
from regfreq.estimators.ungauged.floods import fitted_regression, leave_one_out_scores
from regfreq.gauges.summary import summarize_sites
from regfreq.regions.features import site_features
from regfreq.simulation.moments import Estimator
from regfreq.study.plan import Context, after
from regfreq.validation.held_out import fitted_on
from regfreq.validation.scoring import REFERENCE, in_training, losses, scores

SPLITS, PERIOD = 20, 100
SHOWN = [
    "baseline_ward_gev",
    "baseline_crude_blend",
    "index_flood_gev",
    "index_flood_selected",
    "fixed_blend",
]
SHOWN += ["blended", "predictive", "recommended"]


def baselines(training: pd.DataFrame, points: pd.DataFrame) -> dict[tuple[str, str], pd.Series]:
    sites = summarize_sites(training, Estimator(), False).set_index("site_id").loc[points.index]
    standardized = ((points - points.mean()) / points.std()).fillna(0)
    regions = fcluster(linkage(standardized, "ward"), max(1, round(len(sites) / 20)), "maxclust")
    n, own = sites[["n"]].to_numpy(), sites[["t", "t3"]]
    regional = (own * n).groupby(regions).transform("sum") / sites[["n"]].groupby(regions).transform(
        "sum"
    ).to_numpy()
    blends = {
        "baseline_ward_gev": regional,
        "baseline_crude_blend": regional + (own - regional) * n / (n + np.array([25, 120])),
    }
    return {
        (name, "ward"): sites["l1"]
        * batch_quantiles("gev", np.column_stack([np.ones(len(n)), ratios]), [1 - 1 / PERIOD])[:, 0]
        for name, ratios in blends.items()
    }


def held_out(name: str, seed: int) -> pd.DataFrame:
    records, sites = load(name)
    plain = {feature: site_features(sites, [feature]).values[:, 0] for feature in FEATURES[name]}
    points = pd.DataFrame(plain, sites["site_id"])
    config = Study(**settings_of(name), seed=seed).config
    work = after(["ingest"], config, {}, Context())
    tables = []
    for split in range(SPLITS):
        training = in_training(records["year"], seed, split)
        fitted = fitted_on(records[training], config, {"cluster": config.regions}, work)
        estimates = {key: floods[PERIOD] for key, floods in fitted.items()}
        estimates |= baselines(records[training], points.loc[estimates[REFERENCE].index])
        tables.append(losses(records, training, estimates, PERIOD).assign(split=split))
    return scores(pd.concat(tables), PERIOD).assign(network=name, seed=seed)


def main(seeds: list[int]) -> None:
    require_shared()
    with ProcessPoolExecutor() as workers:
        runs = [workers.submit(held_out, name, seed) for name in FEATURES for seed in seeds]
        table = pd.concat(run.result() for run in runs)
    for column in ("skill", "skill_se", "exceedance_ratio"):
        print(f"\n{column}, mean over seeds {seeds}")
        print(table.pivot_table(column, "method", "network").loc[SHOWN].round(2).to_string())
    skill = table.pivot_table("skill", ["seed", "network"], "method")
    for baseline in SHOWN[:2]:
        print(f"\nskill of blended less that of {baseline}")
        print((skill["blended"] - skill[baseline]).unstack().round(2).to_string())
    print("\nexceedance ratio of predictive")
    print(
        table.query("method == 'predictive'")
        .pivot_table("exceedance_ratio", "seed", "network")
        .round(2)
        .to_string()
    )
    print("\nungauged index flood, leaving out one gauge")
    for name in FEATURES:
        sites = load(name)[1]
        found = leave_one_out_scores(fitted_regression(sites, site_features(sites, FEATURES[name]), 0.9)[1])
        print(
            f"{name}: {found['sites']} gauges, factorial error {found['factorial_error']:.3f}, "
            f"{found['coverage']:.1%} within bounds"
        )


if __name__ == "__main__":
    main([int(seed) for seed in sys.argv[1:]] or [1, 2, 3, 4, 5])
