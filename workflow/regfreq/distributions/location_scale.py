"""Families with a location and a scale, and those with one shape besides.

The L-skewness of the second kind depends on the shape alone and is monotone in it, with any trimming. A fit
solves for the shape, then takes the scale from l2 and the location from l1 (Hosking 1990).
"""

from abc import abstractmethod
from functools import lru_cache
from typing import ClassVar, Self

import numpy as np

from regfreq.distributions.base import Distribution, shifted
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.quadrature import LIGHT_TAILS, rule
from regfreq.distributions.roots import find_root
from regfreq.distributions.shape_table import ShapeTable
from regfreq.distributions.variates import Shape, Variate, bend, unbend
from regfreq.lmoments import Array, Trim


class LocationScale(Distribution):
    """x = location + scale y, for a fixed variate y."""

    variate: ClassVar[Variate]

    @classmethod
    def _from_location_scale(cls, location: float, scale: float) -> Self:
        return cls(*(location, scale))

    def _location_scale(self) -> tuple[float, float]:
        location, scale = self.params.values()
        return location, scale

    @classmethod
    def _standard_lmoments(cls, nmom: int, trim: Trim) -> Array:
        quadrature = rule(nmom, trim, LIGHT_TAILS)
        return quadrature.lmoments(cls.variate.quantile(quadrature.nodes))

    @classmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        return cls._from_location_scale(*cls._location_and_scale(lmom, cls._standard_lmoments(2, trim)))

    def _quantile(self, p: Probabilities) -> Array:
        location, scale = self._location_scale()
        return location + scale * self.variate.quantile(p)

    def _cdf(self, x: Array) -> Array:
        location, scale = self._location_scale()
        return self.variate.cdf((x - location) / scale)

    def _logpdf(self, x: Array) -> Array:
        location, scale = self._location_scale()
        return self.variate.logpdf((x - location) / scale) - np.log(scale)

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        location, scale = self._location_scale()
        return shifted(scale * self._standard_lmoments(nmom, trim), location)

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array:
        l1, l2 = cls._standard_lmoments(2, trim)
        return lmom[..., :1] + lmom[..., 1:2] * ((cls.variate.quantile(p) - l1) / l2)

    @classmethod
    def _batch_cdf(cls, lmom: Array, x: Array, trim: Trim) -> Array:
        l1, l2 = cls._standard_lmoments(2, trim)
        return cls.variate.cdf(l1 + l2 * (x - lmom[..., :1]) / lmom[..., 1:2])


class OneShape(Distribution):
    """Parameters: location, scale, shape. The standard member has location 0 and scale 1."""

    @classmethod
    @abstractmethod
    def _shape_limits(cls, trim: Trim) -> tuple[float, float]: ...

    @classmethod
    @abstractmethod
    def _standard_quantile(cls, p: Probabilities, shape: Shape) -> Array: ...

    @classmethod
    @abstractmethod
    def _standard_cdf(cls, z: Array, shape: Shape) -> Array: ...

    @classmethod
    @abstractmethod
    def _standard_logpdf(cls, z: Array, shape: float) -> Array: ...

    @classmethod
    @abstractmethod
    def _standard_lmoments(cls, shape: Shape, nmom: int, trim: Trim) -> Array:
        """l1, l2, l3, ... along a new last axis."""

    @classmethod
    def _tau3(cls, shape: float, trim: Trim) -> float:
        _, l2, l3 = cls._standard_lmoments(shape, 3, trim)
        return float(l3 / l2)

    @classmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        t3, limits = float(lmom[2]), cls._shape_limits(trim)
        shape = find_root(lambda shape: cls._tau3(shape, trim) - t3, *limits)
        if shape is None:
            low, high = sorted(cls._tau3(limit, trim) for limit in limits)
            raise cls._no_fit(f"t3 = {t3:.6g} is outside its range, {low:.4f} to {high:.4f}")
        if abs(shape) < 1e-12:  # within the solver's tolerance, and would otherwise imply a bound
            shape = 0.0
        return cls(*(*cls._location_and_scale(lmom, cls._standard_lmoments(shape, 2, trim)), shape))

    def _quantile(self, p: Probabilities) -> Array:
        location, scale, shape = self.params.values()
        return location + scale * self._standard_quantile(p, shape)

    def _cdf(self, x: Array) -> Array:
        location, scale, shape = self.params.values()
        return self._standard_cdf((x - location) / scale, shape)

    def _logpdf(self, x: Array) -> Array:
        location, scale, shape = self.params.values()
        return self._standard_logpdf((x - location) / scale, shape) - np.log(scale)

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        location, scale, shape = self.params.values()
        return shifted(scale * self._standard_lmoments(shape, nmom, trim), location)

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array:
        shape, inverse_l2, offset = shape_table(cls, trim).fit(lmom[..., 2:3])
        return lmom[..., :1] + lmom[..., 1:2] * (cls._standard_quantile(p, shape) * inverse_l2 - offset)

    @classmethod
    def _batch_cdf(cls, lmom: Array, x: Array, trim: Trim) -> Array:
        shape, inverse_l2, offset = shape_table(cls, trim).fit(lmom[..., 2:3])
        return cls._standard_cdf(((x - lmom[..., :1]) / lmom[..., 1:2] + offset) / inverse_l2, shape)


@lru_cache(maxsize=32)
def shape_table(family: type[OneShape], trim: Trim) -> ShapeTable:
    with np.errstate(all="ignore"):
        return ShapeTable(
            lambda shapes: family._standard_lmoments(shapes, 4, trim), family._shape_limits(trim)
        )


class Bent(OneShape):
    """x = xi + alpha (1 - exp(-k y)) / k, for a fixed variate y. A negative k is a heavy upper tail."""

    variate: ClassVar[Variate]
    positive = ("alpha",)

    @classmethod
    def _standard_quantile(cls, p: Probabilities, shape: Shape) -> Array:
        return bend(cls.variate.quantile(p), shape)

    @classmethod
    def _standard_cdf(cls, z: Array, shape: Shape) -> Array:
        return cls.variate.cdf(unbend(z, shape))

    @classmethod
    def _standard_logpdf(cls, z: Array, shape: float) -> Array:
        y = unbend(z, shape)
        return cls.variate.logpdf(y) + shape * y

    @classmethod
    def _standard_lmoments(cls, shape: Shape, nmom: int, trim: Trim) -> Array:
        quadrature = rule(nmom, trim)
        return quadrature.bent_lmoments(cls.variate.quantile(quadrature.nodes), shape)

    def _tail_powers(self) -> tuple[float, float]:
        lower, upper = self.variate.exponential_tails
        return lower * self.params["k"], -upper * self.params["k"]
