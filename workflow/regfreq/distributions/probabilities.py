"""Non-exceedance probabilities that stay exact in both tails."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from regfreq.errors import InputError
from regfreq.lmoments import Array


class Probabilities:
    """Probabilities `f`, with their complement `s`, logarithms and normal scores `z` worked out on demand.

    Quantile functions take these, because a float cannot tell 1 - 1e-20 from 1 and a heavy tail can.
    """

    def __init__(self, f: Array) -> None:
        self.f = f

    @classmethod
    def checked(cls, probabilities: ArrayLike) -> "Probabilities":
        f = np.asarray(probabilities, dtype=float)
        if (f < 0).any() or (f > 1).any():
            raise InputError("probabilities must lie between 0 and 1; a return period T is 1 - 1/T")
        return cls(f)

    @classmethod
    def from_logit(cls, logit: Array) -> "Probabilities":
        made = cls(special.expit(logit))
        made.s = special.expit(-logit)
        made.log_f = special.log_expit(logit)
        made.log_s = special.log_expit(-logit)
        made.z = -np.sign(logit) * special.ndtri_exp(np.minimum(made.log_f, made.log_s))
        return made

    @cached_property
    def s(self) -> Array:
        return 1 - self.f

    @cached_property
    def log_f(self) -> Array:
        return np.log(self.f)

    @cached_property
    def log_s(self) -> Array:
        return np.log1p(-self.f)

    @cached_property
    def z(self) -> Array:
        return special.ndtri(self.f)

    @cached_property
    def gumbel(self) -> Array:
        """The Gumbel reduced variate -ln(-ln F)."""
        return _minus_log_minus(self.log_f, self.log_s)

    @cached_property
    def reversed_gumbel(self) -> Array:
        """ln(-ln(1 - F))."""
        return -_minus_log_minus(self.log_s, self.log_f)


def _minus_log_minus(log_p: Array, log_complement: Array) -> Array:
    # -ln p equals 1 - p to the last digit long before it underflows.
    with np.errstate(divide="ignore"):
        return -np.where(log_complement < -40, log_complement, np.log(-log_p))
