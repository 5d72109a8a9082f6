"""One input file: its kind, told from its first bytes, and the tables that it holds."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from regfreq.config.inputs import TableSettings
from regfreq.config.paths import frame_at
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.files.encoding import to_utf8
from regfreq.readers.files.frames import frame_table
from regfreq.readers.tables.delimited import delimited_tables
from regfreq.readers.tables.headers import name_key
from regfreq.readers.tables.parquet import parquet_table
from regfreq.readers.tables.table import NoSuchTable, Table
from regfreq.readers.tables.workbook import read_sheets, sheet_tables

_KINDS = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"PAR1": "parquet",
    b"\x1f\x8b": "compressed",
}
Result = TypeVar("Result")


class Source:
    def __init__(self, path: Path, label: str, settings: TableSettings, section: str) -> None:
        self.path, self.label, self.settings, self.section = path, label, settings, section
        self.notes: list[str] = []
        self.data = b""  # UTF-8 text, until it has been cut into tables
        start = first_bytes(path, label, section)
        self.kind = next((kind for mark, kind in _KINDS.items() if start.startswith(mark)), "text")
        self.kind = self.kind if frame_at(path) is None else "frame"
        if self.kind == "compressed":
            raise InputError(f"{label}: the file is compressed. Unpack it first.")
        if self.kind == "text":
            self.data, self.notes = to_utf8(path.read_bytes(), settings.encoding, label, section)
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
        if self.kind == "frame":
            tables = [frame_table(frame_at(self.path), self.label, self.section)]
        elif self.kind == "parquet":
            tables = [parquet_table(self.path, self.label, self.section)]
        else:
            tables = delimited_tables(self.data, self.settings.delimiter, wanted, self.label, self.section)
            self.data = b""
        return [read(table) for table in _with_rows(tables)]

    def _read_sheets(self, read: Callable[[Table], Result], wanted: Collection[str]) -> list[Result]:
        sheets = read_sheets(self.path, self.label)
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
            raise InputError("\n".join(refusals) or f"{self.label}: the workbook is empty. Save it again.")
        return results


def first_bytes(path: Path, label: str, section: str) -> bytes:
    """The start of a file that exists, can be read and is not too large."""
    if frame_at(path) is not None:
        return b""
    try:
        if not path.is_file():
            raise InputError(f"{section}: there is no file {path}. Check the name and the folder.")
        limits.refuse_above(limits.FILE_BYTES, path.stat().st_size, "bytes", label, "Split the file.")
        with path.open("rb") as file:
            return file.read(4096)
    except OSError as error:
        raise InputError(f"{label}: cannot be opened ({error.strerror}). Check its permissions.") from None


def _with_rows(tables: list[Table]) -> list[Table]:
    filled = [table for table in tables if len(table)]
    if not filled:
        raise NoSuchTable(
            f"{tables[0].label}: no rows below the header ({tables[0].listing()}). Check that the "
            "file is whole."
        )
    return filled
