"""The tables of `regfreq fit --covariate`. Each public method of `CovariateAnalysis` makes one."""

import sys
from dataclasses import asdict, dataclass
from functools import cached_property
from math import isfinite
from pathlib import Path

import numpy as np
import pandas as pd

from regfreq.cli.fit.covariate_table import CovariateTable
from regfreq.config.inputs import RecordsSettings
from regfreq.distributions import CovariateFit, fit
from regfreq.errors import FitError, InputError
from regfreq.readers.tables.headers import name_key

YEAR = "year"
_TEST = ["log_likelihood", "stationary_log_likelihood", "likelihood_ratio", "degrees_of_freedom", "p_value"]
_TERM = ["parameter", "covariate", "estimate", "standard_error", "p_value"]


@dataclass(frozen=True)
class Covariates:
    location: list[str]
    scale: list[str]
    conditions: list[dict[str, float]]  # from --at
    table: CovariateTable | None  # None where the year is the only covariate

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.location, *self.scale]))

    def values(self, name: str, maxima: pd.DataFrame) -> np.ndarray:
        if name == YEAR or self.table is None:
            return maxima["year"].to_numpy(float)
        return self.table.look_up(name, maxima)

    def without_own_columns(self, maxima: pd.DataFrame) -> pd.DataFrame:
        """In a file with a column for each site, a covariate's column is read as one more."""
        own = maxima["site_id"].map(name_key).isin([name_key(name) for name in self.names if name != YEAR])
        if own.all():
            raise InputError(
                f"{maxima['site_id'].iloc[0]} is its own covariate. Name the values with --value."
            )
        for name in maxima.loc[own, "site_id"].unique():
            print(f"The column {name} is a covariate, and is not fitted as a site.", file=sys.stderr)
        return maxima[~own]


def checked_covariates(
    location: list[str], scale: list[str], at: list[str], path: Path | None, records: RecordsSettings
) -> Covariates:
    location, scale = _names(location), _names(scale)
    names = list(dict.fromkeys([*location, *scale]))
    columns = [name for name in names if name != YEAR]
    if at and not names:
        raise InputError("--at gives the values of covariates: name them with --covariate.")
    if path and not columns:
        raise InputError(f"--covariate-table {path}: name its column with --covariate.")
    table = CovariateTable.read(columns, path, records) if columns else None
    return Covariates(location, scale, [_conditions(text, names) for text in at], table)


def _names(given: list[str]) -> list[str]:
    names = (name.strip() for text in given for name in text.split(",") if name.strip())
    return list(dict.fromkeys(YEAR if name.lower() == YEAR else name for name in names))


def _conditions(text: str, names: list[str]) -> dict[str, float]:
    """
    >>> _conditions("year=2030, soi=-1", ["soi"])
    {'year': 2030.0, 'soi': -1.0}
    """
    try:
        given = {
            name.strip(): float(number) for name, number in (part.split("=") for part in text.split(","))
        }
    except ValueError:
        given = {}
    if not given or not all(map(isfinite, given.values())):
        raise InputError(
            f"--at {text}: write it as NAME=NUMBER, with commas between several: year=2030,soi=0."
        )
    if unknown := set(given) - {YEAR, *names}:
        raise InputError(f"--at {text}: {min(unknown)} is not among the covariates, {', '.join(names)}.")
    if YEAR not in given and (lacking := set(names) - set(given)):
        raise InputError(f"--at {text}: give a value for {min(lacking)} too.")
    return given


@dataclass
class CovariateAnalysis:
    maxima: pd.DataFrame
    covariates: Covariates
    return_periods: list[float]

    def coefficients(self) -> pd.DataFrame:
        rows = [{"site_id": site} | asdict(term) for site, one in self._fitted.items() for term in one.terms]
        return pd.DataFrame(rows, columns=["site_id", *_TERM])

    def likelihood_ratio(self) -> pd.DataFrame:
        rows = []
        for site, one in self._fits.items():
            row = {"site_id": site, "n": len(self._records[site]), "status": "failed", "reason": str(one)}
            if isinstance(one, CovariateFit):
                row |= {"status": "ok", "reason": one.note} | {name: getattr(one, name) for name in _TEST}
            rows.append(row)
        return pd.DataFrame(rows, columns=["site_id", "n", "status", *_TEST, "reason"])

    def changing_quantiles(self) -> pd.DataFrame:
        names, rows = self.covariates.names, []
        for site, one in self._fitted.items():
            for year, given in self._conditions(site):
                quantiles = one.at(**given).ppf(1 - 1 / np.array(self.return_periods))
                others = [value for name, value in given.items() if name != YEAR]
                rows.append([site, year, *others, *quantiles, ", ".join(one.extrapolated(**given))])
        periods = [f"q{period:.10g}" for period in self.return_periods]
        columns = ["site_id", YEAR, *(name for name in names if name != YEAR), *periods, "extrapolated"]
        return pd.DataFrame(rows, columns=columns)

    def _conditions(self, site: str) -> list[tuple[float, dict[str, float]]]:
        """Those asked for, or else the first and last year's. A year stands for the covariates it had."""
        record, found = self._records[site], []
        ends: list[dict[str, float]] = [{YEAR: year} for year in record["year"].agg(["min", "max"]).tolist()]
        for given in self.covariates.conditions or ends:
            year, values = given.get(YEAR, np.nan), {}
            date = record.loc[record["year"] == year, "date"].max()
            row = pd.DataFrame({"site_id": [site], "year": [int(np.nan_to_num(year))], "date": [date]})
            for name in self.covariates.names:
                try:
                    values[name] = given[name] if name in given else self.covariates.values(name, row)[0]
                except InputError:
                    raise InputError(
                        f"--at year={year:g}: '{name}' has no single value for that year at site {site}. "
                        f"Give it too, as in year={year:g},{name}=0."
                    ) from None
            found.append((int(year) if year % 1 == 0 else year, values))
        return found

    @cached_property
    def _records(self) -> dict[str, pd.DataFrame]:
        return {str(site): record for site, record in self.maxima.groupby("site_id")}

    @cached_property
    def _fits(self) -> dict[str, CovariateFit | FitError]:
        columns = {name: self.covariates.values(name, self.maxima) for name in self.covariates.names}
        fits: dict[str, CovariateFit | FitError] = {}
        for site, rows in self.maxima.groupby("site_id").indices.items():
            location, scale = (
                {name: columns[name][rows] for name in names}
                for names in (self.covariates.location, self.covariates.scale)
            )
            try:
                x = self.maxima["value"].to_numpy(float)[rows]
                fits[str(site)] = fit(x, "gev", covariates=location, scale_covariates=scale)
            except FitError as error:
                fits[str(site)] = error
        return fits

    @property
    def _fitted(self) -> dict[str, CovariateFit]:
        return {site: one for site, one in self._fits.items() if isinstance(one, CovariateFit)}
