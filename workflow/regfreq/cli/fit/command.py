"""`regfreq fit`: at-site analysis, with families and estimators side by side."""

import io
import re
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from regfreq.cli.read import _durations, _option, _settings, _where, _with_flags
from regfreq.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from regfreq.readers import Records

_FITS = "Fits"
_OUTPUT = "Output"
_CHANGE = "A GEV that changes with covariates"
_HISTORY = "Historical floods, at one site"
_READING = "Reading (for more, fit what `regfreq read` prints)"
_READING_FLAGS = {"--site-id", "--date", "--year", "--value", "--year-start-month", "--units"}
_READING_FLAGS |= {"--where", "--durations"}


class Table(StrEnum):
    lmoments = "lmoments"
    pwms = "pwms"
    quantiles = "quantiles"
    parameters = "parameters"
    criteria = "criteria"
    pearson = "pearson"
    warnings = "warnings"
    network = "network"
    largest = "largest"
    subsampling = "subsampling"
    risk = "risk"
    lag1 = "lag1"
    correlation = "correlation"
    positions = "positions"
    index_flood = "index_flood"


_WITH_COVARIATES = ["likelihood_ratio", "coefficients", "changing_quantiles"]
_FOR_ONE_SITE = [Table.lmoments, Table.quantiles, Table.criteria, Table.pearson, Table.warnings]
_FOR_A_NETWORK = [Table.lmoments, Table.network]
_Names = list[str] | None


def fit(
    files: Annotated[list[Path], typer.Argument(help="Files of records, or globs.", show_default=False)],
    site: Annotated[_Names, _option("A site to analyse; repeatable. Default: every site.")] = None,
    family: Annotated[_Names, _option("Such as gev,pe3, or all. Default: eight common ones.", _FITS)] = None,
    method: Annotated[
        _Names, _option("lmom, moments, mle (the defaults), pwm, log_lmom, stedinger, or all.", _FITS)
    ] = None,
    trim: Annotated[_Names, _option("Such as 1,1 (TL) or 2,0 (LH); repeatable. Default: 0,0.", _FITS)] = None,
    return_period: Annotated[_Names, _option("In years. Default: 2,10,50,100,500.", _FITS)] = None,
    show: Annotated[
        _Names, _option(f"Tables: {', '.join([*Table, *_WITH_COVARIATES])}, or all.", _OUTPUT)
    ] = None,
    csv: Annotated[
        bool, typer.Option("--csv", help="Print one table as CSV.", rich_help_panel=_OUTPUT)
    ] = False,
    out: Annotated[Path | None, _option("Write each table to fit_TABLE.csv in this folder.", _OUTPUT)] = None,
    nmom: Annotated[int, _option("Highest order in lmoments and pwms (5).", _OUTPUT)] = 5,
    design_life: Annotated[int, _option("Years, for risk (50).", _OUTPUT)] = 50,
    at_least: Annotated[int, _option("Exceedances, for risk (1).", _OUTPUT)] = 1,
    seed: Annotated[int, _option("For subsampling (1).", _OUTPUT)] = 1,
    covariate: Annotated[_Names, _option("Of the location: year, or a column; repeatable.", _CHANGE)] = None,
    scale_covariate: Annotated[_Names, _option("Of the log scale; repeatable.", _CHANGE)] = None,
    covariate_table: Annotated[
        Path | None, _option("Covariates by year. Default: the records.", _CHANGE)
    ] = None,
    at: Annotated[
        _Names, _option("Such as year=2030,soi=0. Default: the first and last year.", _CHANGE)
    ] = None,
    historical_years: Annotated[
        int | None, _option("Ungauged years in which every flood over the threshold is known.", _HISTORY)
    ] = None,
    historical_flood: Annotated[
        list[float] | None, _option("A flood of those years; repeatable. Default: the file's.", _HISTORY)
    ] = None,
    threshold: Annotated[float | None, _option("Default: the smallest historical flood.", _HISTORY)] = None,
    growth_curve: Annotated[
        str | None, _option("The regional family, t and t3, such as gev,0.25,0.2.", _HISTORY)
    ] = None,
    site_id: Annotated[_Names, _option("Column of site ids; repeat for an id in parts.", _READING)] = None,
    date: Annotated[str | None, _option("Column of dates.", _READING)] = None,
    year: Annotated[str | None, _option("Column of years, in place of dates.", _READING)] = None,
    value: Annotated[str | None, _option("Column of values.", _READING)] = None,
    year_start_month: Annotated[int | None, _option("First month of the year, 1 to 12.", _READING)] = None,
    units: Annotated[str | None, _option("Units to print; other units are converted.", _READING)] = None,
    where: Annotated[_Names, _option("Only rows with COLUMN=VALUE; repeatable.", _READING)] = None,
    durations: Annotated[_Names, _option("Such as 1h,6h,1d; or COLUMN=10min.", _READING)] = None,
) -> None:
    """Fit each site on its own, with families and estimators side by side."""
    from regfreq.cli.fit import request as fit_request
    from regfreq.cli.fit.covariates import CovariateAnalysis, checked_covariates
    from regfreq.cli.fit.tables import Analysis, by_duration

    request = fit_request.checked_request(
        family, method, trim, return_period, growth_curve, nmom, design_life, at_least, seed
    )
    changing = bool(covariate or scale_covariate)
    if changing and (trim or "gev" not in request.families or "mle" not in request.methods):
        raise InputError("covariates apply to the gev by mle: leave out --family, --method and --trim.")
    asked = _asked(show, changing, request.growth is not None)
    if csv and (len(asked) != 1 or out is not None):
        raise InputError("--csv prints one table: name it with --show, or write several with --out alone.")
    columns = {"site_id": site_id, "date": date, "year": year, "value": value}
    settings = _settings(
        path=files,
        columns={role: name for role, name in columns.items() if name},
        year_start_month=year_start_month,
        units=units,
        where=_where(where or []),
        durations=_durations(durations or []),
    )
    covariates = checked_covariates(
        covariate or [], scale_covariate or [], at or [], covariate_table, settings
    )
    records = _read(settings)
    maxima = covariates.without_own_columns(fit_request.chosen_sites(records, site))
    history = fit_request.checked_history(records, maxima, historical_years, historical_flood, threshold)
    if historical_years is not None:
        print(history.describe(), file=sys.stderr)
    if not asked:
        usual = _FOR_ONE_SITE if maxima["site_id"].nunique() == 1 else _FOR_A_NETWORK
        asked = [*(_WITH_COVARIATES if changing else usual)]
        asked += [Table.positions] if history.years else []
        asked += [Table.index_flood] if request.growth else []

    def tables_of(part: "DataFrame") -> dict[str, "DataFrame"]:
        steady = Analysis(part, request, history)
        changed = CovariateAnalysis(part, covariates, request.return_periods)
        return {name: getattr(changed if name in _WITH_COVARIATES else steady, name)() for name in asked}

    tables = by_duration(maxima, tables_of)
    if out is None:
        _print(tables, csv)
    else:
        _write(tables, out)


def _asked(show: _Names, changing: bool, has_growth: bool) -> list[str]:
    """`all` leaves out the tables that lack their option."""
    from regfreq.cli.fit.request import chosen_names

    known = [*Table, *_WITH_COVARIATES]
    lacking = {} if changing else dict.fromkeys(_WITH_COVARIATES, "a covariate: add --covariate")
    if not has_growth:
        lacking[Table.index_flood] = "the regional curve: add --growth-curve"
    asked = chosen_names("--show", show, known, default=[])
    if len(asked) < len(known) and (name := next((name for name in asked if name in lacking), None)):
        raise InputError(f"--show {name} needs {lacking[name]}.")
    return [name for name in asked if name not in lacking]


def _read(settings: Any) -> "Records":
    from regfreq.readers import Inputs, describe, read_records

    try:
        records = read_records(settings)
    except InputError as error:
        message = _with_flags(str(error), settings)
        if others := sorted(set(re.findall(r"--[a-z][a-z-]+", message)) - _READING_FLAGS):
            message += f"\nOnly `regfreq read` has {', '.join(others)}: save what it prints, and fit that."
        raise InputError(message) from None
    print(_with_flags(describe(Inputs(records, None)), settings), file=sys.stderr)
    if records.lmoments is not None:
        raise InputError(
            f"{settings.path[0]} holds L-moments, and `regfreq fit` needs annual maxima. "
            "Use `regfreq run`, or regfreq.from_lmoments in Python."
        )
    if records.maxima.empty:
        raise InputError("no row gives an annual maximum. The reasons are listed above.")
    return records


def _print(tables: dict[str, "DataFrame"], as_csv: bool) -> None:
    from regfreq.cli.fit.text import as_text

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # ids may be in any script, whatever the console's code page
    for name, table in tables.items():
        if as_csv:
            table.to_csv(sys.stdout, index=False, lineterminator="\n")
        else:
            print(f"\n{as_text(name, table)}")


def _write(tables: dict[str, "DataFrame"], folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in tables.items():
            table.to_csv(folder / f"fit_{name}.csv", index=False, lineterminator="\n")
    except OSError as error:
        raise InputError(f"--out: cannot write in {folder} ({error}). Name another folder.") from None
    print(f"Wrote {', '.join(f'fit_{name}.csv' for name in tables)} in {folder}.", file=sys.stderr)
