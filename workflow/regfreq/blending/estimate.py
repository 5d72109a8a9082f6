"""Partial pooling from tables of records, L-moments and features."""

import numpy as np
import pandas as pd

from regfreq.at_site import wet_matrix
from regfreq.blending.network import Network
from regfreq.blending.posterior import Posterior, blend
from regfreq.correlation import column_scores
from regfreq.regions.features import Features


def blended_posterior(
    sites: pd.DataFrame,
    records: pd.DataFrame,
    features: Features,
    regions: np.ndarray,
    correlation: str | float = "normal_scores",
) -> Posterior:
    """`sites` has `site_id, n, n_zero` and the untrimmed `l1, t, t3`. `records` may be empty."""
    scores = None
    if len(records):
        matrix = wet_matrix(records, sites)
        scores = column_scores(matrix, correlation if isinstance(correlation, str) else "normal_scores")
    network = Network(
        n=(sites["n"] - sites["n_zero"]).to_numpy(int),
        lmoments=sites[["l1", "t", "t3"]].to_numpy(float),
        regions=pd.factorize(regions)[0],
        features=features,
        scores=scores,
    )
    return blend(network, None if isinstance(correlation, str) else correlation)
