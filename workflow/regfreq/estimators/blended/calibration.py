"""A check of the predictive tail on the network's own floods, each judged without its year.

The posterior counts the error of the GEV's parameters, but not that floods are never exactly GEV. Where the
model is right, a flood's predicted chance of exceedance p is uniform. Below 5% it is let to follow
P(p < q) = 0.05 level (q / 0.05)^power instead, and the predictive flood is read off where that is 1/T.
Level and power are drawn toward 1 by as much as the records leave them uncertain.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from regfreq.estimators.blended.curves import curves_of, quadrature
from regfreq.estimators.blended.posterior import Posterior

_BODY, _TAIL = 0.5, 0.05  # chances of exceedance: the correction sets in between them
_RAREST = 0.002  # rarer floods count as this rare or more, so that no single one decides
_PRIOR_SPREAD = 0.2  # of the logarithms of level and power
_LARGEST_SHARE = 0.25  # of a site's floods; smaller ones hardly ever reach the tail
_FLOODS_AT_ONCE = 1000


@dataclass(frozen=True)
class Calibration:
    level: float = 1.0
    power: float = 1.0

    @classmethod
    def of(cls, posterior: Posterior, values: np.ndarray) -> "Calibration":
        """From years x sites of the floods behind the posterior."""
        return cls.judged(partial(_held_out_chances, posterior, values), values, _PRIOR_SPREAD)

    @classmethod
    def judged(
        cls,
        chances_of: Callable[[np.ndarray, np.ndarray], np.ndarray],
        values: np.ndarray,
        prior_spread: float,
    ) -> "Calibration":
        """`chances_of(year, site)` gives the chance of exceeding each of those floods, without its year."""
        year, site = np.nonzero(values >= np.nanquantile(values, 1 - _LARGEST_SHARE, axis=0))
        parts = np.array_split(np.arange(len(year)), -(-len(year) // _FLOODS_AT_ONCE))
        chances = np.concatenate([chances_of(year[part], site[part]) for part in parts])

        def by_year(terms: np.ndarray) -> np.ndarray:
            return np.bincount(year, terms, len(values))

        level = _shrunk_ratio(by_year(chances < _TAIL), _TAIL * np.isfinite(values).sum(axis=1), prior_spread)
        # In the tail, -log p is exponential with the power as its rate, and is censored at _RAREST.
        uncensored = by_year((chances < _TAIL) & (chances > _RAREST))
        return cls(
            level,
            _shrunk_ratio(uncensored, by_year(np.log(_TAIL / chances.clip(_RAREST, _TAIL))), prior_spread),
        )

    def nominal(self, probability: np.ndarray) -> np.ndarray:
        """The model's probability of non-exceedance at which the real one is as given."""
        real, knot = np.log1p(-probability), np.log(min(_TAIL * self.level, _BODY / 2))
        body = np.interp(real, [knot, np.log(_BODY), 0], np.log([_TAIL, _BODY, 1]))
        return -np.expm1(body + np.minimum(real - knot, 0) / self.power)


def _shrunk_ratio(counts: np.ndarray, expected: np.ndarray, prior_spread: float) -> float:
    """One storm reaches many sites, so years are the units of the standard error."""
    if not counts.any():
        return 1.0
    ratio = counts.sum() / expected.sum()
    variance = max(((counts - ratio * expected) ** 2).sum() / counts.sum() ** 2, 1 / counts.sum())
    return float(ratio ** (prior_spread**2 / (prior_spread**2 + variance)))


def _held_out_chances(
    posterior: Posterior, values: np.ndarray, year: np.ndarray, site: np.ndarray
) -> np.ndarray:
    held_out = replace(
        posterior,
        centre=posterior.centre[site] + posterior.without_year[year, site],
        covariance=posterior.covariance[site],
        stretch=posterior.stretch[site],
    )
    scores, weights = quadrature(4)
    return curves_of(held_out, np.arange(len(site)), scores).exceedance(values[year, site, None]) @ weights
