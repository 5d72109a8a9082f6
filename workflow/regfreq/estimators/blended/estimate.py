"""The blended and the predictive floods, by partial pooling."""

import numpy as np
import pandas as pd

from regfreq.estimators.blended import floods
from regfreq.estimators.blended.calibration import Calibration
from regfreq.estimators.blended.network import Network
from regfreq.estimators.blended.posterior import Posterior, blend
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.shared.intervals import around
from regfreq.gauges.summary import summarize_sites, wet_matrix
from regfreq.regions.features import Features
from regfreq.simulation.moments import Estimator

_COLUMNS = ["blended_l1", "blended_t", "blended_t3", "own_weight_t", "own_weight_t3"]


def estimate(evidence: Evidence) -> Estimates:
    config, ids, periods = evidence.config, evidence.sites["site_id"], evidence.periods
    if evidence.series.empty and any(config.lmoments.trim):
        reason, none = "it needs records or untrimmed L-moments", evidence.rows([], "", "", np.empty(0))
        missing = [(site, method, reason) for site in ids for method in ("blended", "predictive")]
        return Estimates(none, missing, {"sites": ids.to_frame().reindex(columns=["site_id", *_COLUMNS])})
    posterior, calibration = evidence.shared(posterior_of)
    n, n_zero = evidence.sites[["n", "n_zero"]].to_numpy(int).T
    found = {
        "blended": floods.blended_quantiles(posterior, n_zero / n, periods),
        "predictive": floods.predictive_quantiles(posterior, n_zero / n, periods, calibration),
    }
    if evidence.bounds:
        bounds = floods.blended_bounds(posterior, n - n_zero, n_zero, periods, config.confidence, config.seed)
        found = {method: around(quantiles, bounds) for method, quantiles in found.items()}
    rows = pd.concat([evidence.rows(ids, method, "gev", quantiles) for method, quantiles in found.items()])
    numbers = pd.DataFrame(
        np.hstack([floods.blended_lmoments(posterior), posterior.own_weight]), columns=_COLUMNS
    )
    return Estimates(rows, tables={"sites": numbers.assign(site_id=ids)})


def posterior_of(evidence: Evidence) -> tuple[Posterior, Calibration]:
    """Ask for it as `evidence.shared(posterior_of)`."""
    config, sites, series = evidence.config, evidence.sites, evidence.series
    features = evidence.features_of(sites)
    if len(series) and evidence.sample_moments != Estimator():
        own = series[series["site_id"].isin(sites["site_id"])]
        sites = sites[["site_id"]].merge(
            summarize_sites(own, Estimator(), config.lmoments.zero_flows == "mixed")
        )
    return blended_posterior(sites, series, features, evidence.partition, config.bounds.correlation)


def blended_posterior(
    sites: pd.DataFrame,
    records: pd.DataFrame,
    features: Features,
    regions: np.ndarray,
    correlation: str | float = "normal_scores",
) -> tuple[Posterior, Calibration]:
    """With the calibration of its predictive tail.

    `sites` has `site_id, n, n_zero` and the untrimmed `l1, t, t3`. `records` may be empty.
    """
    network = Network(
        n=(sites["n"] - sites["n_zero"]).to_numpy(int),
        lmoments=sites[["l1", "t", "t3"]].to_numpy(float),
        regions=pd.factorize(regions)[0],
        features=features,
        values=wet_matrix(records, sites),
    )
    posterior = blend(network, correlation)
    return posterior, Calibration.of(posterior, network.values) if len(records) else Calibration()
