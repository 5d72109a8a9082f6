"""The blended and the predictive floods of every site."""

import numpy as np
import pandas as pd

from regfreq.estimators.blended.estimate import blended_posterior
from regfreq.estimators.blended.floods import (
    blended_bounds,
    blended_lmoments,
    blended_quantiles,
    predictive_quantiles,
)
from regfreq.estimators.shared.intervals import around
from regfreq.gauges.summary import summarize_sites
from regfreq.simulation.moments import Estimator
from regfreq.stages import layout, site_space
from regfreq.stages.estimate_rows import estimate_rows
from regfreq.stages.job import Job
from regfreq.stages.settings import estimator_of
from regfreq.stages.site_status import in_use


def run(job: Job) -> None:
    config, sites, series = job.config, in_use(job.frame(layout.SITES)), job.frame(layout.SERIES)
    periods = np.array(config.return_periods)
    if series.empty and any(config.lmoments.trim):  # the untrimmed L-moments cannot be recovered
        job.write(layout.BLENDED, estimate_rows([], [], "blended", "gev", np.empty(0)))
        job.write(layout.BLENDED_SITES, sites[["site_id"]])
        return
    position_columns = job.json(layout.ACCOUNT)["position_columns"]
    features = site_space.gauge_features(config.regions, job.frame(layout.FACTS), sites, position_columns)
    regions = (
        np.zeros(len(sites))
        if job.json(layout.GROUPS)["pooling_groups"]
        else sites["region"].to_numpy(object)
    )
    if len(series) and estimator_of(config) != Estimator():
        own = series[series["site_id"].isin(sites["site_id"])]
        sites = sites[["site_id"]].merge(
            summarize_sites(own, Estimator(), config.lmoments.zero_flows == "mixed")
        )

    posterior, calibration = blended_posterior(sites, series, features, regions, config.bounds.correlation)
    n, n_zero = sites["n"].to_numpy(int), sites["n_zero"].to_numpy(int)
    bounds = blended_bounds(posterior, n - n_zero, n_zero, periods, config.confidence, config.seed)
    floods = {
        "blended": blended_quantiles(posterior, n_zero / n, periods),
        "predictive": predictive_quantiles(posterior, n_zero / n, periods, calibration),
    }
    tables = [
        estimate_rows(sites["site_id"], config.return_periods, method, "gev", around(floods[method], bounds))
        for method in floods
    ]
    columns = ["blended_l1", "blended_t", "blended_t3", "own_weight_t", "own_weight_t3"]
    numbers = pd.DataFrame(np.hstack([blended_lmoments(posterior), posterior.own_weight]), columns=columns)
    job.write(layout.BLENDED, pd.concat(tables))
    job.write(layout.BLENDED_SITES, numbers.assign(site_id=sites["site_id"].to_numpy()))
    print("mean weight of a site's own t and t3:", *posterior.own_weight.mean(axis=0).round(2))
    print(f"predictive tail: level {calibration.level:.3f}, power {calibration.power:.3f}")
