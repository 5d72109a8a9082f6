"""A table of floods from before the gauged record, and of the thresholds above which they were noticed."""

from pathlib import Path

import numpy as np
import pandas as pd

from regfreq.config.inputs import TableSettings
from regfreq.errors import InputError
from regfreq.history.periods import possible_years
from regfreq.readers.cells.text import tidy_id
from regfreq.readers.files.source import Source
from regfreq.readers.rows.roles import site_columns
from regfreq.readers.rows.units import conversion_factor, unit_in_titles
from regfreq.readers.tables.headers import columns_for, name_key, split_units
from regfreq.readers.tables.table import NoSuchTable, Table

_OPTIONAL = {
    "threshold": ("threshold", "perceptionthreshold"),
    "start_year": ("startyear", "start", "from", "firstyear"),
    "end_year": ("endyear", "end", "to", "lastyear"),
}
_NUMBERS = ["year", "value", *_OPTIONAL]


def read_historical(
    path: Path, settings: TableSettings | None = None, units: str | None = None
) -> pd.DataFrame:
    """site_id, year, value, threshold, start_year, end_year. The numbers are floats, NaN where blank.

    `units` are those of the gauged records. Columns that state others are converted to them.
    """
    settings = settings or TableSettings.model_validate({})
    source = Source(Path(path), Path(path).name, settings, "records")
    parts = source.read_tables(lambda table: _read(table, settings, units), list(_OPTIONAL))
    frame = pd.concat(parts).sort_values(["site_id", *_NUMBERS], ignore_index=True)
    floods = frame.dropna(subset="year")
    if len(twice := floods[floods.duplicated(["site_id", "year"], keep=False)]):
        first, second = twice["place"].iloc[:2]
        raise InputError(
            f"{first} and {second}: site {twice['site_id'].iloc[0]} has two floods in "
            f"{twice['year'].iloc[0]:.0f}. Keep the larger."
        )
    return frame.drop(columns="place")


def _columns(table: Table) -> dict[str, int]:
    keys = [name_key(split_units(name)[0]) for name in table.names]
    found = {
        "site_id": site_columns(table, None, one_row_each=True),
        "year": columns_for(table.names, "year")[:1],
        "value": columns_for(table.names, "value"),
    }
    if unclear := [name for name, columns in found.items() if len(columns) != 1]:
        raise NoSuchTable(
            f"{table.label}: historical floods need one column each of site_id, year and value, "
            f"but {unclear[0]} is not clear from: {table.listing()}. Rename the columns."
        )
    found |= {name: [at for at, key in enumerate(keys) if key in spelt] for name, spelt in _OPTIONAL.items()}
    return {name: columns[0] for name, columns in found.items() if columns}


def _factors(table: Table, columns: dict[str, int], units: str | None) -> dict[str, float]:
    """What brings values and thresholds to one unit. One without units is in those of the other."""
    stated = {
        name: split_units(table.names[columns[name]])[1] for name in ("value", "threshold") if name in columns
    }
    of_table = next(filter(None, stated.values()), unit_in_titles(table.titles))
    factors: dict[str, float] = {}
    for name, unit in stated.items():
        factor = conversion_factor(unit or of_table, units or of_table) if of_table else 1.0
        if factor is None:
            raise InputError(
                f"{table.label}: the {name} is in {unit or of_table}, which cannot be converted to "
                f"{units or of_table}. Convert the file."
            )
        factors[name] = factor
    return factors


def _read(table: Table, settings: TableSettings, units: str | None) -> pd.DataFrame:
    columns = _columns(table)
    factors = _factors(table, columns, units)
    is_data = ~table.commented

    def refuse(rows: np.ndarray | pd.Series, problem: str, column: int | None = None) -> None:
        if (rows := np.asarray(rows) & is_data).any():
            row = int(rows.argmax())
            cell = "" if column is None else f"{table.cell(row, column)} under '{table.names[column]}' "
            raise InputError(f"{table.place(row)}: {cell}{problem}")

    refuse(
        table.misfit,
        "the cells do not line up with the header. Put quotes round one that holds the delimiter.",
    )
    ids = [tidy_id(cell) for cell in table.columns[columns["site_id"]].to_pylist()]
    frame = pd.DataFrame({"site_id": ids}, dtype=str).assign(**dict.fromkeys(_NUMBERS, np.nan))
    refuse(frame["site_id"] == "", "no site id. Put it on every row.")
    for name in (name for name in _NUMBERS if name in columns):
        at = columns[name]
        numbers = table.numbers(at, settings.decimal, settings.missing_values)
        refuse(numbers.unreadable, "is not a number. Correct it.", at)
        frame[name] = numbers.values * factors.get(name, 1.0)
        if name.endswith("year"):
            first, last = possible_years()
            impossible = (frame[name] % 1 > 0) | (frame[name] < first) | (frame[name] > last)
            refuse(impossible, f"is no year. Give one from {first} to {last}.", at)
        else:
            refuse(frame[name] <= 0, "is not above zero. Correct it.", at)
    year, start, end = frame["year"], frame["start_year"], frame["end_year"]
    refuse(year.isna() & frame["value"].notna(), "a flood has no year. Add it.")
    refuse(frame["value"].isna() & year.notna(), "a year has no value. Add it, or leave both blank.")
    states_period = frame[list(_OPTIONAL)].notna().all(axis=1)
    refuse(
        year.isna() & ~states_period, "give a year and a value, or a threshold with start_year and end_year."
    )
    refuse(start > end, "start_year is after end_year. Swap them.")
    refuse((year < start) | (year > end), "the year is outside start_year to end_year. Correct one of them.")
    return frame.assign(place=[table.place(row) for row in range(len(table))])[is_data]
