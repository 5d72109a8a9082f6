"""The stationary curves that the outlook moves: those of the recommended estimate."""

from functools import cached_property

import numpy as np

from regfreq.estimators.evidence import Evidence
from regfreq.estimators.outlook.curves import PERIODS
from regfreq.estimators.recommended import estimate as recommended
from regfreq.estimators.recommended.fit import fitted, true_floods
from regfreq.estimators.recommended.ungauged import UngaugedModel
from regfreq.estimators.shared.intervals import around


class Stationary:
    """The gauges, and then the ungauged sites. A table is sites x `curves.PERIODS`."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._fit = evidence, evidence.shared(fitted)
        found = evidence.shared(recommended.estimate)
        self.rows, self.missing = found.rows.reset_index(drop=True), found.missing
        self.site_ids = self.rows["site_id"].drop_duplicates()
        floods = self.rows[["quantile", "lower", "upper"]].to_numpy().T
        self._floods = floods.reshape(3, len(self.site_ids), -1)
        self._ungauged = self.site_ids.iloc[len(evidence.sites) :]
        alike = (self._region_of(site) for site in self._ungauged)
        self.gauges_like = [np.flatnonzero(own if own.any() else ~own) for own in alike]

    def predictive(self) -> tuple[np.ndarray, np.ndarray]:
        """The recommended floods as sites x periods, and their table."""
        return self._floods[0], self._with_ungauged(self._fit.curves.quantiles(PERIODS))

    @cached_property
    def central(self) -> tuple[np.ndarray, np.ndarray]:
        """The true floods, as (median, lower, upper) x sites x periods, and the table of their median."""
        evidence = self._evidence
        table = self._fit.floods.true_floods(PERIODS, evidence.config.confidence)[0]
        gauged = evidence.shared(true_floods)
        bounds = np.concatenate([gauged[1:], self._floods[1:, len(table) :]], axis=1)
        return around(self._with_ungauged(gauged[0]), bounds), self._with_ungauged(table)

    def _region_of(self, site: str) -> np.ndarray:
        return self._evidence.partition == self._evidence.groups["ungauged"].get(site)

    def _with_ungauged(self, floods: np.ndarray) -> np.ndarray:
        """An ungauged site has its own index flood, and the middle growth curve of its region's gauges."""
        if self._ungauged.empty:
            return floods
        evidence, sites = self._evidence, self._fit.gauges.sites
        growth = floods / (sites["l1"] * (1 - sites["n_zero"] / sites["n"])).to_numpy()[:, None]
        places = evidence.ungauged_facts[evidence.ungauged_facts["site_id"].isin(self._ungauged)]
        features = evidence.features_of(places, evidence.config.ungauged)
        index = evidence.shared(UngaugedModel).predict(features).index[0]
        return np.vstack(
            [floods, index[:, None] * [np.median(growth[own], axis=0) for own in self.gauges_like]]
        )
