"""Index floods, growth factors and their bounds, for one batch of regions."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.distributions import Distribution, from_params
from regfreq.errors import FitError, InputError
from regfreq.estimators.index_flood.growth import Growth, Region, growth_with_bounds, index_scale, site_growth
from regfreq.estimators.index_flood.history import with_history
from regfreq.gauges.correlation import equal_loadings, estimated_loadings, mean_correlation
from regfreq.gauges.summary import wet_matrix
from regfreq.homogeneity.pool import RATIOS, Pool
from regfreq.simulation.cells import Sampler
from regfreq.simulation.streams import stream
from regfreq.storage import layout
from regfreq.study.plan import Context, Products
from regfreq.study.settings import pools_of


def growth(
    config: Config,
    context: Context,
    sites: pd.DataFrame,
    regions: list[dict[str, Any]],
    series: pd.DataFrame,
    history: pd.DataFrame,
) -> Products:
    if config.index_flood == "median" and series.empty:
        raise InputError(
            "index_flood: the median needs records, and the input is a table of L-moments. Use mean."
        )
    detrended = sites.loc[sites["flags"].str.contains("detrended"), "site_id"]
    history = history[(history["reason"] == "") & ~history["site_id"].isin(detrended)]
    sites, series = sites[sites["region"] != ""], series[["site_id", "year", "value"]]
    rows_of, pool_of, ids = (
        series.groupby("site_id").indices,
        pools_of(config, sites),
        pd.Index(sites["site_id"]),
    )
    own_region, results = sites["region"].to_numpy(object), []
    sites = sites[["site_id", "n", "n_zero", "l1", "median", *RATIOS]]
    for region in [one for one in regions if "gev" in one["fits"]][context.batch :: context.batches]:
        name, rows = region["region"], ids.get_indexer(region["members"])
        members, targets = sites.take(rows), np.flatnonzero(own_region[rows] == name)
        records, floods = series, history
        if context.bounds or len(history):
            records = series.take(np.concatenate([rows_of.get(site, np.empty(0, int)) for site in ids[rows]]))
            floods = history[history["site_id"].isin(ids[rows[targets]])]
        data = (name, region["fits"], members, targets, records, floods)
        compute = partial(_simulated, config, context.bounds, pool_of(rows), *data)
        results.append(context.cached("growth", name, compute, config, *data))
    return {layout.GROWTH: results}


def _simulated(
    config: Config,
    bounds: bool,
    pool: Pool,
    name: str,
    fits: dict[str, Any],
    members: pd.DataFrame,
    targets: np.ndarray,
    records: pd.DataFrame,
    history: pd.DataFrame,
) -> dict[str, Any]:
    median, periods, failures = config.index_flood == "median", np.array(config.return_periods), {}
    sampler = _sampler(config.bounds.correlation, members, records, pool.n) if bounds else Sampler([])
    region = Region(pool, sampler, members["n_zero"].to_numpy(), targets, median)
    curves = [from_params(family, params) for family, params in fits.items()]
    growths = [] if bounds else [_unbounded(region, curve, periods) for curve in curves]
    while curves and not growths:  # a curve that fails takes only itself away
        try:
            rng = stream(config.seed, "bounds", name)
            growths = growth_with_bounds(region, curves, periods, config.confidence, config.bounds.nsim, rng)
        except FitError as error:
            failures[curves.pop().name] = str(error)
    ids, found = [pool.ids[row] for row in targets], {}
    sample = dict(zip(ids, members["median" if median else "l1"].to_numpy()[targets], strict=True))
    for curve, one in zip(curves, growths, strict=True):
        scale = index_scale(curve, median)
        outcomes = with_history(curve, scale, sample, members, records, history) if len(history) else {}
        index = [outcomes.get(site, {}).get("index_with_history", sample[site]) for site in ids]
        found[curve.name] = vars(one) | {"index_floods": index, "history": outcomes, "scale": scale}
    correlation = 0.0 if sampler.loadings is None else mean_correlation(sampler.loadings)
    return {"region": name, "sites": ids, "correlation": correlation, "failures": failures, "curves": found}


def _unbounded(region: Region, curve: Distribution, periods: np.ndarray) -> Growth:
    factors = site_growth(
        curve, np.append(0, region.zero_share[region.targets]), periods, region.median_index
    )
    factors = factors * np.array([1, np.nan, np.nan])[:, None, None]
    return Growth(factors[:, 0], factors[:, 0], factors[:, 1:], np.full(2, np.nan))


def _sampler(
    correlation: str | float, members: pd.DataFrame, records: pd.DataFrame, n: np.ndarray
) -> Sampler:
    fixed = None if isinstance(correlation, str) else equal_loadings(len(n), correlation)
    if records.empty:
        return Sampler.aligned(n, fixed)
    matrix = wet_matrix(records, members)
    loadings = estimated_loadings(matrix, correlation) if isinstance(correlation, str) else fixed
    return Sampler.of_years(matrix, loadings)
