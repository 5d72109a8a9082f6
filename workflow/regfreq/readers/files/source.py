"""One input file: its kind, told from its first bytes, and the tables that it holds."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from regfreq.config.inputs import TableSettings
from regfreq.config.paths import frame_at
from regfreq.errors import InputError
from regfreq.readers.files import archive
from regfreq.readers.files.encoding import to_utf8
from regfreq.readers.files.frames import frame_table
from regfreq.readers.files.input_file import InputFile, files_in, is_document
from regfreq.readers.tables.delimited import delimited_tables
from regfreq.readers.tables.headers import name_key
from regfreq.readers.tables.parquet import parquet_table
from regfreq.readers.tables.table import NoSuchTable, Table
from regfreq.readers.tables.workbook import read_sheets, sheet_tables

_KINDS = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"PAR1": "parquet",
    b"\x89HDF\r\n": "netcdf",
    b"CDF\x01": "netcdf",
    b"CDF\x02": "netcdf",
    b"CDF\x05": "netcdf",
}
Result = TypeVar("Result")


class Source:
    def __init__(self, file: InputFile | Path, label: str, settings: TableSettings, section: str) -> None:
        self.file = file if isinstance(file, InputFile) else _only_file(file, label, section)
        self.label, self.settings, self.section = label, settings, section
        self.notes: list[str] = []
        self.data = b""  # UTF-8 text, until it has been cut into tables
        self.kind = _kind(self.file)
        if self.kind == "text":
            self.data, self.notes = to_utf8(self.file.read_bytes(), settings.encoding, label, section)
            if not self.data or self.data.isspace():
                raise InputError(f"{label}: the file is empty. Save or download it again.")
        self.head = self.data[:65536].decode(errors="ignore")
        if self.head.lstrip().startswith(("<!", "<html", "<?xml", '{"', "[{", "{\n", "[\n")):
            raise InputError(f"{label}: this is a web page, XML or JSON, not a table. Save the table as CSV.")

    def numbered_lines(self) -> dict[int, str]:
        """The lines that are not blank."""
        return {line: text for line, text in enumerate(self.data.decode().split("\n"), 1) if text.strip()}

    def read_tables(self, read: Callable[[Table], Result], names: Collection[str] = ()) -> list[Result]:
        """Apply `read` to each table. `names` are columns to know a header by, beside the usual ones."""
        wanted = {name_key(name) for name in names}
        if self.kind == "workbook":
            return self._read_sheets(read, wanted)
        if self.kind == "netcdf":
            raise NoSuchTable(f"{self.label}: only records are read from NetCDF. Save this table as CSV.")
        if self.kind == "frame":
            tables = [frame_table(_frame(self.file), self.label, self.section)]
        elif self.kind == "parquet":
            with self.file.on_disk() as path:
                tables = [parquet_table(path, self.label, self.section)]
        else:
            tables = delimited_tables(self.data, self.settings.delimiter, wanted, self.label, self.section)
            self.data = b""
        return [read(table) for table in _with_rows(tables)]

    def _read_sheets(self, read: Callable[[Table], Result], wanted: Collection[str]) -> list[Result]:
        with self.file.on_disk() as path:
            sheets = read_sheets(path, self.label)
        chosen = self.settings.sheets
        if absent := [name for name in chosen or [] if name not in sheets]:
            raise InputError(
                f"{self.label}: no sheet '{absent[0]}' with cells in it. "
                f"Set {self.section}.sheets to some of: {', '.join(sheets)}."
            )
        results: list[Result] = []
        refusals = []
        for name in dict.fromkeys(chosen or sheets):
            sheet = name if len(sheets) > 1 else None
            label = f"{self.label}[{name}]" if sheet else self.label
            try:
                tables = _with_rows(sheet_tables(sheets[name], wanted, label, self.section))
                results += [read(replace(table, sheet=sheet)) for table in tables]
            except NoSuchTable as refusal:
                if chosen:
                    raise
                refusals.append(str(refusal))
                self.notes.append(f"sheet '{name}' is left out: {str(refusal).removeprefix(f'{label}: ')}")
        if not results:
            raise NoSuchTable("\n".join(refusals) or f"{self.label}: the workbook is empty. Save it again.")
        return results


def _only_file(path: Path, label: str, section: str) -> InputFile:
    files = [file for file in files_in(path, label, section) if file.label == label or not is_document(file)]
    if len(files) != 1:
        raise InputError(
            f"{label}: the archive holds {len(files)} files, where one is read. Unpack it first."
        )
    return files[0]


def _frame(file: InputFile) -> Any:
    return frame_at(file.content) if isinstance(file.content, Path) else None


def _kind(file: InputFile) -> str:
    if _frame(file) is not None:
        return "frame"
    archive.refuse_other_packings(file.start, file.label)
    is_zip = file.start.startswith(archive.ZIP) and not archive.has_workbook_name(file.unpacked_name.name)
    if isinstance(file.content, bytes) and (is_zip or file.start.startswith(archive.GZIP)):
        raise InputError(f"{file.label}: an archive inside an archive. Unpack the outer one.")
    return next((kind for mark, kind in _KINDS.items() if file.start.startswith(mark)), "text")


def _with_rows(tables: list[Table]) -> list[Table]:
    filled = [table for table in tables if len(table)]
    if not filled:
        raise NoSuchTable(
            f"{tables[0].label}: no rows below the header ({tables[0].listing()}). Check that the "
            "file is whole."
        )
    return filled
