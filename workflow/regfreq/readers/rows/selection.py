"""The rows that `records.where` asks for."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import distinct
from regfreq.readers.rows.batch import Batch
from regfreq.readers.tables.table import Table

# YAML reads a bare `no` as false.
_TRUTHS = {"false": ("no", "off"), "true": ("yes", "on")}


def selecting_columns(table: Table, settings: RecordsSettings) -> dict[str, int]:
    """The column of each key. One that a table lacks may be meant for another file."""
    found = {
        name: table.names.index(name) if name in table.names else table.find(name) for name in settings.where
    }
    return {name: at for name, at in found.items() if at is not None}


def selected_rows(table: Table, settings: RecordsSettings) -> dict[str, np.ndarray]:
    """For each key, the rows that have one of its cells."""
    selected = {}
    for name, at in selecting_columns(table, settings).items():
        cells, index = distinct(table.columns[at])
        selected[name] = _among(cells.to_pylist(), settings.where[name])[index]
        if not selected[name].any():
            held = ", ".join(repr(cell[:40]) for cell in pc.unique(table.columns[at])[:12].to_pylist())
            table.notes.append(f"no row has the '{name}' that records.where asks for; the cells are {held}")
    return selected


def check_selection(batches: Sequence[Batch], settings: RecordsSettings) -> None:
    """A misspelt key would select nothing, and so leave all rows in."""
    for name in settings.where:
        if not any(name in batch.selected_by for batch in batches):
            raise InputError(
                f"{batches[0].label}: no column '{name}', which records.where names. Check the spelling."
            )
        for batch in batches:
            if name not in batch.selected_by:
                batch.notes.append(f"there is no column '{name}', so records.where leaves out no row by it")


def where_setting(cells: Mapping[str, str]) -> str:
    """The setting, ready to be copied."""
    return (
        "records.where: {"
        + ", ".join(f"{quoted(name)}: {quoted(cell)}" for name, cell in cells.items())
        + "}"
    )


def quoted(text: str) -> str:
    """As YAML reads it back."""
    return "'" + text.replace("'", "''") + "'"


def _among(cells: list[str], wanted: Collection[str]) -> np.ndarray:
    """The very cells if the column has them, else those in another case or spelling of a number."""
    loose = {_loosely(cell) for cell in wanted if cell not in cells}
    loose |= {word for truth in loose & set(_TRUTHS) for word in _TRUTHS[truth]}
    return np.array([cell in wanted or _loosely(cell) in loose for cell in cells], bool)


def _loosely(cell: str) -> str:
    try:
        return repr(float(cell.replace(",", ".")))
    except ValueError:
        return cell.casefold()
