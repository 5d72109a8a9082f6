"""The log-Pearson type III distribution (Bobee and Ashkar 1991).

mu, sigma and gamma are the mean, standard deviation and skewness of the natural logarithm.
"""

from dataclasses import dataclass

import numpy as np

from regfreq.distributions.exponentiated import Exponentiated
from regfreq.distributions.families.pe3 import PearsonIII
from regfreq.distributions.variates import Shape


@dataclass(frozen=True)
class LogPearsonIII(Exponentiated):
    name = "lp3"
    title = "log-Pearson type III"
    positive = ("sigma",)
    log_family = PearsonIII
    shape_limits = (-5.0, 10.0)

    mu: float
    sigma: float
    gamma: float

    @classmethod
    def _tail_rate(cls, *shape: Shape) -> Shape:
        return np.maximum(shape[0] / 2, 0)
