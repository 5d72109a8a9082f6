"""Families with a location, a scale and one shape.

Their t3 depends on the shape alone and is monotone in it, with any trimming. A fit solves for the shape, then
takes the scale from l2 and the location from l1 (Hosking 1990).
"""

from abc import abstractmethod
from collections.abc import Callable
from functools import lru_cache
from typing import ClassVar, Self

import numpy as np

from regfreq.distributions.base import Distribution, shifted
from regfreq.distributions.interpolation import across_shapes
from regfreq.distributions.likelihood import maximise_likelihood
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.product_moments import HEAVIEST_TAIL, moment_rule, quantile_moments
from regfreq.distributions.quadrature import rule
from regfreq.distributions.roots import find_root
from regfreq.distributions.shape_table import EXACT_SHAPES, ShapeTable
from regfreq.distributions.variates import Shape, Variate, bend, unbend
from regfreq.lmoments import Array, Trim


class OneShape(Distribution):
    """Parameters: location, scale, shape. The standard member has location 0 and scale 1."""

    # The shapes among which a maximum of the likelihood is sought. Beyond them there is no mean, or the
    # density is infinite at a bound.
    likelihood_limits: ClassVar[tuple[float, float]] = (-1.0, 1.0)
    dense_at_lower_bound: ClassVar[bool] = False  # the density is largest at the location, a lower bound
    slow_quantiles: ClassVar[bool] = False  # each takes an iteration, as the gamma's do

    def _parts(self) -> tuple[float, float, float]:
        location, scale, shape = self.params.values()
        return location, scale, shape

    @classmethod
    def _from_parts(cls, location: float, scale: float, shape: float) -> Self:
        return cls(*[location, scale, shape])

    @classmethod
    def _moment_limits(cls, heaviest: float) -> tuple[float, float]:
        """The shapes at which no tail has a power over `heaviest`."""
        return cls._shape_limits((0, 0))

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
    def _solve_shape(
        cls, statistic: Callable[[float], float], name: str, target: float, limits: tuple[float, float]
    ) -> float:
        shape = find_root(lambda shape: statistic(shape) - target, *limits)
        if shape is None:
            low, high = sorted(statistic(limit) for limit in limits)
            raise cls._no_fit(f"{name} = {target:.6g} is outside its range, {low:.4f} to {high:.4f}")
        # Within the solver's tolerance of 0, a shape would imply a bound that is not there.
        return 0.0 if abs(shape) < 1e-12 else shape

    @classmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        def tau3(shape: float) -> float:
            _, l2, l3 = cls._standard_lmoments(shape, 3, trim)
            return float(l3 / l2)

        shape = cls._solve_shape(tau3, "t3", float(lmom[2]), cls._shape_limits(trim))
        return cls._from_parts(*cls._location_and_scale(lmom, cls._standard_lmoments(shape, 2, trim)), shape)

    @classmethod
    def _fit_moments(cls, mean: float, std: float, skew: float) -> Self:
        def moments(shape: float) -> Array:
            return np.array(quantile_moments(cls._standard_quantile(moment_rule().nodes, shape)))

        shape = cls._solve_shape(
            lambda shape: moments(shape)[2], "Cs", skew, cls._moment_limits(HEAVIEST_TAIL)
        )
        return cls._from_parts(*cls._location_and_scale(np.array([mean, std]), moments(shape)), shape)

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        low, high = limits = cls.likelihood_limits
        starts = [low + (high - low) * share for share in (0.35, 0.65)]
        found = maximise_likelihood(x, cls._standard_logpdf, starts, limits, cls.dense_at_lower_bound)
        if found is None:
            raise cls._no_fit(
                "the likelihood has no maximum: the shape runs to its limit, or a bound onto a value"
            )
        return cls._from_parts(*found)

    def _quantile(self, p: Probabilities) -> Array:
        location, scale, shape = self._parts()
        return location + scale * self._standard_quantile(p, shape)

    def _cdf(self, x: Array) -> Array:
        location, scale, shape = self._parts()
        return self._standard_cdf((x - location) / scale, shape)

    def _logpdf(self, x: Array) -> Array:
        location, scale, shape = self._parts()
        return self._standard_logpdf((x - location) / scale, shape) - np.log(scale)

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        location, scale, shape = self._parts()
        return shifted(scale * self._standard_lmoments(shape, nmom, trim), location)

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array:
        shape, inverse_l2, offset = shape_table(cls, trim).fit(lmom[..., 2:3])
        return lmom[..., :1] + lmom[..., 1:2] * (cls._many_quantiles(p, shape) * inverse_l2 - offset)

    @classmethod
    def _many_quantiles(cls, p: Probabilities, shapes: Array) -> Array:
        """Of the standard members with a column of `shapes`."""
        if cls.slow_quantiles:
            return across_shapes(cls._standard_quantile, p, shapes)
        return cls._standard_quantile(p, shapes)

    @classmethod
    def _batch_cdf(cls, lmom: Array, x: Array, trim: Trim) -> Array:
        shape, inverse_l2, offset = shape_table(cls, trim).fit(lmom[..., 2:3])
        return cls._standard_cdf(((x - lmom[..., :1]) / lmom[..., 1:2] + offset) / inverse_l2, shape)


@lru_cache(maxsize=32)
def shape_table(family: type[OneShape], trim: Trim) -> ShapeTable:
    """The shape, and 1/l2, l1/l2 and t4 of the standard member, by t3: all smooth where l2 has a pole."""
    low, high = family._shape_limits(trim)
    shapes = np.sinh(np.linspace(np.arcsinh(low), np.arcsinh(high), EXACT_SHAPES))
    with np.errstate(all="ignore"):
        l1, l2, l3, l4 = family._standard_lmoments(shapes, 4, trim).T
        return ShapeTable(l3 / l2, np.array([shapes, 1 / l2, l1 / l2, l4 / l2]), factor=1)


class Bent(OneShape):
    """x = xi + alpha (1 - exp(-k y)) / k, for a fixed variate y. A negative k is a heavy upper tail."""

    variate: ClassVar[Variate]
    positive: ClassVar[tuple[str, ...]] = ("alpha",)

    @classmethod
    def _moment_limits(cls, heaviest: float) -> tuple[float, float]:
        (lower, upper), (low, high) = cls.variate.exponential_tails, cls._shape_limits((0, 0))
        return -heaviest if upper else max(low, -3), min(high, heaviest if lower else 8 if upper else 3)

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
        k = self._parts()[2]
        return lower * k, -upper * k
