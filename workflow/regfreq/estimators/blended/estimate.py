"""Partial pooling from tables of records, L-moments and features."""

import numpy as np
import pandas as pd

from regfreq.estimators.blended.calibration import Calibration
from regfreq.estimators.blended.network import Network
from regfreq.estimators.blended.posterior import Posterior, blend
from regfreq.gauges.summary import wet_matrix
from regfreq.regions.features import Features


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
