"""The covariates of each annual maximum, from the files of records or from a table of their own."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from regfreq.config.inputs import RecordsSettings
from regfreq.config.paths import record_files
from regfreq.errors import InputError
from regfreq.readers.cells.dates import DateDoubt, read_dates
from regfreq.readers.cells.text import joined, tidy_id
from regfreq.readers.files.source import Source
from regfreq.readers.rows.roles import site_columns, time_columns
from regfreq.readers.rows.selection import selected_rows
from regfreq.readers.tables.table import NoSuchTable, Table


@dataclass(frozen=True)
class CovariateTable:
    label: str
    rows: pd.DataFrame  # site_id if the files have one, `year` or `date`, name, number, place

    @classmethod
    def read(cls, names: list[str], path: Path | None, records: RecordsSettings) -> "CovariateTable":
        """From `path`, by year, or else from the rows of the records."""
        paths, parts = [path] if path else record_files(records), []
        settings = RecordsSettings.model_validate({"path": path}) if path else records
        for file in paths:
            source = Source(Path(file), Path(file).name, settings, "records")
            parts += source.read_tables(lambda table: _rows(table, names, settings, path is None), names)
        if len(parts) > 1 and any("site_id" not in part or set(part) != set(parts[0]) for part in parts):
            raise InputError(
                f"--covariate {names[0]}: several files or sheets need the same columns, with one of sites. "
                "Fit one at a time, or give one --covariate-table."
            )
        return cls(Path(paths[0]).name if len(paths) == 1 else "the records", pd.concat(parts).dropna())

    def look_up(self, name: str, wanted: pd.DataFrame) -> np.ndarray:
        """The covariate for each row of `wanted`, which has site_id, year and date."""
        keys = [key for key in ("site_id", "year", "date") if key in self.rows]
        rows = self.rows[self.rows["name"] == name].drop_duplicates([*keys, "number"])
        wanted = wanted[["site_id", "year", "date"]].assign(date=wanted["date"].dt.normalize())
        found = wanted.reset_index(drop=True).reset_index().merge(rows, how="left", on=keys)
        if len(twice := found[found.duplicated("index", keep=False)]):
            first, second = twice["place"].iloc[:2]
            raise InputError(f"{first} and {second}: '{name}' has two values for one year. Keep one.")
        if len(lacking := found[found["number"].isna()]):
            site = lacking["site_id"].iloc[0]
            years = lacking.loc[lacking["site_id"] == site, "year"].tolist()
            more = f" and {len(years) - 5} more years" if len(years) > 5 else ""
            raise InputError(
                f"{self.label}: '{name}' has no value for {', '.join(map(str, years[:5]))}{more}, "
                f"which site {site} needs. Add them, or leave those years out."
            )
        return found["number"].to_numpy()


def _rows(table: Table, names: list[str], settings: RecordsSettings, by_date: bool) -> pd.DataFrame:
    found = {name: table.find(name) for name in names}
    keys = pd.DataFrame({"place": [table.place(row) for row in range(len(table))]})
    date, _, year = time_columns(table, settings.columns)
    if year is None and not (by_date and date):
        raise NoSuchTable(
            f"{table.label}: covariates need a column `year`. The columns are: {table.listing()}."
        )
    is_data = ~(table.commented | table.misfit | table.lone)
    for selected in selected_rows(table, settings).values():
        is_data &= selected
    try:
        days = read_dates(joined([table.columns[at] for at in date], "-")).time if by_date and date else None
        if days is not None and (year is None or not np.isnat(days[is_data]).any()):
            keys["date"] = days.astype("datetime64[D]").astype("datetime64[us]")
        elif year is not None:
            keys["year"] = read_dates(table.columns[year], years=True).year.astype(np.int64)
    except DateDoubt as doubt:
        raise InputError(f"{table.place(doubt.row)}: the date is in doubt. Write it as 1950-06-30.") from None
    if site := site_columns(table, settings.columns.site_id):
        ids = joined([table.columns[at] for at in site], ".").to_pylist()
        keys["site_id"] = pd.Series(map(tidy_id, ids), dtype=str)
    parts = []
    for name, at in found.items():
        if at is None:
            raise NoSuchTable(
                f"--covariate {name}: {table.label} has no such column, only: {table.listing()}. "
                "Name one of them, or a file that has it with --covariate-table."
            )
        numbers = table.numbers(at, None)
        if (wrong := np.flatnonzero(numbers.unreadable & is_data)).size:
            row = int(wrong[0])
            raise InputError(
                f"{table.place(row)}: {table.cell(row, at)} under '{name}' is no number. Correct it."
            )
        parts.append(keys.assign(name=name, number=numbers.values)[is_data])
    return pd.concat(parts)
