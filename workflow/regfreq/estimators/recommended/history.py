"""A site's belief after its historical floods and quiet years, by their likelihood (Stedinger and Cohn 1986).

History is weighed under the kappas whatever family is chosen, so that no family's bound can decide it.
"""

from dataclasses import dataclass

import numpy as np

from regfreq.estimators.recommended.belief import MANY_DRAWS, Belief, normal_scores
from regfreq.estimators.recommended.curves import at_variates, chance_above, mixed
from regfreq.estimators.recommended.families import AUTO, curve_table

_ACCURACY = 1.05  # an old flood is known to within this factor
_RAREST = np.array([[11.5]])  # a Gumbel variate: a flood beyond that of 100,000 years counts as at least it
_ROUNDS, _ENOUGH = 8, 0.5  # of importance sampling; the share of draws that must count
_WIDER = 1.15


@dataclass(frozen=True)
class History:
    lower: np.ndarray  # of each flood outside the gauged record
    upper: np.ndarray
    thresholds: np.ndarray
    quiet_years: np.ndarray  # in which each threshold was not reached

    @property
    def years(self) -> int:
        return len(self.lower) + int(self.quiet_years.sum())


def updated(belief: Belief, history: History, dry_share: float) -> Belief:
    """Of one site: the normal step with the mean and covariance of the exact posterior."""
    scores, table = normal_scores(MANY_DRAWS)[:4], curve_table(AUTO)
    prior = table.flows(belief.draws(scores))
    rarest = at_variates(mixed(prior, np.full(MANY_DRAWS, 1 / MANY_DRAWS)), _RAREST).item()
    lower = np.minimum(history.lower / _ACCURACY ** (history.lower == history.upper), rarest)
    upper = np.where(lower < rarest, history.upper * _ACCURACY, np.inf)

    def log_likelihood(members: np.ndarray) -> np.ndarray:
        above_lower, above_upper, above_threshold = (
            chance_above(members, flows) for flows in (lower, upper, history.thresholds)
        )
        floods = np.log((above_lower - above_upper * np.isfinite(upper)).clip(1e-30)).sum(axis=1)
        return floods + np.log1p(-(1 - dry_share) * above_threshold) @ history.quiet_years

    mean, factor = np.zeros(4), np.eye(4)
    for _ in range(_ROUNDS):
        tried = mean[:, None] + _WIDER * factor @ scores
        weights = log_likelihood(table.flows(belief.draws(tried))[0]) + (scores**2 - tried**2).sum(axis=0) / 2
        weights = np.exp(weights - weights.max())
        weights /= weights.sum()
        mean, counting = tried @ weights, 1 / (weights @ weights)
        steps = tried - mean[:, None]
        kept = 1 / (1 + (counting / 10) ** 2)  # a few draws cannot tell the covariance
        factor = np.linalg.cholesky((1 - kept) * (steps * weights) @ steps.T + kept * factor @ factor.T)
        if counting > _ENOUGH * MANY_DRAWS:
            break
    return Belief(belief.centre, belief.shift + belief.factor @ mean, belief.factor @ factor, belief.stretch)
