"""Kappa distributions by their L-skewness and tail h (Hosking 1994).

h = -1 is the generalized logistic, 0 the GEV and 1 the generalized Pareto. The generalized normal and the
Pearson III lie close to members in between, so doubt about the family is doubt about one number.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from regfreq.distributions.families.kap import kappa_variate
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import rule
from regfreq.distributions.variates import bend

SKEWS = np.linspace(-0.3, 0.85, 47)
TAILS = np.linspace(-1.5, 1.0, 26)
_SHAPES = 120


@dataclass(frozen=True)
class Kappas:
    """The members with one h and l1 = 0, l2 = 1; each array runs over their t3."""

    h: float
    k: np.ndarray
    l1: np.ndarray  # of the member with location 0 and scale 1
    l2: np.ndarray
    ratios: np.ndarray  # members x (t3, t4, t5)

    @classmethod
    def of(cls, h: float, skews: np.ndarray) -> "Kappas":
        quadrature = rule(5, (0, 0))
        with np.errstate(all="ignore"):
            y = kappa_variate(quadrature.nodes, h)
        shapes = np.linspace(min(4.0, 0.95 / -h) if h < 0 else 4.0, -0.95, _SHAPES)
        tried = quadrature.bent_lmoments(y, shapes)
        k = np.interp(skews, tried[:, 2] / tried[:, 1], shapes)
        moments = quadrature.bent_lmoments(y, k)
        return cls(h, k, moments[:, 0], moments[:, 1], moments[:, 2:] / moments[:, 1:2])

    def at(self, variates: np.ndarray) -> Iterator[np.ndarray]:
        """Each member's values at these Gumbel variates."""
        with np.errstate(all="ignore"):
            y = kappa_variate(Probabilities(np.exp(-np.exp(-variates))), self.h)
        return ((bend(y, k) - l1) / l2 for k, l1, l2 in zip(self.k, self.l1, self.l2, strict=True))


@cache
def kappa_grid() -> list[Kappas]:
    """At every one of TAILS and SKEWS."""
    return [Kappas.of(float(h), SKEWS) for h in TAILS.round(9)]


@cache
def kappa_ratios() -> np.ndarray:
    """SKEWS x TAILS x (t3, t4, t5)."""
    return np.stack([members.ratios for members in kappa_grid()], axis=1)
