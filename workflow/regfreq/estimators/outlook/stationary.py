"""The stationary curves that the outlook moves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.estimators.blended import floods
from regfreq.estimators.blended.estimate import posterior_of
from regfreq.estimators.evidence import Evidence
from regfreq.estimators.outlook.curves import PERIODS
from regfreq.estimators.shared.intervals import around


@dataclass(frozen=True)
class Stationary:
    """The gauges, and then the ungauged sites. A table is sites x `curves.PERIODS`."""

    site_ids: pd.Series
    distribution: str
    gauges_like: list[np.ndarray]  # for each ungauged site, the gauges of its region
    predictive: np.ndarray  # sites x periods
    predictive_table: np.ndarray
    central: np.ndarray  # (estimate, lower, upper) x sites x periods
    central_table: np.ndarray


def stationary(evidence: Evidence) -> Stationary:
    config, periods = evidence.config, np.concatenate([evidence.periods, PERIODS])
    posterior, calibration = evidence.shared(posterior_of)
    n, n_zero = evidence.sites[["n", "n_zero"]].to_numpy(int).T
    asked = [len(evidence.periods)]
    predictive = np.hsplit(floods.predictive_quantiles(posterior, n_zero / n, periods, calibration), asked)
    central, table = np.hsplit(floods.blended_quantiles(posterior, n_zero / n, periods), asked)
    if evidence.bounds:
        bounds = floods.blended_bounds(
            posterior, n - n_zero, n_zero, evidence.periods, config.confidence, config.seed
        )
        central = around(central, bounds)
    return Stationary(evidence.sites["site_id"], "gev", [], predictive[0], predictive[1], central, table)
