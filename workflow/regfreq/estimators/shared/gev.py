"""Whole arrays of GEV distributions, each given by its L-moments (Hosking and Wallis 1997, appendix)."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from regfreq.distributions import FAMILIES, from_params
from regfreq.distributions.one_shape import shape_table

LARGEST_L_CV = 0.98  # no positive variable reaches 1
_LEAST_SHAPE = 2e-4  # a k nearer to 0 moves no quantile, but would be divided by
_SHAPE_RANGE = (3.0, -0.95)


@cache
def skewness_limits(trim: tuple[int, int]) -> tuple[float, float]:
    """The range to which a simulated t3 is held, so that it always has a GEV with a mean."""
    low, high = (from_params("gev", {"xi": 0, "alpha": 1, "k": k}).lmoments(3, trim)[2] for k in _SHAPE_RANGE)
    return float(low), float(high)


def gumbel_variate(probability: np.ndarray) -> np.ndarray:
    return -np.log(-np.log(probability))


@dataclass(frozen=True)
class GevArray:
    """x = bound + reach exp(-k y), with y the Gumbel variate."""

    bound: np.ndarray
    reach: np.ndarray
    k: np.ndarray

    @classmethod
    def of(
        cls, l1: np.ndarray | float, t: np.ndarray, t3: np.ndarray, trim: tuple[int, int] = (0, 0)
    ) -> "GevArray":
        k, per_l2, l1_per_l2 = shape_table(FAMILIES["gev"], trim).fit(np.clip(t3, *skewness_limits(trim)))
        k = np.copysign(np.maximum(np.abs(k), _LEAST_SHAPE), k)
        reach = -l1 * t * per_l2 / k
        return cls(l1 * (1 - t * l1_per_l2) - reach, reach, k)

    def __getitem__(self, index: object) -> "GevArray":
        return GevArray(self.bound[index], self.reach[index], self.k[index])  # type: ignore[call-overload]

    def at(self, variate: np.ndarray) -> np.ndarray:
        return self.bound + self.reach * np.exp(-self.k * variate)

    def exceedance(self, x: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore", over="ignore"):
            return -np.expm1(-np.exp(np.log(np.maximum((x - self.bound) / self.reach, 0)) / self.k))
