"""What is known of each site's flood curve: a distribution over (log l1, log t, t3, h)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

DRAWS, MANY_DRAWS = 256, 1024
_LATTICES = {DRAWS: 69, MANY_DRAWS: 131}  # Korobov's multipliers


@dataclass(frozen=True)
class Belief:
    """A normal step from `centre`, stretched toward high skewness as in `blended.posterior.Posterior`."""

    centre: np.ndarray  # sites x 4
    shift: np.ndarray  # sites x 4: the mean step, which only history makes other than 0
    factor: np.ndarray  # sites x 4 x 4: times its transpose, the covariance of the step
    stretch: np.ndarray

    def rows(self, which: np.ndarray) -> "Belief":
        return Belief(self.centre[which], self.shift[which], self.factor[which], self.stretch[which])

    def draws(self, scores: np.ndarray) -> np.ndarray:
        """4 x sites x draws, from four rows of standard normal scores."""
        steps = self.shift[..., None] + self.factor @ scores
        steps[:, :3] *= np.exp(self.stretch[:, None, None] * steps[:, 2:3] / 2)
        return (self.centre[..., None] + steps).swapaxes(0, 1)


@cache
def normal_scores(count: int = DRAWS) -> np.ndarray:
    """5 x count, spread evenly by a lattice rule, with exactly unit covariance. The last is for dry years."""
    steps = np.array([pow(_LATTICES[count], power, count) for power in range(5)])
    offsets = np.arange(5)[:, None] * int(0.618 * count)
    scores = ndtri(((steps[:, None] * np.arange(count) + offsets) % count + 0.5) / count)
    return np.linalg.solve(np.linalg.cholesky(scores @ scores.T / count), scores)
