"""The check of `blended.calibration`, on the recommended curves."""

from dataclasses import replace

import numpy as np

from regfreq.estimators.blended.calibration import Calibration
from regfreq.estimators.recommended.curves import at_variates, chance_above
from regfreq.estimators.recommended.families import AUTO, VARIATES, curve_table
from regfreq.estimators.recommended.pooling import Pooled
from regfreq.estimators.shared.gev import gumbel_variate

_PRIOR_SPREAD = 0.1
# Leaving a year out does not undo its part in the tail and the spreads, so its floods look less rare than
# they would to a study that never saw them. This allows for that, and the rarest floods are not judged.
_HINDSIGHT, _RAREST_JUDGED = 1.04, 0.01
_SCORES = 2 * np.hstack([np.eye(4), -np.eye(4)])  # a cubature rule of degree 3


def calibration_of(pooled: Pooled, values: np.ndarray, informs: np.ndarray) -> Calibration:
    """From years x sites of the floods that were pooled."""
    if not len(values):
        return Calibration()
    sites, values = np.flatnonzero(informs), values[:, informs]

    def chances(year: np.ndarray, column: np.ndarray) -> np.ndarray:
        belief, moved = pooled.gauged.rows(sites[column]), pooled.without_year[year, sites[column]]
        belief = replace(belief, centre=belief.centre + np.pad(moved, [(0, 0), (0, 1)]))
        members = curve_table(AUTO).flows(belief.draws(_SCORES))
        return chance_above(members, values[year, column, None, None]).mean(axis=(1, 2))

    found = Calibration.judged(chances, values, _PRIOR_SPREAD)
    return replace(found, level=found.level * _HINDSIGHT)


def calibrated(curves: np.ndarray, calibration: Calibration) -> np.ndarray:
    """Sites x VARIATES, read off where the real chance of exceedance is each variate's."""
    real = -np.expm1(-np.exp(-VARIATES))
    judged = np.maximum(real, _RAREST_JUDGED)
    nominal = (1 - calibration.nominal(1 - judged)) * real / judged
    return at_variates(curves, gumbel_variate(1 - nominal)[None])
