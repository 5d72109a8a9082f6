"""How often the 90% bounds hold the true 100-year flood of a site.

Regions have 20 sites with 20 to 60 years each. Each is analysed as a study of its own, the hardest case for
partial pooling; `blended, network` analyses all of a setting's regions as one study instead.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pandas as pd

from regfreq.distributions import from_lmoments
from regfreq.estimators.at_site import at_site_quantiles
from regfreq.estimators.blended.estimate import blended_posterior
from regfreq.estimators.blended.floods import blended_bounds
from regfreq.estimators.index_flood.growth import Region, growth_with_bounds
from regfreq.gauges.correlation import estimated_loadings
from regfreq.gauges.summary import summarize_sites, wet_matrix
from regfreq.homogeneity.measures import examine
from regfreq.homogeneity.pool import Pool
from regfreq.regions.features import site_features
from regfreq.simulation.cells import Sampler
from regfreq.simulation.moments import Estimator
from regfreq.simulation.network import simulate_network
from regfreq.simulation.streams import stream

REGIONS, NSIM = 600, 500
PERIODS, CONFIDENCE = np.array([100.0]), 0.9
CLIMATES = ["steady", "middling", "flashy"]  # as simulate_network takes them in turn
# parent, correlation, spread of log L-CV, spread of L-skewness
SETTINGS = [("gev", *setting, 0) for setting in product((0, 0.4, 0.7), (0, 0.10, 0.18))]
SETTINGS += [("gev", 0.4, 0.18, 0.05), ("glo", 0.4, 0.10, 0)]


def index_flood_bounds(sites: pd.DataFrame, records: pd.DataFrame, label: int) -> dict[str, np.ndarray]:
    pool, matrix = Pool.from_table(sites), wet_matrix(records, sites)
    region = Region(
        pool,
        Sampler.of_years(matrix, estimated_loadings(matrix)),
        sites["n_zero"].to_numpy(),
        np.arange(len(sites)),
    )
    families = dict.fromkeys(["gev", examine(pool, 200, stream(1, "tests", label)).selected])
    curves = [from_lmoments(family, pool.lmoments) for family in families]
    growth = growth_with_bounds(region, curves, PERIODS, CONFIDENCE, NSIM, stream(1, "bounds", label))
    index = sites["l1"].to_numpy()
    return {
        "index_flood_gev": growth[0].sites[1:, :, 0] * index,
        "index_flood_selected": growth[-1].sites[1:, :, 0] * index,
    }


def blend_bounds(sites: pd.DataFrame, records: pd.DataFrame, seed: int) -> np.ndarray:
    features = site_features(sites, ["log(area)", "log(map)", "lon", "lat"])
    posterior = blended_posterior(sites, records, features, sites["region"].to_numpy())[0]
    n, n_zero = sites["n"].to_numpy(), sites["n_zero"].to_numpy()
    return blended_bounds(posterior, n - n_zero, n_zero, PERIODS, CONFIDENCE, seed)[..., 0]


def measured(seed: int, regions: int) -> list[dict]:
    parent, correlation, spread, skew_spread = SETTINGS[seed]
    network = simulate_network(
        20 * regions, years=(20, 60), correlation=correlation, spread=spread, skew_spread=skew_spread,
        distribution=parent, return_periods=[100], seed=seed,
    )  # fmt: skip
    sites = summarize_sites(network.records, Estimator(), True).merge(network.sites)
    sites = sites.merge(network.truth[["site_id", "region", "quantile"]])
    records = network.records.merge(sites[["site_id", "region"]])
    studies = [
        index_flood_bounds(members, own, label) | {"blended": blend_bounds(members, own, label)}
        for (label, members), (_, own) in zip(sites.groupby("region"), records.groupby("region"), strict=True)
    ]
    bounds = {method: np.hstack([study[method] for study in studies]) for method in studies[0]}
    bounds["blended, network"] = blend_bounds(sites, records, seed)
    bounds["at_site"] = at_site_quantiles(sites, Estimator(), PERIODS, CONFIDENCE, seed)[1:, :, 0]
    setting = dict(zip(["parent", "correlation", "spread", "t3 spread"], SETTINGS[seed], strict=True))
    return [{"method": method, **setting, **summary(sites, *bounds[method])} for method in bounds]


def summary(sites: pd.DataFrame, lower: np.ndarray, upper: np.ndarray) -> dict[str, float]:
    held = 100.0 * sites["quantile"].between(lower, upper)
    parts = {"short": sites["n"] <= 40, "long": sites["n"] > 40}
    parts |= {name: (sites["region"] - 1) % 3 == turn for turn, name in enumerate(CLIMATES)}
    return {
        "coverage": held.mean(),
        "se": held.groupby(sites["region"]).mean().sem(),
        **{name: held[part].mean() for name, part in parts.items()},
        "truth above": 100 * (sites["quantile"] > upper).mean(),
        "width %": 100 * np.median((upper - lower) / sites["quantile"]),
    }


def main(regions: int) -> None:
    with ProcessPoolExecutor() as workers:
        settings = workers.map(measured, range(len(SETTINGS)), [regions] * len(SETTINGS))
        table = pd.DataFrame([row for rows in settings for row in rows])
    for method, rows in table.groupby("method", sort=False):
        print(f"\n{method}, {regions} regions a row")
        print(rows.drop(columns="method").round(dict.fromkeys(table.columns[5:], 1)).to_string(index=False))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else REGIONS)
