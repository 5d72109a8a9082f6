"""The recommended estimate of a study's gauges, fitted once: ask for `evidence.shared(fitted)`."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from regfreq.estimators.evidence import Evidence
from regfreq.estimators.recommended.belief import Belief
from regfreq.estimators.recommended.calibration import calibration_of
from regfreq.estimators.recommended.curves import PredictiveCurves
from regfreq.estimators.recommended.floods import Floods
from regfreq.estimators.recommended.gauges import Gauges
from regfreq.estimators.recommended.history import updated
from regfreq.estimators.recommended.pooling import pooled
from regfreq.estimators.recommended.sharing import Sharing
from regfreq.estimators.recommended.space import Space

# A list of old floods may be incomplete, so one that beats the gauged record is no ground for building lower.
_LEAST_WITH_RECORD_FLOOD = 0.96


@dataclass(frozen=True)
class Fit:
    """Its arrays run over `evidence.sites`."""

    gauges: Gauges
    curves: PredictiveCurves  # the recommended floods
    floods: Floods  # for `true_floods`
    like_gauges: Belief  # of the growth curve of an ungauged site that is like each gauge


def fitted(evidence: Evidence) -> Fit:
    config, gauges = evidence.config, Gauges.of(evidence)
    sites, values = gauges.sites, gauges.values
    n, n_zero, shared = (
        sites["n"].to_numpy(),
        sites["n_zero"].to_numpy(),
        Sharing.of(gauges, evidence.suspects),
    )
    # Clusters say nothing that their features do not, and one gauge more or fewer can reshuffle them.
    given = config.regions.method in ("column", "polygons")
    regions = pd.factorize(evidence.partition)[0] if given else np.zeros(len(sites), int)
    features = evidence.features_of(evidence.sites)
    space = Space(shared.n, shared.ratios[:, :3], regions, features, shared.values, shared.informs)
    found = pooled(space, shared.ratios[:, 3:], gauges.imputed, shared.withheld, config.bounds.correlation)
    families = np.array([evidence.distribution_of(region) for region in evidence.sites["region"]])
    before = Floods(found.gauged, families, n, n_zero, calibration_of(found, shared.values, shared.informs))
    if not gauges.histories:
        return Fit(gauges, before.predictive, before, found.ungauged)

    belief, least = found.gauged.rows(np.arange(len(sites))), np.full(before.predictive.wet.shape, -np.inf)
    for row, history in gauges.histories.items():
        own = updated(belief.rows(np.array([row])), history, n_zero[row] / n[row])
        belief.shift[row], belief.factor[row] = own.shift[0], own.factor[0]
        if (history.lower > np.nanmax(values[:, row])).any():
            least[row] = _LEAST_WITH_RECORD_FLOOD * before.predictive.wet[row]
    after, rows = replace(before, belief=belief), np.array(list(gauges.histories))
    wet = before.predictive.wet.copy()
    wet[rows] = np.maximum(after.rows(rows).predictive.wet, least[rows])
    return Fit(gauges, replace(before.predictive, wet=wet), after, found.ungauged)


def true_floods(evidence: Evidence) -> np.ndarray:
    """(median, lower, upper) x gauges x the study's return periods. Share it likewise."""
    return evidence.shared(fitted).floods.true_floods(evidence.periods, evidence.config.confidence)
