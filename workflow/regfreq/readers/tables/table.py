"""A table of text cells, whatever kind of file it came from."""

import difflib
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from regfreq.errors import InputError
from regfreq.readers.cells.numbers import AmbiguousNumber, Numbers, read_numbers
from regfreq.readers.cells.text import Column, column_of
from regfreq.readers.tables.headers import name_key


class NoSuchTable(InputError):
    """The file or sheet holds no table of the kind that is wanted. Another sheet may."""


class Melted(NamedTuple):
    """Where the values of a table that was wide came from."""

    column: int
    names: list[str]
    name_of_row: np.ndarray


@dataclass(frozen=True)
class Table:
    label: str  # the file, and the sheet if there are several
    section: str  # the part of the configuration that messages point to
    names: list[str]
    columns: list[Column]
    lines: np.ndarray
    misfit: np.ndarray  # rows whose cells do not line up with the header
    commented: np.ndarray  # rows that begin with #
    lone: np.ndarray  # rows with a single cell, such as a note
    titles: list[str] = field(default_factory=list)  # the lines above the header
    sheet: str | None = None  # only if the workbook has several
    delimiter: str | None = None
    has_header: bool = True
    is_last: bool = True  # of the tables in its file or sheet
    decimal: str | None = None  # if the kind of file fixes it
    typed: Collection[str] = ()  # cells that a workbook stored as numbers
    notes: list[str] = field(default_factory=list)
    melted: Melted | None = None

    @classmethod
    def of(cls, label: str, section: str, columns: dict[str, Column], lines: np.ndarray) -> "Table":
        """Columns that a program wrote: every row is whole and numbers have a decimal point."""
        misfit, commented, lone = np.zeros((3, len(lines)), bool)
        return cls(
            label, section, list(columns), list(columns.values()), lines, misfit, commented, lone, decimal="."
        )

    @classmethod
    def of_rows(cls, label: str, names: list[str], rows: dict[int, list[str]]) -> "Table":
        """From the cells of each line of a file of records."""
        columns = {name: column_of([row[at] for row in rows.values()]) for at, name in enumerate(names)}
        return cls.of(label, "records", columns, np.array(list(rows), np.int32))

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, rows: np.ndarray) -> "Table":
        """The rows of a mask."""
        return replace(
            self,
            columns=[column.filter(rows) for column in self.columns],
            lines=self.lines[rows],
            misfit=self.misfit[rows],
            commented=self.commented[rows],
            lone=self.lone[rows],
            melted=self.melted and self.melted._replace(name_of_row=self.melted.name_of_row[rows]),
        )

    def heading(self, row: int, column: int) -> str:
        """The name above a cell in the file."""
        if self.melted and column == self.melted.column:
            return self.melted.names[self.melted.name_of_row[row]]
        return self.names[column]

    def place(self, row: int) -> str:
        return f"{self.label}, line {self.lines[row]}"

    def cell(self, row: int, column: int) -> str:
        """A cell as a message quotes it."""
        text = self.columns[column][row].as_py()
        return repr(text if len(text) <= 60 else text[:57] + "...")

    def listing(self, columns: Collection[int] | None = None) -> str:
        names = self.names if columns is None else [self.names[column] for column in columns]
        shown = ", ".join(name[:40] for name in names[:30] if name)
        return shown + (f" and {len(names) - 30} more" if len(names) > 30 else "")

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that is there, in any case and punctuation."""
        keys = [name_key(name) for name in self.names]
        return next((keys.index(key) for key in map(name_key, names) if key in keys), None)

    def named(self, name: str, role: str) -> int:
        """The column that the setting `columns.<role>`, or `durations`, names."""
        setting = role if role == "durations" else f"columns.{role}"
        found = [at for at, own in enumerate(self.names) if own == name]
        found = found or [at for at, own in enumerate(self.names) if name_key(own) == name_key(name)]
        if len(found) > 1:
            raise InputError(f"{self.label}: {len(found)} columns are called '{name}'. Rename all but one.")
        if not found:
            nearest = difflib.get_close_matches(name, self.names[:1000], n=1)
            hint = f"Did you mean '{nearest[0]}'? " if nearest else ""
            raise NoSuchTable(
                f"{self.label}: no column '{name}', which {self.section}.{setting} names. "
                f"{hint}The columns are: {self.listing()}."
            )
        return found[0]

    def only_one(self, column: int, role: str) -> int:
        """The column, which must have no namesake: tables side by side would lose all but one."""
        return self.named(self.names[column], role)

    def numbers(self, column: int, decimal: str | None, missing_marks: Collection[str] = ()) -> Numbers:
        try:
            return read_numbers(
                self.columns[column],
                decimal=self.decimal or decimal,
                delimiter=self.delimiter,
                typed=self.typed,
                missing_marks=missing_marks,
            )
        except AmbiguousNumber as doubt:
            raise InputError(
                f"{self.place(doubt.row)}: the mark in {self.cell(doubt.row, column)} could be a "
                "decimal mark or stand between thousands, and no other number shows which. "
                f"Set {self.section}.decimal to '.' or ','."
            ) from None
