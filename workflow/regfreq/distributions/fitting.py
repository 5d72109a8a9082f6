"""A distribution from its parameters, from L-moments or from a sample."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from regfreq.distributions.base import Distribution
from regfreq.distributions.covariates import CovariateFit, checked_columns, fit_with_covariates
from regfreq.distributions.methods import METHODS
from regfreq.distributions.registry import family_named
from regfreq.errors import InputError
from regfreq.lmoments import Array, Trim, checked_trim, finite_values


class _Unasked(str):
    """A default that can be told from the same word given by the caller."""


_USUAL = _Unasked("lmom")


def from_params(family: str, params: Mapping[str, float]) -> Distribution:
    """The member of `family` with these parameters.

    >>> from_params("gum", {"xi": 10, "alpha": 2}).ppf(0.99).round(2).item()
    19.2
    """
    kind = family_named(family)
    if set(params) != set(kind.parameter_names()):
        raise InputError(
            f"the parameters of the {kind.title} are {', '.join(kind.parameter_names())}; "
            f"got {', '.join(map(str, params))}"
        )
    return kind(**params)


def from_lmoments(family: str, lmom: ArrayLike, trim: Trim = (0, 0)) -> Distribution:
    """The member of `family` with L-moments l1, l2, t3, ...; entries it does not need are ignored.

    Raises FitError, saying why, where there is none.

    >>> round(from_lmoments("gev", [1, 0.35, 0.35]).params["k"], 4)
    -0.2623
    """
    kind, trim = family_named(family), checked_trim(trim)
    given, needed = np.asarray(lmom, dtype=float), len(kind.parameter_names())
    if given.ndim != 1 or given.size < needed:
        names = ", ".join(("l1", "l2", "t3", "t4", "t5")[:needed])
        raise InputError(f"the {kind.title} is fitted from one list of {names}; got shape {given.shape}")
    with _fitting(kind):
        return kind._fit_checked(given, trim)


@overload
def fit(x: ArrayLike, family: str, method: str = ..., trim: Trim = (0, 0)) -> Distribution: ...


@overload
def fit(
    x: ArrayLike,
    family: str,
    method: str = ...,
    *,
    covariates: Any = None,
    scale_covariates: Any = None,
) -> CovariateFit: ...


def fit(
    x: ArrayLike,
    family: str,
    method: str = _USUAL,
    trim: Trim = (0, 0),
    *,
    covariates: Any = None,
    scale_covariates: Any = None,
) -> Distribution | CovariateFit:
    """Fit `family` to the sample `x`. `methods_for(family)` lists the methods.

    A GEV's location may be linear in `covariates`, and its log scale in `scale_covariates`: data frames, or
    mappings from names to one number for each value of `x`. That fit is by likelihood.

    Raises FitError, saying why, where the fit does not exist.

    >>> round(fit([12, 15, 19, 24, 40], "nor", method="moments").params["mu"], 6)
    22.0
    """
    kind, trim, values = family_named(family), checked_trim(trim), finite_values(x)
    changing = covariates is not None or scale_covariates is not None
    if method is _USUAL:
        method = "mle" if changing else "lmom"
    if changing and (family, method) != ("gev", "mle"):
        raise InputError(
            f"covariates apply to the family 'gev' by the method 'mle', not {family} by {method}"
        )
    if method not in methods_for(family):
        raise InputError(
            f"{family} has no method {method!r}; its methods are {', '.join(methods_for(family))}"
        )
    if trim != (0, 0) and not METHODS[method].takes_trim:
        raise InputError(f"trimming applies to L-moments, not to the method {method!r}")
    if values.ndim != 1:
        raise InputError(f"fit takes one sample, not an array of shape {values.shape}: see batch_quantiles")
    _require_variety(kind, values, trim)
    if changing:
        location = checked_columns(covariates, "covariates", x)
        return fit_with_covariates(values, location, checked_columns(scale_covariates, "scale_covariates", x))
    with _fitting(kind):
        return METHODS[method].estimate(kind, values, trim)


def methods_for(family: str) -> list[str]:
    """The methods by which `family` can be fitted.

    >>> methods_for("ln3")
    ['lmom', 'pwm', 'moments', 'mle', 'stedinger']
    """
    return [name for name, method in METHODS.items() if method.applies_to(family_named(family))]


def _require_variety(kind: type[Distribution], values: Array, trim: Trim) -> None:
    kept = np.sort(values)[trim[0] : max(values.size - trim[1], 0)]
    counts, needed = np.unique(kept, return_counts=True)[1], len(kind.parameter_names())
    after = f" after trimming {trim}" if any(trim) else ""
    if counts.size == 1 < kept.size:
        raise kind._no_fit(f"there is no spread{after}: every value is {kept[0]:g}")
    if counts.size == 2 < kept.size and counts.min() == 1:
        raise kind._no_fit(f"all values but one are equal{after}, which puts t3 at its limit")
    if counts.size < needed:
        raise kind._no_fit(f"it has {needed} parameters, more than the distinct values{after}: {counts.size}")


@contextmanager
def _fitting(kind: type[Distribution]) -> Iterator[None]:
    """Parameters that come out invalid are a fit that does not exist, not the caller's mistake."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise kind._no_fit(str(error)) from error
