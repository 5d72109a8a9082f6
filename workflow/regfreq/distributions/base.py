"""What every family answers. Parameters carry the names and signs of Hosking and Wallis (1997), appendix."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import POLE_MARGIN
from regfreq.errors import FitError, InputError
from regfreq.lmoments import Array, Trim, as_ratios, checked_order, checked_trim, largest_lcv

# A location this many L-scales from the data leaves the quantiles fewer than seven digits.
LARGEST_OFFSET = 1e9


@dataclass(frozen=True)
class Distribution(ABC):
    """A probability distribution with its parameters set.

    A family is a frozen dataclass whose fields are its parameters. It supplies the underscored methods,
    which take clean arrays and run with floating-point warnings off.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    positive: ClassVar[tuple[str, ...]] = ()
    tail_margin: ClassVar[float] = POLE_MARGIN  # how near to having no mean its L-moments can be computed

    def __post_init__(self) -> None:
        for name, given in self.params.items():
            value = float(given)
            if not np.isfinite(value) or (name in self.positive and value <= 0):
                need = "positive" if name in self.positive else "finite"
                raise InputError(f"{name} of the {self.title} must be {need}; it is {value:g}")
            object.__setattr__(self, name, value + 0.0)

    @classmethod
    def parameter_names(cls) -> tuple[str, ...]:
        return tuple(field.name for field in fields(cls) if not field.kw_only)

    @classmethod
    def lmoments_needed(cls) -> int:
        return len(cls.parameter_names())

    @property
    def params(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self.parameter_names()}

    @property
    def note(self) -> str:
        """What a user should know about how this fit came about; empty for most."""
        return ""

    @property
    def _free_parameters(self) -> int:
        """How many were fitted, for degrees of freedom."""
        return len(self.params)

    @property
    def support(self) -> tuple[float, float]:
        """The lower and the upper bound, infinite where there is none."""
        lower, upper = self.ppf([0.0, 1.0])
        return float(lower), float(upper)

    def ppf(self, probabilities: ArrayLike) -> Array:
        """Quantiles at non-exceedance probabilities."""
        with np.errstate(all="ignore"):
            return np.asarray(self._quantile(Probabilities.checked(probabilities)))[()]

    def cdf(self, x: ArrayLike) -> Array:
        """Non-exceedance probabilities."""
        with np.errstate(all="ignore"):
            return np.asarray(self._cdf(np.asarray(x, dtype=float)))[()]

    def pdf(self, x: ArrayLike) -> Array:
        """The density."""
        return np.exp(self.logpdf(x))

    def logpdf(self, x: ArrayLike) -> Array:
        """The logarithm of the density, minus infinity outside the support."""
        x = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            density = self._logpdf(x)
        return np.where(np.isnan(density) & ~np.isnan(x), -np.inf, density)[()]

    def rvs(self, size: int | tuple[int, ...] = 1, seed: int | np.random.Generator | None = None) -> Array:
        """A random sample."""
        return self.ppf(np.maximum(np.random.default_rng(seed).random(size), 2.0**-54))

    def lmoments(self, nmom: int = 4, trim: Trim = (0, 0)) -> Array:
        """Theoretical l1, l2, t3, t4, ...; FitError where a tail is too heavy for them to exist."""
        nmom, trim = checked_order(nmom), checked_trim(trim)
        for side, power, trimmed in zip(("lower", "upper"), self._tail_powers(), trim, strict=True):
            if power > 1 + trimmed - 0.99 * self.tail_margin:
                raise FitError(
                    f"the {side} tail of this {self.title} is too heavy for L-moments with trimming {trim}"
                )
        with np.errstate(all="ignore"):
            return as_ratios(self._lmoments(nmom, trim))

    @classmethod
    def _fit_checked(cls, lmom: Array, trim: Trim) -> Self:
        used = lmom[: len(cls.parameter_names())]
        if lmom[1] <= 0:
            raise cls._no_fit(f"l2 must be positive, and is {lmom[1]:g}")
        if not np.isfinite(used).all():
            raise cls._no_fit(f"the L-moments {used.tolist()} are not all finite")
        return cls._fit(lmom[: cls.lmoments_needed()], trim)

    @classmethod
    def _fit_moments(cls, mean: float, std: float, skew: float) -> Self:
        """A family that supplies this has the method "moments"."""
        raise NotImplementedError

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        """A family that supplies this has the method "mle"."""
        raise NotImplementedError

    @classmethod
    @abstractmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        """The member with these l1, l2, t3, ..., which are finite and have l2 > 0."""

    @abstractmethod
    def _quantile(self, p: Probabilities) -> Array: ...

    @abstractmethod
    def _cdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logpdf(self, x: Array) -> Array:
        """May be NaN outside the support."""

    @abstractmethod
    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        """l1, l2, l3, ..., not their ratios."""

    def _tail_powers(self) -> tuple[float, float]:
        """(a, b) such that |x| grows as F^-a in the lower tail and as (1 - F)^-b in the upper."""
        return 0.0, 0.0

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array | None:
        """Quantiles of many fits at once, or None where the family has no such path."""
        return None

    @classmethod
    def _batch_cdf(cls, lmom: Array, x: Array, trim: Trim) -> Array | None:
        return None

    @classmethod
    def _no_fit(cls, reason: str) -> FitError:
        return FitError(f"no {cls.title} fits: {reason}")

    @classmethod
    def _require_positive(cls, what: str, value: float) -> None:
        if value <= 0:
            raise cls._no_fit(f"its values are positive, and the {what} is {value:g}")

    @classmethod
    def _require_positive_variable(cls, lmom: Array, trim: Trim) -> None:
        cls._require_positive("mean", lmom[0])
        limit = largest_lcv(trim)
        if lmom[1] / lmom[0] > limit * (1 - 1e-9):
            raise cls._no_fit(
                f"L-CV = {lmom[1] / lmom[0]:.6g}, and positive values have less than {limit:.4g}"
            )

    @classmethod
    def _location_and_scale(cls, lmom: Array, standard: Array) -> tuple[float, float]:
        """What takes a member with L-moments `standard` to the l1 and l2 of `lmom`."""
        if not abs(standard[0]) < LARGEST_OFFSET * standard[1] < np.inf:
            raise cls._no_fit("its parameters would be too large to give accurate quantiles")
        scale = lmom[1] / standard[1]
        return lmom[0] - scale * standard[0], scale


def shifted(moments: Array, location: float) -> Array:
    """l1, l2, l3, ... after adding `location` to the variable."""
    return np.concatenate([moments[:1] + location, moments[1:]])
