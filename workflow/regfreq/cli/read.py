"""`regfreq read`: print the annual maxima that files hold, and say what was assumed or set aside."""

import io
import re
import shlex
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from regfreq.errors import InputError

_COLUMNS = "Columns, where they are not recognised"
_DIALECT = "How the table was saved, where it leaves a doubt"
_SERIES = "Daily and finer series"
_ROWS = "Rows to leave out"
_SUGGESTION = re.compile(r"records\.(?:columns\.)?(?P<key>\w+): (?P<given>[{\[](?:'[^']*'|[^'}\]])*[}\]])")


def _option(text: str, panel: str | None = None) -> Any:
    return typer.Option(help=text, rich_help_panel=panel, show_default=False)


def read(
    files: Annotated[list[Path], typer.Argument(help="Files of records, or globs.", show_default=False)],
    year_start_month: Annotated[int | None, _option("First month of the year, 1 to 12.")] = None,
    units: Annotated[str | None, _option("Units to print; files in other units are converted.")] = None,
    site_id: Annotated[list[str] | None, _option("Site ids; repeat for an id in parts.", _COLUMNS)] = None,
    date: Annotated[str | None, _option("Dates.", _COLUMNS)] = None,
    year: Annotated[str | None, _option("Years, in place of dates.", _COLUMNS)] = None,
    value: Annotated[str | None, _option("Values.", _COLUMNS)] = None,
    flags: Annotated[str | None, _option("Qualifiers.", _COLUMNS)] = None,
    layout: Annotated[str | None, _option("long, site_columns or year_columns.", _DIALECT)] = None,
    sheets: Annotated[list[str] | None, _option("A sheet to read; repeat for more.", _DIALECT)] = None,
    encoding: Annotated[str | None, _option("Such as cp1251.", _DIALECT)] = None,
    delimiter: Annotated[str | None, _option("',', ';', '|', tab or space.", _DIALECT)] = None,
    decimal: Annotated[str | None, _option("'.' or ','.", _DIALECT)] = None,
    date_order: Annotated[str | None, _option("dmy, mdy or ymd.", _DIALECT)] = None,
    century_from: Annotated[int | None, _option("Earliest year, for years of two digits.", _DIALECT)] = None,
    missing_values: Annotated[list[str] | None, _option("A mark for no value; repeatable.", _DIALECT)] = None,
    series: Annotated[str | None, _option("annual or daily.", _SERIES)] = None,
    season: Annotated[tuple[int, int] | None, _option("First and last month.", _SERIES)] = None,
    mean_days: Annotated[int | None, _option("Maxima of means over this many days.", _SERIES)] = None,
    min_completeness: Annotated[float | None, _option("Share of days needed (0.9).", _SERIES)] = None,
    durations: Annotated[list[str] | None, _option("Such as 1h,6h,1d; or COLUMN=10min.", _SERIES)] = None,
    correct_fixed_times: Annotated[bool | None, _option("Allow for fixed reading times.", _SERIES)] = None,
    where: Annotated[list[str] | None, _option("Only rows with COLUMN=VALUE; repeatable.", _ROWS)] = None,
    exclude_codes: Annotated[str | None, _option("USGS codes (3,6,7,A,C,O); '' for none.", _ROWS)] = None,
    duplicates: Annotated[str | None, _option("Peaks of one year: largest or error.", _ROWS)] = None,
    conflicts: Annotated[str | None, _option("Values of one date: error, largest, set_aside.", _ROWS)] = None,
    unreadable_rows: Annotated[str | None, _option("error or set_aside.", _ROWS)] = None,
    set_aside: Annotated[Path | None, _option("Write every row set aside to this CSV file.", _ROWS)] = None,
) -> None:
    """Print site_id,year,value as CSV. What was assumed or set aside goes to standard error."""
    from regfreq.config.paths import record_files
    from regfreq.readers import Inputs, describe, read_records

    columns = {"site_id": site_id, "date": date, "year": year, "value": value, "flags": flags}
    settings = _settings(
        path=files,
        columns={role: name for role, name in columns.items() if name},
        year_start_month=year_start_month,
        units=units,
        layout=layout,
        sheets=sheets or None,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        date_order=date_order,
        century_from=century_from,
        missing_values=missing_values or None,
        series=series,
        season=season,
        mean_days=mean_days,
        min_completeness=min_completeness,
        durations=_durations(durations or []),
        correct_fixed_times=correct_fixed_times,
        where=_where(where or []),
        exclude_codes=exclude_codes,
        duplicates=duplicates,
        conflicts=conflicts,
        unreadable_rows=unreadable_rows,
    )
    try:
        if set_aside is not None and set_aside.resolve() in map(Path.resolve, record_files(settings)):
            raise InputError(f"--set-aside: {set_aside} is one of the files to read. Name another file.")
        records = read_records(settings)
    except InputError as error:
        raise InputError(_with_flags(str(error), settings)) from None
    if set_aside is not None:
        try:
            records.set_aside[["file", "line", "site_id", "reason"]].to_csv(set_aside, index=False)
        except OSError as error:
            raise InputError(f"--set-aside: cannot write {set_aside} ({error}). Name another file.") from None
    print(_with_flags(describe(Inputs(records, None)), settings), file=sys.stderr)
    if records.lmoments is None and records.maxima.empty:
        raise InputError("no row gives an annual maximum. The reasons are listed above.")
    shown = [name for name in ("site_id", "year", "duration", "value") if name in records.maxima]
    table = records.maxima[shown] if records.lmoments is None else records.lmoments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # ids may be in any script, whatever the console's code page
    table.to_csv(sys.stdout, index=False, float_format="%.15g", lineterminator="\n")


def _where(given: list[str]) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for text in given:
        column, sign, cell = text.partition("=")
        if not (column and sign):
            raise InputError(f"--where {text}: write it as COLUMN=VALUE, such as DATA_TYPE=Q.")
        where.setdefault(column.strip(), []).append(cell.strip())
    return where


def _durations(given: list[str]) -> list[str] | dict[str, str] | None:
    if any("=" in text for text in given):
        return {name: duration for name, _, duration in (text.rpartition("=") for text in given)}
    return [part.strip() for text in given for part in text.split(",")] or None


def _as_flags(setting: re.Match[str]) -> str:
    """`records.where: {'a': 'b'}` as it is typed here."""
    import yaml

    flag = "--" + setting["key"].replace("_", "-")
    try:
        given = yaml.load(setting["given"], yaml.BaseLoader)
    except yaml.YAMLError:
        return setting[0]
    words = [f"{name}={cell}" for name, cell in given.items()] if isinstance(given, dict) else given
    return " ".join(f"{flag} {shlex.quote(word)}" for word in words)


def _with_flags(message: str, settings: Any) -> str:
    """Messages name keys of the configuration; here the same settings are flags."""
    keys = [*settings.columns.model_dump(), *(key for key in settings.model_dump() if key != "path")]
    pattern = rf"\brecords\.(?:columns\.)?({'|'.join(keys)})\b"
    message = message.replace("records.path: ", "").replace("in records.path", "at a time")
    message = _SUGGESTION.sub(_as_flags, message)
    return re.sub(pattern, lambda key: "--" + key[1].replace("_", "-"), message)


def _settings(**given: Any) -> Any:
    from pydantic import ValidationError

    from regfreq.config.inputs import RecordsSettings

    try:
        return RecordsSettings.model_validate({key: item for key, item in given.items() if item is not None})
    except ValidationError as error:
        fault = error.errors()[0]
        flag = str(fault["loc"][0]).replace("_", "-")
        raise InputError(f"--{flag} {fault['input']}: {fault['msg'].removeprefix('Value error, ')}") from None
