"""Families and estimators compared at a site and over a network (Gubareva and Gartsman 2010, Table 4)."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from regfreq.diagnostics.criteria import FitCriteria, fit_criteria
from regfreq.distributions import fit, methods_for
from regfreq.distributions.methods import METHODS
from regfreq.errors import FitError, InputError
from regfreq.lmoments import Trim, checked_trim, finite_values

ESTIMATOR = ["family", "method", "trim"]
CRITERIA = [field.name for field in fields(FitCriteria)]
SIGNIFICANCE = 0.05


def estimators(
    families: Iterable[str], methods: Sequence[str], trims: Iterable[Trim]
) -> list[tuple[str, str, Trim]]:
    """Each family with each of `methods` that it has; each of `trims` where the method takes one."""
    if unknown := [method for method in methods if method not in METHODS]:
        raise InputError(f"unknown method {unknown[0]!r}: the methods are {', '.join(METHODS)}")
    trims = [checked_trim(trim) for trim in trims]
    chosen = [
        (family, method, trim)
        for family in families
        for method in methods
        if method in methods_for(family)
        for trim in (trims if METHODS[method].takes_trim else [(0, 0)])
    ]
    if not chosen:
        raise InputError(f"none of the families asked for can be fitted by {' or '.join(methods)}")
    return list(dict.fromkeys(chosen))


def compare_fits(
    x: ArrayLike,
    families: Iterable[str] = ("pe3", "ln3", "gev"),
    methods: Sequence[str] = ("moments", "lmom", "mle"),
    trims: Iterable[Trim] = ((0, 0),),
) -> pd.DataFrame:
    """A row for each estimator: family, method, trim, n, status, reason, distribution and the criteria.

    A fit that does not exist has the status "failed" and its reason.
    """
    values, rows = finite_values(x), []
    for family, method, trim in estimators(families, methods, trims):
        row = {"family": family, "method": method, "trim": f"{trim[0]},{trim[1]}", "n": values.size}
        try:
            fitted = fit(values, family, method, trim)
        except FitError as error:
            rows.append(row | {"status": "failed", "reason": str(error), "distribution": None})
        else:
            criteria = asdict(fit_criteria(fitted, values))
            rows.append(row | {"status": "ok", "reason": fitted.note, "distribution": fitted} | criteria)
    return pd.DataFrame(rows, columns=[*ESTIMATOR, "n", "status", "reason", "distribution", *CRITERIA])


def network_comparison(fits: pd.DataFrame) -> pd.DataFrame:
    """Sum up the rows of `compare_fits` for many sites, which a column site_id tells apart.

    `best_*` counts the sites at which an estimator is the best of its family. Means are weighted by record
    length. They run over the `compared` sites, at which all of the family's estimators gave a fit (but for
    any that never did), so that failing at the hard sites does not flatter one.
    """
    fits = fits.reset_index(drop=True)
    fitted = fits["status"] == "ok"
    estimator, contest = [fits[key] for key in ESTIMATOR], [fits["site_id"], fits["family"]]
    ever_fitted = fitted.groupby(estimator).transform("any")
    compared = fitted & (fitted | ~ever_fitted).groupby(contest).transform("all")

    def total(column: pd.Series) -> pd.Series:
        return column.groupby(estimator, sort=False).sum()

    summary = {
        "fitted": total(fitted),
        "failed": total(~fitted),
        "chi2_tested": total(fits["chi2_p"].notna()),
        "chi2_accepted": total(fits["chi2_p"] >= SIGNIFICANCE),
        "compared": total(compared),
    }
    for name in ("omega", "s", "madi", "madi_90", "madi_95"):
        weights = fits["n"] * (compared & fits[name].notna())
        summary[f"best_{name}"] = total(fits[name] == fits[name].groupby(contest).transform("min"))
        summary[f"mean_{name}"] = total(weights * fits[name]) / total(weights).replace(0, np.nan)
    return pd.DataFrame(summary).reset_index()
