"""Families with only a location and a scale: l2 gives the scale, l1 the location (Hosking 1990)."""

from typing import ClassVar, Self

import numpy as np

from regfreq.distributions.base import Distribution, shifted
from regfreq.distributions.likelihood import maximise_likelihood
from regfreq.distributions.probabilities import Probabilities
from regfreq.distributions.product_moments import moment_rule, quantile_moments
from regfreq.distributions.quadrature import LIGHT_TAILS, rule
from regfreq.distributions.variates import Variate
from regfreq.lmoments import Array, Trim


class LocationScale(Distribution):
    """x = location + scale y, for a fixed variate y."""

    variate: ClassVar[Variate]

    @classmethod
    def _from_location_scale(cls, location: float, scale: float) -> Self:
        return cls(*[location, scale])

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

    @classmethod
    def _fit_moments(cls, mean: float, std: float, skew: float) -> Self:
        standard = quantile_moments(cls.variate.quantile(moment_rule().nodes))
        return cls._from_location_scale(*cls._location_and_scale(np.array([mean, std]), np.array(standard)))

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        found = maximise_likelihood(x, lambda z, _: cls.variate.logpdf(z))
        if found is None:
            raise cls._no_fit("the likelihood has no maximum")
        return cls._from_location_scale(*found[:2])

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
