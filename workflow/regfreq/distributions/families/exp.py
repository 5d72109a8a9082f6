"""The exponential distribution (Hosking and Wallis 1997, appendix): x(F) = xi - alpha ln(1 - F)."""

from dataclasses import dataclass

from regfreq.distributions.location_scale import LocationScale
from regfreq.distributions.variates import EXPONENTIAL


@dataclass(frozen=True)
class Exponential(LocationScale):
    name = "exp"
    title = "exponential"
    positive = ("alpha",)
    variate = EXPONENTIAL

    xi: float
    alpha: float
