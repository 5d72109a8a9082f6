"""The gauges of all durations, laid out as sites x durations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.estimators.durations.neighbours import best_scaled
from regfreq.estimators.evidence import Evidence
from regfreq.estimators.recommended.fit import Fit, fitted
from regfreq.estimators.recommended.space import standardized
from regfreq.regions.features import POSITION


@dataclass(frozen=True)
class Panel:
    sites: pd.DataFrame  # every gauge that is in use at some duration, with its longest record
    minutes: np.ndarray
    fits: list[Fit]  # of each duration alone
    rows: list[np.ndarray]  # where the gauges of each fit lie in `sites`
    informs: np.ndarray  # sites x durations: whether there is a record that may bear on the others
    anomalies: np.ndarray  # sites x years x durations: each value over its record's mean, less 1
    points: np.ndarray  # by which gauges are near each other

    @classmethod
    def of(cls, evidence: Mapping[float, Evidence]) -> "Panel":
        each = list(evidence.values())
        sites = pd.concat([one.sites for one in each]).sort_values(["site_id", "n"], kind="stable")
        sites = sites.drop_duplicates("site_id", keep="last", ignore_index=True)
        ids, fits = pd.Index(sites["site_id"]), [one.shared(fitted) for one in each]
        rows = [ids.get_indexer(one.sites["site_id"]) for one in each]
        suspects = [fit.gauges.sites["suspect"].to_numpy() for fit in fits]
        informs = _laid_out(len(ids), rows, [~suspect | suspect.all() for suspect in suspects]) == 1
        means = _laid_out(len(ids), rows, [fit.floods.belief.centre[:, 0] for fit in fits])

        features, fullest = each[0].features_of(sites), fullest_of(informs)
        is_position = np.array([name == POSITION for name in features.names], bool)
        points = np.nan_to_num(standardized(features, features.rows(informs.any(axis=1)), is_position))
        points = points if points.shape[1] else np.zeros((len(ids), 1))
        if is_position.any() and not is_position.all():
            points = best_scaled(points, is_position, means[:, fullest], informs[:, fullest])
        return cls(sites, np.array(list(evidence)), fits, rows, informs, _anomalies(ids, each), points)

    def laid_out(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        """Sites x durations x ..., from an array for each fit. NaN where a site has no record."""
        return _laid_out(len(self.sites), self.rows, parts)


def fullest_of(informs: np.ndarray) -> int:
    """The duration that most gauges have; the shortest such."""
    return int(informs.sum(axis=0).argmax())


def _laid_out(count: int, rows: Sequence[np.ndarray], parts: Sequence[np.ndarray]) -> np.ndarray:
    table = np.full((count, len(parts), *parts[0].shape[1:]), np.nan)
    for at, (own, part) in enumerate(zip(rows, parts, strict=True)):
        table[own, at] = part
    return table


def _anomalies(ids: pd.Index, each: Sequence[Evidence]) -> np.ndarray:
    series = [one.series[one.series["site_id"].isin(one.sites["site_id"])] for one in each]
    years = pd.Index(np.unique(np.concatenate([own["year"].to_numpy(int) for own in series])))
    anomalies = np.full((len(ids), len(years), len(each)), np.nan)
    for at, own in enumerate(series):
        relative = own["value"] / own.groupby("site_id")["value"].transform("mean")
        anomalies[ids.get_indexer(own["site_id"]), years.get_indexer(own["year"]), at] = relative - 1
    return anomalies
