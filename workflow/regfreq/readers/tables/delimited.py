"""Text whose columns are set apart by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.cells.text import as_mask
from regfreq.readers.tables.grid import Grid, cut_tables
from regfreq.readers.tables.header_row import SAMPLE_ROWS, HeaderRow, find_header
from regfreq.readers.tables.headers import columns_for, role_of
from regfreq.readers.tables.table import NoSuchTable, Table
from regfreq.readers.tables.titles import site_in_titles

# name: (the character to split at, the runs of white space that are first turned into it)
_DELIMITERS = {
    "tab": ("\t", None),
    ";": (";", None),
    "|": ("|", None),
    ",": (",", None),
    "spaces": ("\t", r"[ \t]{2,}|\t"),  # aligned columns whose cells hold single spaces
    "space": (" ", r"[ \t]+"),
}
_BLOCK_BYTES = 1 << 23
_SPARE_COLUMNS = 64  # for a later header that is wider than the first
_LINES_IN_A_CELL = 20


def delimited_tables(
    data: bytes, delimiter: str | None, wanted: Collection[str], label: str, section: str
) -> list[Table]:
    head = _head(data)
    delimiter, header = _delimiter_and_header(head, delimiter, wanted, label, section)
    limits.refuse_above(limits.COLUMNS, len(header.names), "columns", label, "Save a row for each value.")
    last_line = header.line + sum(name.count("\n") for name in header.names)
    header = replace(header, names=[" ".join(name.split()) for name in header.names])
    cells = (data.count(b"\n") + 1) * len(header.names)
    limits.refuse_above(limits.TABLE_CELLS, cells, "cells", label, "Split the file.")
    grid = _grid(data, delimiter, last_line, len(header.names))
    titles = [text for line, text in head.items() if line < header.line + header.invented]
    if section == "records" and not columns_for(header.names, "site_id"):
        _refuse_further_sites(data, titles, label)
    return [
        replace(table, titles=titles, notes=header.notes, has_header=not header.invented)
        for table in cut_tables(grid, header, wanted, label, section, delimiter)
    ]


def _refuse_further_sites(data: bytes, titles: list[str], label: str) -> None:
    """Files joined end to end would all pass for the site that the first one states."""
    if stated := site_in_titles(titles, names_too=True):
        site, title = stated
        key = title[: title.rindex(site)].encode()
        if other := re.search(b"\n" + re.escape(key) + rb"(?!%b\b)" % re.escape(site.encode()), data):
            line = data.count(b"\n", 0, other.end()) + 1
            raise InputError(
                f"{label}, line {line}: the header of another site than {site} starts here. "
                "Save each site in its own file."
            )


def _head(data: bytes) -> dict[int, str]:
    """The first lines that are not blank, by number. A USGS file has a comment line for every site."""
    head: dict[int, str] = {}
    rows = 0
    for line, text in enumerate(data[: 1 << 22].split(b"\n", 200_000)[:200_000], 1):
        if text.strip():
            head[line] = text.decode(errors="ignore")
            rows += not text.startswith(b"#")
        if rows == SAMPLE_ROWS:
            break
    return head


def _delimiter_and_header(
    head: dict[int, str], given: str | None, wanted: Collection[str], label: str, section: str
) -> tuple[str, HeaderRow]:
    """The right delimiter is the one under which the file has a header and rows below it."""
    found = []
    for delimiter in [name for name in _DELIMITERS if given is None or name.startswith(given)]:
        mark, gaps = _DELIMITERS[delimiter]
        texts = [re.sub(gaps, mark, text.strip()) if gaps else text for text in head.values()]
        if not any(mark in text for text in texts):
            continue
        lines = list(head)
        rows = {lines[at]: cells for at, cells, _ in _split_quoted(texts, range(len(texts)), mark, None)}
        if delimiter == "space":
            rows = {line: _with_units_attached(cells) for line, cells in rows.items()}
        if header := find_header(rows, wanted, aligned=gaps is not None, dated=section == "records"):
            is_clear = header.has_rows and (
                header.recognised >= 2 or header.heads_data or _heads_a_wide_table(header, rows)
            )
            if is_clear and (delimiter != "spaces" or _gaps_part_every_column(header, rows)):
                return delimiter, header
            found.append((delimiter, header))
    if not found:
        raise NoSuchTable(
            f"{label}: no table found. It needs a row of column names, with commas, semicolons, tabs or "
            f"spaces between them{f' ({section}.delimiter is {given!r})' if given else ''}."
        )
    return max(found, key=lambda item: (item[1].has_rows, min(item[1].recognised, 2), item[0] != "spaces"))


def _heads_a_wide_table(header: HeaderRow, rows: dict[int, list[str]]) -> bool:
    """Such a header names one kind of column. Cut at its spaces, "Site No." would seem to name two."""
    has_key = role_of(header.names[0])[0] in ("site_id", "name", "date", "year", "clock")
    return has_key and len(header.names) > 2 and _fits_every_row(header, rows)


def _fits_every_row(header: HeaderRow, rows: dict[int, list[str]]) -> bool:
    widths = {len(cells) for line, cells in rows.items() if line > header.line and len(cells) > 1}
    return widths == {len(header.names)}


def _gaps_part_every_column(header: HeaderRow, rows: dict[int, list[str]]) -> bool:
    """Two narrow columns may be a single space apart, and 5 340 is then no number in thousands."""
    cells = (cell for line, row in rows.items() if line > header.line for cell in row)
    return _fits_every_row(header, rows) and not any(
        re.fullmatch(r"[-\d.,]+( [-\d.,]+)+", cell) for cell in cells
    )


def _with_units_attached(cells: list[str]) -> list[str]:
    return re.sub(r"\0(?=[(\[])", " ", "\0".join(cells)).split("\0")


def _split_quoted(
    texts: list[str], starts: Collection[int], mark: str, width: int | None
) -> Iterator[tuple[int, list[str], int]]:
    """The index, the cells and the number of lines of each row that starts at one of `starts`."""
    done = 0
    for at in starts:
        if at < done:
            continue
        span = _lines_of_row(texts, at, mark, width)
        done = at + span
        cells = _cells("\n".join(texts[at:done]), mark)
        yield at, cells, span


def _cells(text: str, mark: str) -> list[str]:
    if '"' in text and text.count('"') % 2 == 0:
        try:
            return [cell.strip() for cell in next(csv.reader([text], delimiter=mark, skipinitialspace=True))]
        except csv.Error:
            pass  # not quoting after all, so the marks are text
    return [cell.strip() for cell in text.split(mark)]


def _lines_of_row(texts: list[str], at: int, mark: str, width: int | None) -> int:
    """A quoted cell may hold line breaks, but a stray quote must not swallow the rows below it."""
    text = texts[at]
    if text.count('"') % 2 == 0 or not re.search(rf'(?:^|{re.escape(mark)}) *"(?:[^"]|"")*$', text):
        return 1
    marks_in_a_row = max(text.count(mark), 1) if width is None else max(min(width - 1, text.count(mark)), 1)
    is_whole = width is None or text.count(mark) >= width - 1
    for span, later in enumerate(texts[at + 1 : at + _LINES_IN_A_CELL], 2):
        inside = later.partition('"')[0]
        if inside.count(mark) >= marks_in_a_row and (is_whole or '"' not in later):
            return 1
        if later.count('"') % 2:
            return span
    return 1


def _blocks(data: bytes) -> Iterator[pa.Array]:
    """The lines, some megabytes at a time, so that splitting them needs little memory."""
    start = 0
    while start < len(data):
        stop = data.find(b"\n", start + _BLOCK_BYTES)
        stop = len(data) if stop < 0 else stop
        yield pc.split_pattern(pa.array([data[start:stop]], pa.string()), "\n").flatten()
        start = stop + 1


def _grid(data: bytes, delimiter: str, header_line: int, width: int) -> Grid:
    pieces = []
    first_line = 1
    for texts in _blocks(data):
        lines = np.arange(first_line, first_line + len(texts), dtype=np.int32)
        first_line += len(texts)
        above = int(np.count_nonzero(lines <= header_line))
        pieces.append(_split_block(texts[above:], lines[above:], delimiter, width))
    count = max(len(piece.columns) for piece in pieces)
    blank = pa.repeat("", max(len(piece.lines) for piece in pieces))
    columns = [
        pa.chunked_array(
            [piece.columns[at] if at < len(piece.columns) else blank[: len(piece.lines)] for piece in pieces]
        )
        for at in range(count)
    ]
    lines, widths, extents, lone = (
        np.concatenate([getattr(piece, name) for piece in pieces])
        for name in ("lines", "widths", "extents", "lone")
    )
    return Grid(columns, lines, widths, extents, lone)


def _split_block(texts: pa.Array, lines: np.ndarray, delimiter: str, width: int) -> Grid:
    mark, gaps = _DELIMITERS[delimiter]
    if gaps:
        texts = pc.replace_substring_regex(pc.ascii_trim_whitespace(texts), gaps, mark)
    rows = _split_lines(texts, mark, width)
    cells = pc.utf8_trim_whitespace(rows.flatten())
    widths = pc.list_value_length(rows).to_numpy()
    starts = np.cumsum(widths) - widths
    filled = np.flatnonzero(pc.binary_length(cells).to_numpy())
    before, through = np.searchsorted(filled, starts), np.searchsorted(filled, starts + widths)
    kept = through > before
    starts, widths = starts[kept], widths[kept]
    extents = (filled[through[kept] - 1] - starts + 1).astype(np.int32)
    cells = pa.concat_arrays([cells, pa.array([""])])
    count = min(max(widths.max(initial=0), width), width + _SPARE_COLUMNS)
    columns = [cells.take(np.where(at < widths, starts + at, len(cells) - 1)) for at in range(count)]
    return Grid(columns, lines[kept], widths, extents, (through - before == 1)[kept])


def _split_lines(texts: pa.Array, mark: str, width: int) -> pa.ListArray:
    """Arrow splits the lines whose quotes hide nothing; the few others go through `csv`."""
    quoted = as_mask(pc.match_substring(texts, '"'))
    if not quoted.any():
        return pc.split_pattern(texts, mark)
    cell = f'(?:"[^"{mark}]*"|[^"{mark}]*)'
    hard = quoted & ~as_mask(pc.match_substring_regex(texts, f"^{cell}(?:[{mark}]{cell})*$"))
    rows = pc.split_pattern(pc.replace_substring(texts, '"', ""), mark)
    if not hard.any():
        return rows
    source = np.arange(len(texts))
    parsed: list[list[str]] = [[]]
    for at, cells, span in _split_quoted(texts.to_pylist(), np.flatnonzero(hard).tolist(), mark, width):
        source[at : at + span] = len(texts)  # the further lines of a row are left blank
        source[at] += len(parsed)
        parsed.append(cells)
    return pa.concat_arrays([rows, pa.array(parsed, rows.type)]).take(source)
