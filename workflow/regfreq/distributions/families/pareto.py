"""The two-parameter Pareto distribution: x(F) = beta (1 - F)^(-1 / delta).

The generalized Pareto (Hosking and Wallis 1997, appendix) with k = -1 / delta and xi = beta = alpha delta.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from regfreq.distributions.base import Distribution
from regfreq.distributions.exponentiated import Exponentiated
from regfreq.distributions.families.exp import Exponential
from regfreq.distributions.variates import Shape


@dataclass(frozen=True)
class Pareto(Exponentiated):
    name = "pareto"
    title = "Pareto"
    positive = ("beta", "delta")
    log_family = Exponential

    beta: float
    delta: float

    def _logs(self) -> Distribution:
        return Exponential(np.log(self.beta), 1 / self.delta)

    @classmethod
    def _from_logs(cls, logs: Distribution) -> Self:
        return cls(np.exp(logs.params["xi"]), 1 / logs.params["alpha"])

    @classmethod
    def _tail_rate(cls, *shape: Shape) -> Shape:
        return 1.0
