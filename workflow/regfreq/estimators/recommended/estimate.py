"""The recommended floods. They start from the predictive ones."""

from regfreq.estimators.blended import estimate as blended
from regfreq.estimators.evidence import Estimates, Evidence


def estimate(evidence: Evidence) -> Estimates:
    rows = evidence.shared(blended.estimate).rows
    return Estimates(rows[rows["method"] == "predictive"].assign(method="recommended"))
