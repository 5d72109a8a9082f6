"""A table of one value a year that floods may change with, such as global temperature."""

import numpy as np
import pandas as pd

from regfreq.config.change import CovariateSettings
from regfreq.errors import InputError
from regfreq.readers.files.source import Source
from regfreq.readers.tables.headers import columns_for
from regfreq.readers.tables.table import NoSuchTable, Table


def read_covariate(settings: CovariateSettings | None) -> pd.DataFrame:
    """`year, value`, in order, for the years that have a value. Empty where no covariate is set."""
    if settings is None:
        return pd.DataFrame({"year": np.empty(0, np.int64), "value": np.empty(0)})
    source = Source(settings.path, settings.path.name, settings, "change.covariate")
    names = [settings.column] if settings.column else []
    frame = pd.concat(source.read_tables(lambda table: _read(table, settings), names))
    frame = frame.sort_values("year", kind="stable", ignore_index=True)
    if len(twice := frame[frame.duplicated("year", keep=False)]):
        first, second = twice["place"].iloc[:2]
        raise InputError(
            f"{first} and {second}: the covariate has two values for {twice['year'].iloc[0]}. "
            "Keep one row for each year."
        )
    if frame.empty:
        raise InputError(f"{source.label}: the covariate has no values. Check change.covariate.column.")
    return frame.drop(columns="place")


def _columns(table: Table, name: str | None) -> tuple[int, int]:
    """Of the year and of the value."""
    years = columns_for(table.names, "year")
    if not years:
        raise NoSuchTable(f"{table.label}: no column of years among: {table.listing()}. Call one 'year'.")
    others = [at for at, own in enumerate(table.names) if own and at != years[0]]
    chosen = others if name is None else [at for at in others if table.names[at] == name]
    if name and not chosen:
        chosen = [at for at in others if at == table.find(name)]
    if len(chosen) != 1:
        problem = f"no single column is called '{name}'" if name else "the covariate's column is not clear"
        raise NoSuchTable(
            f"{table.label}: {problem}. Set change.covariate.column to one of: {table.listing(others)}."
        )
    return years[0], chosen[0]


def _read(table: Table, settings: CovariateSettings) -> pd.DataFrame:
    columns, is_data = _columns(table, settings.column), ~table.commented
    year, value = (table.numbers(at, settings.decimal, settings.missing_values) for at in columns)
    no_year = ~((year.values % 1 == 0) & (year.values >= 1) & (year.values <= 2500))
    for rows, at, problem in (
        (
            table.misfit,
            columns[1],
            "is in a row whose cells do not line up with the header. Correct the row.",
        ),
        (
            value.unreadable,
            columns[1],
            "is no number. Correct it, or list it in change.covariate.missing_values.",
        ),
        (no_year & ~value.missing, columns[0], "is no year. Give one row for each whole year."),
    ):
        if (rows & is_data).any():
            row = int((rows & is_data).argmax())
            raise InputError(f"{table.place(row)}: {table.cell(row, at)} under '{table.names[at]}' {problem}")
    kept = np.flatnonzero(is_data & ~value.missing)
    places = [table.place(row) for row in kept.tolist()]
    return pd.DataFrame(
        {"year": year.values[kept].astype(np.int64), "value": value.values[kept], "place": places}
    )
