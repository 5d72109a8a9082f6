"""The ways to estimate a family's parameters from a sample."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from regfreq.distributions.base import Distribution
from regfreq.distributions.exponentiated import Exponentiated
from regfreq.distributions.families.gno import GeneralizedNormal
from regfreq.distributions.families.ln3 import Lognormal3
from regfreq.distributions.families.lp3 import LogPearsonIII
from regfreq.distributions.location_scale import LocationScale
from regfreq.distributions.product_moments import sample_moments
from regfreq.lmoments import Array, Trim, lmoments, lmoments_from_pwms, pwms

Family = type[Distribution]

# A likelihood fit has run off when its 100-year value is this many times as far above the median as the
# largest observation is.
RUNAWAY_FACTOR = 5.0


@dataclass(frozen=True)
class Method:
    estimate: Callable[[Family, Array, Trim], Distribution]
    applies_to: Callable[[Family], bool] = lambda kind: True
    takes_trim: bool = False


def _by_lmoments(kind: Family, x: Array, trim: Trim) -> Distribution:
    return kind._fit_checked(lmoments(x, min(kind.lmoments_needed(), x.size - sum(trim)), trim), trim)


def _by_plotting_position(kind: Family, x: Array, trim: Trim) -> Distribution:
    b = pwms(x, min(kind.lmoments_needed(), x.size), plotting_position=True)
    return kind._fit_checked(lmoments_from_pwms(b), trim)


def _by_log_lmoments(kind: Family, x: Array, trim: Trim) -> Distribution:
    assert issubclass(kind, Exponentiated)
    return kind._fit_logs(x, lambda logs: _by_lmoments(kind.log_family, logs, trim))


def _by_moments(kind: Family, x: Array, trim: Trim) -> Distribution:
    if issubclass(kind, LogPearsonIII):  # the Water Resources Council's method: moments of the logarithms
        return kind._fit_logs(x, lambda logs: _by_moments(kind.log_family, logs, trim))
    return kind._fit_moments(*sample_moments(x))


def _by_likelihood(kind: Family, x: Array, trim: Trim) -> Distribution:
    fitted, median = kind._fit_likelihood(x), np.median(x)
    rare = fitted.ppf(0.99)
    if not issubclass(kind, LocationScale) and not rare - median <= RUNAWAY_FACTOR * (x.max() - median):
        raise kind._no_fit(
            f"the likelihood peaks at an absurd shape, with a 100-year value of {rare:.4g} "
            f"where the largest observed is {x.max():.4g}"
        )
    return fitted


def _by_quantile_bound(kind: Family, x: Array, trim: Trim) -> Distribution:
    """Stedinger (1980): the bound from the extremes and the median, the rest from moments of logarithms.

    His (x1 xn - m^2) / (x1 + xn - 2 m) is m - below * above / (above - below), with the distances from the
    median m to the extremes. It is an upper bound where above < below, which only the `gno` can have.
    """
    median = np.median(x)
    below, above = median - x.min(), x.max() - median
    if below == 0 or above == 0:
        raise kind._no_fit("the median equals an extreme, which puts the bound on an observation")
    if above <= below and issubclass(kind, Lognormal3):
        raise kind._no_fit("the extremes and the median imply no lower bound; gno allows an upper one")
    inverse = (above - below) / (above * below)  # 1 / (median - bound), which passes smoothly through 0
    if abs(inverse) * (above + below) < 1e-12:
        return GeneralizedNormal(x.mean(), x.std(ddof=1), 0.0)
    logs = np.log1p(inverse * (x - median))
    mean, std = logs.mean(), logs.std(ddof=1)
    assert issubclass(kind, GeneralizedNormal | Lognormal3)
    return kind._from_parts(
        median + np.expm1(mean) / inverse, std * np.exp(mean) / abs(inverse), -np.copysign(std, inverse)
    )


def _supplies(hook: str) -> Callable[[Family], bool]:
    return lambda kind: getattr(kind, hook).__func__ is not getattr(Distribution, hook).__func__


METHODS = {
    "lmom": Method(_by_lmoments, takes_trim=True),
    "pwm": Method(_by_plotting_position),
    "log_lmom": Method(_by_log_lmoments, lambda kind: issubclass(kind, Exponentiated), takes_trim=True),
    "moments": Method(_by_moments, _supplies("_fit_moments")),
    "mle": Method(_by_likelihood, _supplies("_fit_likelihood")),
    "stedinger": Method(_by_quantile_bound, lambda kind: issubclass(kind, GeneralizedNormal | Lognormal3)),
}
