"""Index floods, growth factors and their bounds, for one batch of regions."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.distributions import Distribution, from_params
from regfreq.errors import FitError, InputError
from regfreq.estimators.index_flood.growth import Growth, Region, growth_with_bounds, index_scale
from regfreq.gauges.correlation import equal_loadings, estimated_loadings, mean_correlation
from regfreq.gauges.summary import wet_matrix
from regfreq.history.likelihood import index_flood_with_history
from regfreq.homogeneity.pool import RATIOS
from regfreq.simulation.cells import Sampler
from regfreq.simulation.streams import stream
from regfreq.stages import layout
from regfreq.stages.cache import cached, own_share
from regfreq.stages.job import Job
from regfreq.stages.settings import pool_of

_COLUMNS = ["site_id", "n", "n_zero", "l1", "median", *RATIOS]


def run(job: Job) -> None:
    config, sites = job.config, job.frame(layout.SITES).set_index("site_id", drop=False)
    series, history = job.frame(layout.SERIES)[["site_id", "year", "value"]], job.frame(layout.HISTORY)
    if config.index_flood == "median" and series.empty:
        raise InputError(
            "index_flood: the median needs records, and the input is a table of L-moments. Use mean."
        )
    detrended = sites.index[sites["flags"].str.contains("detrended")]
    history = history[(history["reason"] == "") & ~history["site_id"].isin(detrended)]
    rows_of = series.groupby("site_id").indices
    settings = [part.model_dump() for part in (config.bounds, config.pooling, config.lmoments)]
    settings += [
        {
            "periods": config.return_periods,
            "seed": config.seed,
            "index": config.index_flood,
            "level": config.confidence,
        }
    ]
    results = []
    for region in own_share(job, [region for region in job.json(layout.REGIONS) if "gev" in region["fits"]]):
        name, members = region["region"], sites.loc[region["members"]]
        members = members[_COLUMNS].assign(target=members["region"] == name)
        records = series.iloc[np.concatenate([rows_of.get(site, np.empty(0, int)) for site in members.index])]
        floods = history[history["site_id"].isin(members.index[members["target"]])]
        compute = partial(_simulated, config, name, region["fits"], members, records, floods)
        data = [table.to_dict("list") for table in (members, records, floods)]
        results.append(cached(job, "growth", name, compute, settings, region["fits"], data))
    job.write(layout.GROWTH, results)


def _simulated(
    config: Config,
    name: str,
    fits: dict[str, Any],
    members: pd.DataFrame,
    records: pd.DataFrame,
    history: pd.DataFrame,
) -> dict[str, Any]:
    pool, median_index = pool_of(config, members), config.index_flood == "median"
    sampler = _sampler(config.bounds.correlation, members, records, pool.n)
    region = Region(
        pool, sampler, members["n_zero"].to_numpy(), np.flatnonzero(members["target"]), median_index
    )
    curves = [from_params(family, params) for family, params in fits.items()]
    targets, failures, periods = members[members["target"]], {}, np.array(config.return_periods)
    growths: list[Growth] = []
    while curves and not growths:  # a curve that fails takes only itself away
        try:
            rng = stream(config.seed, "bounds", name)
            growths = growth_with_bounds(region, curves, periods, config.confidence, config.bounds.nsim, rng)
        except FitError as error:
            failures[curves.pop().name] = str(error)
    return {
        "region": name,
        "sites": targets["site_id"].tolist(),
        "correlation": 0.0 if sampler.loadings is None else mean_correlation(sampler.loadings),
        "failures": failures,
        "curves": {
            curve.name: asdict(growth) | _index_floods(curve, targets, records, history, median_index)
            for curve, growth in zip(curves, growths, strict=True)
        },
    }


def _sampler(
    correlation: str | float, members: pd.DataFrame, records: pd.DataFrame, n: np.ndarray
) -> Sampler:
    fixed = None if isinstance(correlation, str) else equal_loadings(len(n), correlation)
    if records.empty:
        return Sampler.aligned(n, fixed)
    matrix = wet_matrix(records, members)
    loadings = estimated_loadings(matrix, correlation) if isinstance(correlation, str) else fixed
    return Sampler.of_years(matrix, loadings)


def _index_floods(
    curve: Distribution,
    targets: pd.DataFrame,
    records: pd.DataFrame,
    history: pd.DataFrame,
    median_index: bool,
) -> dict[str, Any]:
    """With `history` for each site that has one: why it could not be used, or what it changed."""
    index = targets["median" if median_index else "l1"].copy()
    outcomes: dict[str, dict[str, Any]] = {}
    scale = index_scale(curve, median_index)
    for site, floods in history.groupby("site_id"):
        gauged = records.loc[records["site_id"] == site, "value"].to_numpy()
        wet = gauged[gauged > 0] if targets.loc[site, "n_zero"] else gauged
        old = floods.loc[~floods["gauged"] & floods["year"].notna(), "value"].to_numpy()
        years = max(len(old), round(floods["historical_years"].iloc[0] * len(wet) / len(gauged)))
        threshold = floods["threshold"].iloc[0]
        try:
            # The likelihood differs from the sample mean even with no history, so both steps are shown.
            alone = scale * index_flood_with_history(curve, wet, [], threshold, 0)
            informed = scale * index_flood_with_history(curve, wet, old, threshold, years)
        except FitError as error:
            outcomes[site] = {"reason": str(error)}
        else:
            outcomes[site] = {
                "reason": "",
                "index_from_sample": index[site],
                "index_by_likelihood": alone,
                "index_with_history": informed,
            }
            index[site] = informed
    return {"index_floods": index.tolist(), "history": outcomes, "scale": scale}
