"""From beliefs to floods, under the family that governs each site."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betaincinv, ndtr

from regfreq.estimators.blended.calibration import Calibration
from regfreq.estimators.recommended.belief import DRAWS, Belief, normal_scores
from regfreq.estimators.recommended.calibration import calibrated
from regfreq.estimators.recommended.curves import PredictiveCurves, at_variates, chunks, mixed
from regfreq.estimators.recommended.families import AUTO, VARIATES, curve_table
from regfreq.estimators.shared.gev import gumbel_variate
from regfreq.estimators.shared.zeros import flows, wet_probability

_SITES_AT_ONCE = 8


@dataclass(frozen=True)
class Floods:
    belief: Belief
    families: np.ndarray  # each site's, or AUTO
    n: np.ndarray  # years, with the dry ones
    n_zero: np.ndarray
    calibration: Calibration  # it would undo a chosen family, so it is for AUTO alone

    def rows(self, which: np.ndarray) -> "Floods":
        counts = self.n[which], self.n_zero[which]
        return Floods(self.belief.rows(which), self.families[which], *counts, self.calibration)

    @cached_property
    def predictive(self) -> PredictiveCurves:
        wet, weights = np.empty((len(self.n), len(VARIATES))), np.full(DRAWS, 1 / DRAWS)
        for rows, members in self._members():
            wet[rows] = mixed(members, weights)
        wet = np.where(self.families[:, None] == AUTO, calibrated(wet, self.calibration), wet)
        return PredictiveCurves(wet, self.n_zero / self.n)

    def true_floods(self, periods: np.ndarray, confidence: float) -> np.ndarray:
        """(median, lower, upper) x sites x periods of the true T-year flood."""
        found = np.empty((3, len(self.n), len(periods)))
        places = DRAWS * np.array([1, 1 - confidence, 1 + confidence]) / 2 - 0.5
        first, beyond = places.astype(int), (places % 1)[:, None]
        for rows, members in self._members():
            wet = wet_probability(periods, self._dry_shares(rows)[..., None])
            ordered = np.sort(flows(at_variates(members, gumbel_variate(wet)), wet), axis=1)
            found[:, rows] = (ordered[:, first] * (1 - beyond) + ordered[:, first + 1] * beyond).swapaxes(
                0, 1
            )
        return found

    def _members(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Some sites, and their curves as sites x draws x VARIATES."""
        for family in np.unique(self.families):
            governed = np.flatnonzero(self.families == family)
            for rows in (governed[part] for part in chunks(len(governed), _SITES_AT_ONCE)):
                yield rows, curve_table(str(family)).flows(self.belief.rows(rows).draws(normal_scores()[:4]))

    def _dry_shares(self, rows: np.ndarray) -> np.ndarray:
        """Sites x draws, under Jeffreys' prior. A site that never ran dry is taken to be perennial."""
        dry, wet = self.n_zero[rows], self.n[rows] - self.n_zero[rows]
        shares = np.zeros((len(rows), DRAWS if dry.any() else 1))
        if dry.any():
            shares[dry > 0] = betaincinv(
                *(part[dry > 0, None] + 0.5 for part in (dry, wet)), ndtr(normal_scores()[4])
            )
        return shares
