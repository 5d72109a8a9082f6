"""The rows below a header, and how they become one table or, where the header comes again, several."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from regfreq.errors import InputError
from regfreq.readers.cells.text import Column, as_mask, matches
from regfreq.readers.tables.header_row import HeaderRow, recognised
from regfreq.readers.tables.table import Table


@dataclass(frozen=True)
class Grid:
    """Rows that are not blank."""

    columns: list[Column]
    lines: np.ndarray
    widths: np.ndarray  # how many cells each row has, blank ones too
    extents: np.ndarray  # how many it has up to the last that is not blank
    lone: np.ndarray

    def row(self, at: int) -> list[str]:
        return [column[at].as_py() for column in self.columns[: self.widths[at]]]


def cut_tables(
    grid: Grid,
    header: HeaderRow,
    wanted: Collection[str],
    label: str,
    section: str,
    delimiter: str | None = None,
) -> list[Table]:
    """Joined files and USGS files of many sites repeat the header, not always with the same columns."""
    if header.data_above:
        raise InputError(
            f"{label}, line {header.data_above}: rows of data stand above the header on line {header.line}. "
            "Keep one table in a file or sheet, with its header on top."
        )
    names = list(header.names)
    if not header.invented and _has_row_numbers(grid, len(names)):
        names.insert(0, "")
    key = next(at for at, name in enumerate(names) if name)
    repeats = np.flatnonzero(as_mask(pc.equal(grid.columns[key], names[key])))
    repeats = repeats[~grid.lone[repeats]] if len(repeats) <= 100_000 else repeats[:0]
    starts = [at for at in repeats.tolist() if recognised(grid.row(at), wanted) >= header.recognised]
    headers = [names, *(grid.row(at) for at in starts)]
    bounds = zip([0, *(at + 1 for at in starts)], [*starts, len(grid.lines)], strict=True)
    return [
        _table(grid, own, start, stop, label, section, delimiter)
        for own, (start, stop) in zip(headers, bounds, strict=True)
    ]


def _has_row_numbers(grid: Grid, named: int) -> bool:
    """R's write.table numbers the rows and gives that column no name."""
    if len(grid.lines) < 2 or (grid.widths != named + 1).any() or (grid.extents <= named).all():
        return False
    first = grid.columns[0][:20].to_pylist()
    if not all(cell.isdecimal() and len(cell) < 10 for cell in first):
        return False
    # A subset keeps the numbers that its rows had, but 1977, 1978 are years.
    numbers = list(map(int, first))
    return numbers == sorted(set(numbers)) and numbers[0] < 1000


def _table(
    grid: Grid, names: list[str], start: int, stop: int, label: str, section: str, delimiter: str | None
) -> Table:
    if start < stop and all(re.fullmatch(r"#?\d*[sdn]", cell) for cell in grid.row(start) if cell):
        start += 1  # the line of field widths under a USGS header
    rows = slice(start, stop)
    widths, extents = grid.widths[rows], grid.extents[rows]
    named = max(at + 1 for at, name in enumerate(names) if name)
    if delimiter in ("space", "spaces"):
        misfit = widths != len(names)
    else:
        misfit = (widths > len(names)) & (extents > named)
    if delimiter == ",":
        misfit[_split_numbers(grid, rows, len(names))] = True
    commented = as_mask(pc.starts_with(grid.columns[0][rows], "#"))
    commented &= ~as_mask(pc.match_substring_regex(grid.columns[0][rows], "^#[A-Z/0]+[!?]$|^#N/A$"))
    # A comment as wide as the table may be a row that was switched off, so it is accounted for.
    kept = ~commented | ((widths == len(names)) & ~grid.lone[rows])
    columns = [
        column[rows] if kept.all() else column[rows].filter(kept) for column in grid.columns[: len(names)]
    ]
    return Table(
        label,
        section,
        names,
        columns,
        grid.lines[rows][kept],
        misfit[kept],
        commented[kept],
        grid.lone[rows][kept],
        delimiter=delimiter,
        is_last=stop == len(grid.lines),
    )


def _split_numbers(grid: Grid, rows: slice, width: int) -> np.ndarray:
    """Rows with a comma too many, where a bare 66,5 or 1,234 may have pushed digits into a blank column."""
    widths = grid.widths[rows]
    whole = widths[(widths >= width) & ~grid.lone[rows]]
    longer = np.flatnonzero(widths > whole.min()) if len(whole) else whole
    if not len(longer):
        return longer
    digits = np.array([matches(column[rows].take(longer), r"-?\d+") for column in grid.columns[:width]])
    return longer[(digits[1:] & digits[:-1]).any(axis=0)]
