"""Two simple estimates that validation measures the others against."""

import numpy as np

from regfreq.distributions import batch_quantiles
from regfreq.estimators.at_site import gev_floods
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.gauges.summary import summarize_sites
from regfreq.simulation.moments import Estimator

_FIXED_BLEND_YEARS = np.array([25, 120])  # a site's own t and t3 get the weights n / (n + these)


def plain_gev(evidence: Evidence) -> Estimates:
    """Whatever the settings: untrimmed, and with dry years fitted like the others."""
    sites = summarize_sites(evidence.series, Estimator(), False)
    floods = batch_quantiles("gev", sites[["l1", "l2", "t3"]], 1 - 1 / evidence.periods)
    return Estimates(evidence.rows(sites["site_id"], "at_site_plain", "gev", floods))


def fixed_blend(evidence: Evidence) -> Estimates:
    sites, ratios = evidence.sites, {one["region"]: one["lmoments"][1:3] for one in evidence.regions}
    n, regional = (sites["n"] - sites["n_zero"]).to_numpy()[:, None], [ratios[at] for at in sites["region"]]
    own = n / (n + _FIXED_BLEND_YEARS)
    t, t3 = (own * sites[["t", "t3"]].to_numpy(float) + (1 - own) * regional).T
    floods = gev_floods(sites.assign(l2=sites["l1"] * t, t3=t3), evidence.sample_moments, evidence.periods)
    return Estimates(evidence.rows(sites["site_id"], "fixed_blend", "gev", floods))
