"""Probability distributions for extremes, and their fits (Hosking and Wallis 1997, appendix)."""

from regfreq.distributions.base import Distribution
from regfreq.distributions.batch import batch_cdf, batch_quantiles, tau4_of_tau3
from regfreq.distributions.covariates import CovariateFit
from regfreq.distributions.fitting import fit, from_lmoments, from_params, methods_for
from regfreq.distributions.registry import FAMILIES

__all__ = [
    "FAMILIES",
    "CovariateFit",
    "Distribution",
    "batch_cdf",
    "batch_quantiles",
    "fit",
    "from_lmoments",
    "from_params",
    "methods_for",
    "tau4_of_tau3",
]
