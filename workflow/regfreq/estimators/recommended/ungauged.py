"""The recommended floods at any place with no gauge: fitted once, and smooth in the place's features."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from regfreq.estimators.evidence import Evidence
from regfreq.estimators.recommended.curves import PredictiveCurves, chunks
from regfreq.estimators.recommended.families import AUTO
from regfreq.estimators.recommended.fit import fitted
from regfreq.estimators.recommended.floods import Floods
from regfreq.estimators.recommended.space import fading, shares
from regfreq.estimators.shared.intervals import around
from regfreq.estimators.ungauged.floods import fitted_regression, index_floods, informing
from regfreq.regions.features import Features

_GAUGES = 16  # whose growth curves make up a place's
_SPREADS = 3 * np.linspace(0, 1, 31) ** 2  # of the log index, at which the growth factors are tabulated
_POINTS_AT_ONCE = 20_000


@dataclass(frozen=True)
class UngaugedFloods:
    """NaN for a place that lacks a feature."""

    floods: np.ndarray  # (recommended, lower, upper) x places x return periods
    index: np.ndarray  # (estimate, lower, upper) x places: the mean of the annual maxima, dry years and all


class UngaugedModel:
    """Ask for it as `evidence.shared(UngaugedModel)`."""

    def __init__(self, evidence: Evidence) -> None:
        fit, config = evidence.shared(fitted), evidence.config
        sites, features = fit.gauges.sites, evidence.features_of(evidence.sites, config.ungauged)
        self._regression = fitted_regression(sites, features, config.confidence, evidence.series)[0]
        rows = np.flatnonzero(informing(sites, features))
        self._features, self._fit, self._rows = features.rows(rows), fit, rows
        self._tree = KDTree(self._features.standardized())
        self._periods, self._confidence = evidence.periods, config.confidence
        self._growths: dict[str, tuple[PredictiveCurves, np.ndarray]] = {}
        self._widened: dict[tuple[str, int], np.ndarray] = {}

    def predict(self, features: Features, distribution: str = AUTO) -> UngaugedFloods:
        """`features` are those of `evidence.features_of(places, config.ungauged)`."""
        count, complete = len(features.values), np.flatnonzero(np.isfinite(features.values).all(axis=1))
        found = UngaugedFloods(np.full((3, count, len(self._periods)), np.nan), np.full((3, count), np.nan))
        for part in chunks(len(complete), _POINTS_AT_ONCE) if len(complete) else []:
            rows = complete[part]
            found.floods[:, rows], found.index[:, rows] = self._predicted(features.rows(rows), distribution)
        return found

    def _predicted(self, features: Features, family: str) -> tuple[np.ndarray, np.ndarray]:
        prediction, weights = self._regression.predict(features), self._weights(features)
        index = index_floods(prediction, self._confidence)
        position = np.interp(prediction.spread, _SPREADS, np.arange(len(_SPREADS)))
        first = np.minimum(position.astype(int), len(_SPREADS) - 2)
        growth = np.empty((len(first), len(self._periods)))
        for node in np.unique(first):
            rows = np.flatnonzero(first == node)
            below, above = (weights[rows] @ self._factors(family, node + step) for step in (0, 1))
            beyond = position[rows, None] - node
            growth[rows] = below ** (1 - beyond) * above**beyond

        true = np.stack([weights @ part for part in self._growth(family)[1]])
        with np.errstate(divide="ignore", invalid="ignore"):
            # The errors of index and growth are independent, so their logarithms add in quadrature.
            apart = np.hypot(np.log(index[1:] / index[0])[..., None], np.log(true[1:] / true[0]))
            bounds = index[0, :, None] * true[0] * np.exp(apart * np.array([-1, 1])[:, None, None])
        bounds = np.where(true[0] > 0, bounds, index[1:, :, None] * true[1:])
        return around(index[0, :, None] * growth, bounds), index

    def _weights(self, features: Features) -> csr_array:
        """Places x gauges."""
        count = min(_GAUGES, len(self._rows) - 1)
        apart, near = self._tree.query(features.standardized(like=self._features), count + 1)
        weights = shares(fading(apart, count) + 1e-12)
        starts = np.arange(0, weights.size + 1, count)
        return csr_array(
            (weights.ravel(), near[:, :count].ravel(), starts), shape=(len(near), len(self._rows))
        )

    def _growth(self, family: str) -> tuple[PredictiveCurves, np.ndarray]:
        """Over the index, were each gauge ungauged: its predictive curve, and its true floods."""
        if family not in self._growths:
            gauged = self._fit.floods.rows(self._rows)
            belief = self._fit.like_gauges.rows(self._rows)
            belief.centre[:, 0] = -np.log1p(-gauged.n_zero / gauged.n)
            floods = Floods(
                belief, np.full(len(self._rows), family), gauged.n, gauged.n_zero, gauged.calibration
            )
            self._growths[family] = floods.predictive, floods.true_floods(self._periods, self._confidence)
        return self._growths[family]

    def _factors(self, family: str, node: int) -> np.ndarray:
        """Gauges x periods: the recommended flood over the estimate of an index that is so uncertain."""
        if (family, node) not in self._widened:
            self._widened[family, node] = (
                self._growth(family)[0].widened(_SPREADS[node]).quantiles(self._periods)
            )
        return self._widened[family, node]
