"""L-moments of simulated sites, by the estimator that the real sites were given."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from regfreq.lmoments import lmoment_weights
from regfreq.simulation.cells import Sampler, look_up


@dataclass(frozen=True)
class Estimator:
    """Which sample L-moments a study runs on."""

    trim: tuple[int, int] = (0, 0)
    pwm: str = "unbiased"

    def weights(self, n: int, nmom: int) -> np.ndarray:
        """`sorted_values @ weights` gives l1, l2, l3 and so on."""
        if self.pwm == "unbiased":
            return lmoment_weights(n, nmom, self.trim)
        positions = (np.arange(1, n + 1) - 0.35) / n
        return np.polynomial.legendre.legvander(2 * positions - 1, nmom - 1) / n


@lru_cache(maxsize=2048)
def single_precision_weights(estimator: Estimator, n: int, nmom: int) -> np.ndarray:
    return np.ascontiguousarray(estimator.weights(n, nmom), dtype=np.float32)


def site_ratios(
    sampler: Sampler,
    table: np.ndarray,
    rng: np.random.Generator,
    samples: int,
    estimator: Estimator,
    nmom: int,
) -> Iterator[np.ndarray]:
    """For each site in turn, the rows t, t3, t4... of `samples` simulated records.

    `table` holds the growth curve minus 1, which keeps single precision exact enough for a tiny L-CV.
    """
    for cells in sampler.sorted_cells(rng, samples):
        weights = single_precision_weights(estimator, cells.shape[1], nmom)
        moments = np.ascontiguousarray((look_up(table, cells) @ weights).T)
        moments += weights.sum(axis=0, dtype=np.float64).astype(np.float32)[:, None]
        moments[2:] /= moments[1]
        moments[1] /= moments[0]
        yield moments[1:]
