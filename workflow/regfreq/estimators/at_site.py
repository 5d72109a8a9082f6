"""The GEV of one site alone, with fiducial bounds.

For each simulated set of n Gumbel variates there is one GEV that turns it into a sample with the observed l1,
l2 and t3. The bounds are the central range of those GEVs' quantiles.
"""

from functools import lru_cache

import numpy as np
import pandas as pd

from regfreq.distributions import batch_quantiles
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.shared.gev import gumbel_variate
from regfreq.estimators.shared.intervals import around, central_interval
from regfreq.estimators.shared.zeros import flows, wet_probability, zero_share_draws
from regfreq.simulation.moments import Estimator, single_precision_weights
from regfreq.simulation.streams import stream

_SHAPES = np.linspace(1.95, -1.45, 35)  # in order of rising t3, and none is 0
_DRAWS = 1000
_PARAMETERS = 3


def estimate(evidence: Evidence) -> Estimates:
    config, moments = evidence.config, evidence.sample_moments
    causes = without_fit(evidence.sites, moments)
    sites, unfitted = evidence.sites[causes == ""], evidence.sites["site_id"][causes != ""]
    if evidence.bounds:
        floods = at_site_quantiles(sites, moments, evidence.periods, config.confidence, config.seed)
    else:
        floods = gev_floods(sites, moments, evidence.periods)
    missing = [(site, "at_site", f"no at-site fit: {causes[row]}") for row, site in unfitted.items()]
    return Estimates(evidence.rows(sites["site_id"], "at_site", "gev", floods), missing)


def gev_floods(sites: pd.DataFrame, estimator: Estimator, periods: np.ndarray) -> np.ndarray:
    """Sites x periods, from a table `n, n_zero, l1, l2, t3`."""
    moments = sites[["l1", "l2", "t3"]].to_numpy(float)
    probability = wet_probability(periods, (sites["n_zero"] / sites["n"]).to_numpy(float)[:, None])
    return flows(batch_quantiles("gev", moments, probability, estimator.trim), probability)


def without_fit(sites: pd.DataFrame, estimator: Estimator) -> np.ndarray:
    """Why each site of a table `l1, l2, t3, distinct` has no GEV of its own, or ''."""
    fitted = batch_quantiles("gev", sites[["l1", "l2", "t3"]].to_numpy(float), [0.5], estimator.trim)[:, 0]
    causes = {
        "fewer distinct values than the GEV's 3 parameters": (sites["distinct"] < _PARAMETERS).to_numpy(),
        "no GEV has its L-skewness": np.isnan(fitted),
    }
    return np.select(list(causes.values()), list(causes), "")


def at_site_quantiles(
    sites: pd.DataFrame, estimator: Estimator, periods: np.ndarray, confidence: float, seed: int
) -> np.ndarray:
    """(estimate, lower, upper) x sites x periods, from a table `site_id, n, n_zero, l1, l2, t3`."""
    moments, estimate = sites[["l1", "l2", "t3"]].to_numpy(float), gev_floods(sites, estimator, periods)
    n, n_zero = sites[["n", "n_zero"]].to_numpy(int).T
    bounds = np.empty((2, *estimate.shape))
    for row in np.argsort(n - n_zero):  # sites of one length share their simulated samples
        wet_years, (l1, l2, t3) = int(n[row] - n_zero[row]), moments[row]
        k, mean, scale = _matching(_standard_samples(wet_years, estimator, seed), t3)
        shares = zero_share_draws(wet_years, n_zero[row], _DRAWS, stream(seed, "dry years"))
        wet = wet_probability(periods[:, None], shares)
        standard = -np.expm1(-k * gumbel_variate(wet)) / k
        bounds[:, row] = central_interval(flows(l1 + l2 * (standard - mean) / scale, wet), confidence)
    return around(estimate, bounds)


@lru_cache(maxsize=96)  # the durations of a study share their record lengths
def _standard_samples(n: int, estimator: Estimator, seed: int) -> np.ndarray:
    """(l1 / l2, log l2, t3) x shapes x draws, of samples from the GEV with xi = 0 and alpha = 1."""
    variates = np.sort(stream(seed, "at site", n).gumbel(size=(_DRAWS, n))).astype(np.float32)
    weights = single_precision_weights(estimator, n, 3)
    values, moments = np.empty_like(variates), np.empty((3, len(_SHAPES), _DRAWS), np.float32)
    for at, k in enumerate(_SHAPES.tolist()):
        np.exp(np.multiply(variates, -k, out=values), out=values)
        moments[:, at] = (np.subtract(1, values, out=values) @ weights).T / k
    l1, l2, l3 = moments
    l2 = np.maximum(l2, 1e-6)  # plotting-position PWMs can fall to zero
    return np.stack([l1 / l2, np.log(l2), l3 / l2])


def _matching(samples: np.ndarray, t3: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each draw, the shape at which its t3 is the observed one, and its l1 and l2 there."""
    node = np.clip((samples[2] <= t3).sum(axis=0, dtype=np.int8).astype(int) - 1, 0, len(_SHAPES) - 2)
    flat, at = samples.reshape(3, -1), node * _DRAWS + np.arange(_DRAWS)
    below, above = flat.take(at, axis=1), flat.take(at + _DRAWS, axis=1)
    share = np.clip((t3 - below[2]) / np.maximum(above[2] - below[2], 1e-9), 0, 1)
    ratio, log_l2, _ = below + share * (above - below)
    k = _SHAPES[node] + share * (_SHAPES[1] - _SHAPES[0])
    return np.where(k == 0, 1e-9, k), ratio * np.exp(log_l2), np.exp(log_l2)
