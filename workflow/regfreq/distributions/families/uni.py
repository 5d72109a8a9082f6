"""The uniform distribution (Hosking and Wallis 1997, appendix): x(F) = alpha + (beta - alpha) F."""

from dataclasses import dataclass
from typing import Self

from regfreq.distributions.location_scale import LocationScale
from regfreq.distributions.variates import UNIFORM
from regfreq.errors import InputError
from regfreq.lmoments import Array


@dataclass(frozen=True)
class Uniform(LocationScale):
    name = "uni"
    title = "uniform"
    variate = UNIFORM

    alpha: float
    beta: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.beta <= self.alpha:
            raise InputError("beta, the upper bound of the uniform, must exceed alpha, its lower bound")

    @classmethod
    def _from_location_scale(cls, location: float, scale: float) -> Self:
        return cls(location, location + scale)

    def _location_scale(self) -> tuple[float, float]:
        return self.alpha, self.beta - self.alpha

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        return cls(x.min(), x.max())
