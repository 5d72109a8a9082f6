"""The recommended estimate at any cells, as at ungauged sites."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regfreq.estimators.durations.consistent import consistent
from regfreq.estimators.evidence import Evidence
from regfreq.estimators.recommended.ungauged import UngaugedModel
from regfreq.estimators.ungauged.floods import beyond_gauges, informing
from regfreq.regions.features import Features

QUANTILES, INDEX, OUTSIDE = (
    ("quantile", "lower", "upper"),
    ("index_value", "index_lower", "index_upper"),
    "outside_range",
)
BLANK = -1  # in OUTSIDE


def gauged_features(evidence: Evidence) -> Features:
    """Of the gauges that the map rests on."""
    features = evidence.features_of(evidence.sites, evidence.config.ungauged)
    return features.rows(informing(evidence.sites, features))


@dataclass(frozen=True)
class Surface:
    """It is fitted when first asked for values."""

    evidence: Mapping[float | None, Evidence]  # by duration in minutes, or under None if there is one
    family: str

    @property
    def minutes(self) -> list[float]:
        return [minutes for minutes in self.evidence if minutes is not None]

    def at(self, features: Features) -> dict[str, np.ndarray]:
        """QUANTILES as durations x periods x cells; INDEX and OUTSIDE as durations x cells."""
        found = [one.shared(UngaugedModel).predict(features, self.family) for one in self.evidence.values()]
        floods, index = np.stack([one.floods for one in found], 2), np.stack([one.index for one in found], 2)
        if self.minutes:
            minutes = np.array(self.minutes)
            floods, index = consistent(floods, minutes), consistent(index[..., None], minutes)[..., 0]
        outside = np.array([beyond_gauges(gauged, features).any(axis=1) for gauged in self._gauged])
        return {
            **dict(zip(QUANTILES, np.moveaxis(floods, 1, -1), strict=True)),
            **dict(zip(INDEX, np.moveaxis(index, 1, -1), strict=True)),
            OUTSIDE: np.where(np.isnan(features.values).any(axis=1), BLANK, outside),
        }

    @cached_property
    def _gauged(self) -> list[Features]:
        return [gauged_features(one) for one in self.evidence.values()]
