"""The Gumbel distribution (Hosking and Wallis 1997, appendix): x(F) = xi - alpha ln(-ln F)."""

from dataclasses import dataclass

from regfreq.distributions.location_scale import LocationScale
from regfreq.distributions.variates import GUMBEL


@dataclass(frozen=True)
class Gumbel(LocationScale):
    name = "gum"
    title = "Gumbel"
    positive = ("alpha",)
    variate = GUMBEL

    xi: float
    alpha: float
