"""The normal distribution (Hosking and Wallis 1997, appendix): mean mu, standard deviation sigma."""

from dataclasses import dataclass
from typing import Self

from regfreq.distributions.location_scale import LocationScale
from regfreq.distributions.variates import NORMAL
from regfreq.lmoments import Array


@dataclass(frozen=True)
class Normal(LocationScale):
    name = "nor"
    title = "normal"
    positive = ("sigma",)
    variate = NORMAL

    mu: float
    sigma: float

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        return cls(x.mean(), x.std())
