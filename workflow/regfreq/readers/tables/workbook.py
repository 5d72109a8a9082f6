"""The sheets of an Excel or OpenDocument workbook."""

import datetime
import re
import zipfile
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.cells.text import column_of
from regfreq.readers.tables.grid import Grid, cut_tables
from regfreq.readers.tables.header_row import SAMPLE_ROWS, find_header
from regfreq.readers.tables.table import NoSuchTable, Table

_CELL_WITH_CONTENT = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')

Rows = list[list[Any]]


def read_sheets(path: Path, label: str) -> dict[str, Rows]:
    """The cells of every sheet that has any, from A1 on."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        if zipfile.is_zipfile(path):
            _refuse_if_too_large(path, label)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = {name: book.get_sheet_by_name(name) for name in names}
        return {
            name: sheet.to_python(skip_empty_area=False) for name, sheet in sheets.items() if sheet.height
        }
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # damage can make the library panic, which is no Exception
        raise InputError(
            f"{label}: cannot be opened as a workbook ({error}). If it is an archive, unpack it; "
            "if it is damaged or has a password, save it again as XLSX or CSV."
        ) from None


def _refuse_if_too_large(path: Path, label: str) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away can take all the memory."""
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.refuse_above(limits.WORKBOOK_BYTES, size, "bytes when unpacked", label, "Save it as CSV.")
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                last_row, last_column = 0, (0, b"")
                for cell in _CELL_WITH_CONTENT.finditer(archive.read(name)):
                    last_row, last_column = (
                        max(last_row, int(cell[2])),
                        max(last_column, (len(cell[1]), cell[1])),
                    )
                columns = sum((letter - 64) * 26**power for power, letter in enumerate(last_column[1][::-1]))
                remedy = f"Clear the stray cells out to column {last_column[1].decode()} and row {last_row}."
                limits.refuse_above(limits.SHEET_CELLS, columns * last_row, "cells in a sheet", label, remedy)


def sheet_tables(cells: Rows, wanted: Collection[str], label: str, section: str) -> list[Table]:
    rows = {line: [cell_text(cell) for cell in row] for line, row in enumerate(cells, 1)}
    rows = {line: row for line, row in rows.items() if any(row)}
    margin = min((next(at for at, cell in enumerate(row) if cell) for row in rows.values()), default=0)
    rows = {line: row[margin:] for line, row in rows.items()}
    header = find_header(dict(list(rows.items())[:SAMPLE_ROWS]), wanted, dated=section == "records")
    if header is None:
        raise NoSuchTable(f"{label}: no table found. It needs a row of column names, each in its own cell.")
    header = replace(header, names=[" ".join(name.split()) for name in header.names])
    body = {line: row for line, row in rows.items() if line > header.line}
    width = len(cells[0]) - margin
    widths = np.full(len(body), min(width, len(header.names)))
    grid = Grid(
        [column_of([row[at] for row in body.values()]) for at in range(width)],
        np.array(list(body), np.int32),
        widths,
        widths,
        np.array([row.count("") == width - 1 for row in body.values()], bool),
    )
    titles = ["\t".join(row) for line, row in rows.items() if line < header.line + header.invented]
    typed = {
        cell_text(cell) for row in cells for cell in row if type(cell) is float and not cell.is_integer()
    }
    return [
        replace(table, titles=titles, typed=typed, notes=header.notes, has_header=not header.invented)
        for table in cut_tables(grid, header, wanted, label, section)
    ]


def cell_text(cell: Any) -> str:
    """A typed cell as text that reads back to the same value. A whole number may be an id, so has no `.0`."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return "" if cell is None else str(cell).strip()
