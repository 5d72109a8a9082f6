"""The `.dly` files of GHCN-Daily: a line for each month and element, as in section III of its readme.txt."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.dates import first_of_month
from regfreq.readers.cells.text import Column, matches
from regfreq.readers.files.source import Source
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.tables.table import Table

_SITE, _YEAR, _MONTH, _ELEMENT = slice(0, 11), slice(11, 15), slice(15, 17), slice(17, 21)
_VALUE, _MEASUREMENT_FLAG, _QUALITY_FLAG = slice(0, 5), slice(5, 6), slice(6, 7)  # of a day's 8 characters
_WIDTH = 269
_LINE = r"[A-Z]{2}[\w-]{9}\d{4}(?:0[1-9]|1[0-2])[\w*]{4}(?:[ \d-]{4}\d[ -~]{3}){31}"
_GAP = -9999
# element: (stored steps in one unit, the unit)
_ELEMENTS = {
    "PRCP": (10, "mm"),
    "SNOW": (1, "mm"),
    "SNWD": (1, "mm"),
    "WESD": (10, "mm"),
    "WESF": (10, "mm"),
    "TMAX": (10, "°C"),
    "TMIN": (10, "°C"),
}


def recognises(source: Source) -> bool:
    return bool(re.match(r"\n*[A-Z]{2}[\w-]{9}\d{6}[A-Z][\w*]{3}(?:[ \d-]{4}\d.{3}){2}", source.head))


def read(source: Source, settings: RecordsSettings) -> list[Batch]:
    element = (settings.columns.value or "PRCP").upper()
    if element not in _ELEMENTS:
        raise InputError(
            f"{source.label}: no element '{settings.columns.value}', which records.columns.value names, "
            f"can be read. Name one of: {', '.join(_ELEMENTS)}."
        )
    steps, units = _ELEMENTS[element]
    lines, cards = _cards(source)
    wanted = matches(_text(cards[:, _ELEMENT]), element)
    year, month = (pc.cast(_text(cards[:, field]), pa.int32()).to_numpy() for field in (_YEAR, _MONTH))
    first = first_of_month(year, month)
    days = (first_of_month(year, month + 1) - first).astype(int)
    # A line of another element stays one row, to be set aside.
    card, day = np.nonzero(np.arange(31) < np.where(wanted, days, 1)[:, None])
    cells = cards[:, _ELEMENT.stop :].reshape(-1, 31, 8)[card, day]
    stored = _text(cells[:, _VALUE])
    if not (whole := matches(stored, r"-?\d+")).all():
        raise _damaged(source, lines[card[whole.argmin()]])
    value = pc.cast(stored, pa.float64()).to_numpy()
    columns = {
        "site": _text(cards[:, _SITE]).take(card),
        "date": pa.chunked_array([pa.array(first[card] + day).cast(pa.string())]),
        element: pa.chunked_array([pa.array(np.where(value == _GAP, _GAP, value / steps)).cast(pa.string())]),
        "flag": _text(cells[:, _MEASUREMENT_FLAG]),
    }
    unwanted = {
        f"a month of another element than {element}": ~wanted[card],
        "it failed a quality check of GHCN-Daily": (cells[:, _QUALITY_FLAG] != ord(" ")).ravel(),
    }
    table = Table.of(source.label, "records", columns, lines[card])
    roles = Roles(value=2, site=[0], date=[1], flags=3)
    batch = read_rows(table, roles, settings, "GHCN-Daily", units=units, unwanted=unwanted)
    batch.series = "daily"
    batch.notes.append(f"{element} is read" + (f", which is stored in tenths of {units}" * (steps == 10)))
    return [batch]


def _cards(source: Source) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of the lines, and a row of characters for each. Editors strip the last, blank flags."""
    texts = {line: text.rstrip().ljust(_WIDTH) for line, text in source.numbered_lines().items()}
    lines = np.array(list(texts), np.int32)
    if not (whole := matches(pa.chunked_array([list(texts.values())]), _LINE)).all():
        raise _damaged(source, lines[whole.argmin()])
    return lines, np.frombuffer("".join(texts.values()).encode(), np.uint8).reshape(-1, _WIDTH)


def _text(characters: np.ndarray) -> Column:
    cells = np.ascontiguousarray(characters).view(f"S{characters.shape[1]}").ravel()
    return pc.utf8_trim_whitespace(pa.chunked_array([pa.array(cells, pa.binary())]).cast(pa.string()))


def _damaged(source: Source, line: int) -> InputError:
    return InputError(
        f"{source.label}, line {line}: not a month of GHCN-Daily, with 31 values in {_WIDTH} characters. "
        "The file is damaged or cut short: download it again."
    )
