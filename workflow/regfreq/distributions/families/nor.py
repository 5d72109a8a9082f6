"""The normal distribution (Hosking and Wallis 1997, appendix): mean mu, standard deviation sigma."""

from dataclasses import dataclass

from regfreq.distributions.location_scale import LocationScale
from regfreq.distributions.variates import NORMAL


@dataclass(frozen=True)
class Normal(LocationScale):
    name = "nor"
    title = "normal"
    positive = ("sigma",)
    variate = NORMAL

    mu: float
    sigma: float
