"""Checks on at-site fits: their bounds, closeness to the data and stability, and the risk they imply."""

from regfreq.diagnostics.bounds import BoundWarning, PearsonSummary, bound_warnings, pearson_summary
from regfreq.diagnostics.comparison import compare_fits, network_comparison
from regfreq.diagnostics.criteria import FitCriteria, fit_criteria
from regfreq.diagnostics.risk import design_return_period, exceedance_risk, mean_waiting_time, waiting_time
from regfreq.diagnostics.sensitivity import subsampling, without_largest

__all__ = [
    "BoundWarning",
    "FitCriteria",
    "PearsonSummary",
    "bound_warnings",
    "compare_fits",
    "design_return_period",
    "exceedance_risk",
    "fit_criteria",
    "mean_waiting_time",
    "network_comparison",
    "pearson_summary",
    "subsampling",
    "waiting_time",
    "without_largest",
]
