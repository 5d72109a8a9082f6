"""The exponential distribution (Hosking and Wallis 1997, appendix): x(F) = xi - alpha ln(1 - F)."""

from dataclasses import dataclass
from typing import Self

from regfreq.distributions.location_scale import LocationScale
from regfreq.distributions.variates import EXPONENTIAL
from regfreq.lmoments import Array


@dataclass(frozen=True)
class Exponential(LocationScale):
    name = "exp"
    title = "exponential"
    positive = ("alpha",)
    variate = EXPONENTIAL

    xi: float
    alpha: float

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        return cls(x.min(), x.mean() - x.min())
