"""Checks on at-site fits: their bounds, their closeness to the data, their stability and the risk they imply."""

from regfreq.diagnostics.bounds import BoundWarning, PearsonSummary, bound_warnings, pearson_summary
from regfreq.diagnostics.risk import design_return_period, exceedance_risk, mean_waiting_time, waiting_time

__all__ = [
    "BoundWarning",
    "PearsonSummary",
    "bound_warnings",
    "design_return_period",
    "exceedance_risk",
    "mean_waiting_time",
    "pearson_summary",
    "waiting_time",
]
