"""A distribution from its parameters, from L-moments or from a sample."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from regfreq.distributions.base import Distribution
from regfreq.distributions.registry import family_named
from regfreq.errors import FitError, InputError
from regfreq.lmoments import Trim, checked_trim, finite_values, lmoments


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
    if given[1] <= 0:
        raise kind._no_fit(f"l2 = {given[1]:g}, and it must be positive: the values have no spread")
    if not np.isfinite(given[:needed]).all():
        raise kind._no_fit(f"the L-moments {given[:needed].tolist()} are not all finite")
    try:
        with np.errstate(all="ignore"):
            return kind._fit(given[: kind.lmoments_needed()], trim)
    except InputError as error:
        raise kind._no_fit(str(error)) from error


def fit(x: ArrayLike, family: str, method: str = "lmom", trim: Trim = (0, 0)) -> Distribution:
    """Fit `family` to the sample `x`. Raises FitError, saying why, where the fit does not exist."""
    kind, trim, values = family_named(family), checked_trim(trim), finite_values(x)
    if method != "lmom":
        raise InputError(f"unknown method {method!r}")
    needed = kind.lmoments_needed()
    if values.size < needed + sum(trim) or np.unique(values).size < needed:
        raise FitError(f"the {kind.title} needs {needed} distinct values")
    return from_lmoments(family, lmoments(values, needed, trim), trim)
