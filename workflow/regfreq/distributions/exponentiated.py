"""Families of positive values, defined by the distribution of their natural logarithms.

ln x = location + scale w. The location is only a factor of x, so the L-CV fixes the scale, and t3 the
shape of w if it has one. As for every family, the L-moments are those of x, not of ln x.
"""

from abc import abstractmethod
from collections.abc import Callable
from functools import lru_cache, partial
from typing import ClassVar, Self

import numpy as np

from regfreq.distributions.base import Distribution
from regfreq.distributions.one_shape import OneShape
from regfreq.distributions.positive_fits import SMALLEST_SCALE, ScaleAndShapeFits, ScaleFits
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.product_moments import HEAVIEST_TAIL, moment_rule, quantile_moments
from regfreq.distributions.quadrature import FLOAT_TAILS, Rule, rule
from regfreq.distributions.roots import find_root
from regfreq.distributions.variates import Shape
from regfreq.errors import FitError
from regfreq.lmoments import Array, Trim

LARGEST_SCALE = 20.0

# From ln x at a rule's nodes: the mean, a measure of spread relative to it, and a measure of skew.
Statistics = Callable[[Array], tuple[float, float, float]]


class Exponentiated(Distribution):
    """By default the parameters are those of `log_family`: location, scale, and a shape if any."""

    log_family: ClassVar[type[Distribution]]
    shape_limits: ClassVar[tuple[float, float] | None] = None
    tail_margin = 0.05  # the quadrature stops where 1 - F underflows

    def _logs(self) -> Distribution:
        return self.log_family(*self.params.values())

    @classmethod
    def _variate(cls, *shape: float) -> Distribution:
        """The distribution of w."""
        return cls.log_family(*(0.0, 1.0, *shape))

    @classmethod
    def _from_logs(cls, logs: Distribution) -> Self:
        return cls(*logs.params.values())

    @classmethod
    @abstractmethod
    def _tail_rate(cls, *shape: Shape) -> Shape:
        """w grows as this multiple of -ln(1 - F)."""

    @classmethod
    def _largest_scale(cls, heaviest: float, top: Shape, *shape: Shape) -> Array:
        """Keeps the tail power to `heaviest`, and the cube of the quantile at w = `top` within a float."""
        by_tail = heaviest / np.maximum(cls._tail_rate(*shape), 1e-9)
        return np.minimum(by_tail, 700 * heaviest / np.maximum(top, 1e-9)).clip(max=LARGEST_SCALE)

    @classmethod
    def _fit_logs(cls, x: Array, estimate: Callable[[Array], Distribution]) -> Self:
        cls._require_positive("smallest value", x.min())
        try:
            return cls._from_logs(estimate(np.log(x)))
        except FitError as error:
            raise cls._no_fit(f"for the logarithms, {str(error).partition(': ')[2]}") from error

    @classmethod
    def _fit(cls, lmom: Array, trim: Trim) -> Self:
        cls._require_positive_variable(lmom, trim)
        quadrature = rule(3, trim, FLOAT_TAILS, fine=True)

        def statistics(log_quantiles: Array) -> tuple[float, float, float]:
            l1, l2, l3 = quadrature.exponential_lmoments(log_quantiles)
            return l1, l2 / l1, l3 / l2

        heaviest = 1 + trim[1] - cls.tail_margin
        return cls._match(lmom, ("L-CV", "t3"), quadrature, statistics, heaviest)

    @classmethod
    def _fit_moments(cls, mean: float, std: float, skew: float) -> Self:
        def statistics(log_quantiles: Array) -> tuple[float, float, float]:
            first, second, third = quantile_moments(np.exp(log_quantiles))
            return first, second / first, third

        return cls._match(np.array([mean, std, skew]), ("Cv", "Cs"), moment_rule(), statistics, HEAVIEST_TAIL)

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        return cls._fit_logs(x, cls.log_family._fit_likelihood)

    @classmethod
    def _match(
        cls, target: Array, names: tuple[str, str], quadrature: Rule, statistics: Statistics, heaviest: float
    ) -> Self:
        """The member whose `statistics` are those of `target`: a mean, a spread and perhaps a skew."""
        cls._require_positive("mean", target[0])
        spread = target[1] / target[0]

        def member(*shape: float) -> tuple[float, float, float] | None:
            """The location, scale and skew of the member with this shape and the right mean and spread."""
            w = cls._variate(*shape)._quantile(quadrature.nodes)
            limits = np.log(SMALLEST_SCALE), float(np.log(cls._largest_scale(heaviest, w[-1], *shape)))
            log_scale = find_root(lambda trial: statistics(np.exp(trial) * w)[1] - spread, *limits)
            if log_scale is None:
                return None
            mean, _, skew = statistics(np.exp(log_scale) * w)
            return np.log(target[0] / mean), np.exp(log_scale), skew

        shape = () if cls.shape_limits is None else (cls._shape(member, target[2], cls.shape_limits),)
        found = member(*shape)
        if found is None:
            raise cls._no_fit(f"{names[0]} = {spread:.6g} is outside its range")
        if shape and abs(found[2] - target[2]) > 1e-8:
            side = "above" if target[2] > found[2] else "below"
            raise cls._no_fit(
                f"{names[1]} = {target[2]:.4g} is {side} its range at {names[0]} = {spread:.4g}, "
                f"which ends at {found[2]:.4g}"
            )
        return cls._from_logs(cls.log_family(*(*found[:2], *shape)))

    @staticmethod
    def _shape(
        member: Callable[[float], tuple[float, float, float] | None], skew: float, limits: tuple[float, float]
    ) -> float:
        """The shape that gives `skew`, or else the nearest. `limits` run from least to most skewed."""
        errors = {}

        def error(shape: float) -> float:
            found = member(shape)
            if found is None:  # only shapes beyond those that work can fail
                return 1.0 if shape * limits[1] > 0 else -1.0
            errors[shape] = found[2] - skew
            return errors[shape]

        find_root(error, 0.0, limits[1] if error(0.0) < 0 else limits[0], tolerance=1e-12)
        return min(errors, key=lambda shape: abs(errors[shape]), default=0.0)

    @classmethod
    def _batch_quantiles(cls, lmom: Array, p: Probabilities, trim: Trim) -> Array:
        parameters = _batch_fits(cls, trim).fit(lmom.reshape(-1, lmom.shape[-1]))
        location, scale, *shape = (values.reshape(*lmom.shape[:-1], 1) for values in parameters)
        logs = cls.log_family
        w = logs._many_quantiles(p, *shape) if issubclass(logs, OneShape) else cls._variate()._quantile(p)
        return np.exp(location + scale * w)

    def _quantile(self, p: Probabilities) -> Array:
        return np.exp(self._logs()._quantile(p))

    def _cdf(self, x: Array) -> Array:
        return self._logs()._cdf(np.log(np.maximum(x, 0)))

    def _logpdf(self, x: Array) -> Array:
        return self._logs()._logpdf(np.log(x)) - np.log(x)

    def _lmoments(self, nmom: int, trim: Trim) -> Array:
        quadrature = rule(nmom, trim, FLOAT_TAILS, fine=True)
        return quadrature.exponential_lmoments(self._logs()._quantile(quadrature.nodes))

    def _tail_powers(self) -> tuple[float, float]:
        _, scale, *shape = self._logs().params.values()
        return 0.0, scale * float(self._tail_rate(*shape))


@lru_cache(maxsize=32)
def _batch_fits(family: type[Exponentiated], trim: Trim) -> ScaleFits | ScaleAndShapeFits:
    logs, largest = family.log_family, partial(family._largest_scale, 1 + trim[1] - family.tail_margin)
    if issubclass(logs, OneShape) and family.shape_limits:
        return ScaleAndShapeFits(logs._standard_quantile, largest, family.shape_limits, trim)
    return ScaleFits(family._variate()._quantile, largest, trim)
