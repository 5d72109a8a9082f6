"""The two-parameter lognormal distribution (Stedinger 1980): ln x is normal with mu and sigma."""

from dataclasses import dataclass

from regfreq.distributions.exponentiated import Exponentiated
from regfreq.distributions.families.nor import Normal
from regfreq.distributions.variates import Shape


@dataclass(frozen=True)
class Lognormal2(Exponentiated):
    name = "ln2"
    title = "two-parameter lognormal"
    positive = ("sigma",)
    log_family = Normal

    mu: float
    sigma: float

    @classmethod
    def _tail_rate(cls, *shape: Shape) -> Shape:
        return 0.0
