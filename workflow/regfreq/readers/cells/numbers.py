"""Numbers with a decimal point or comma and any mark between thousands, settled from the whole column."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from regfreq.readers.cells.text import MISSING_MARKS, Column, as_mask, is_among, matches

MISSING_NUMBERS = (-999.0, -9999.0, -99999.0, -999999.0, -999.9, -999.99, -9999.9, -9999.99)

_GAPS = " \u00a0\u202f\u2009'’"


def _number(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|[1-9]\d{{0,2}}(?:[{_GAPS}]\d{{3}})+"
    return rf"[-+−]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?"


_NUMBER = {".": _number(".", ","), ",": _number(",", ".")}
_OTHER = {".": ",", ",": "."}


class AmbiguousNumber(Exception):
    """Nothing shows whether the mark in the cell of this row is a decimal mark or stands for thousands."""

    def __init__(self, row: int) -> None:
        self.row = row


@dataclass(frozen=True)
class Numbers:
    values: np.ndarray  # NaN where missing or unreadable
    missing: np.ndarray
    plain: Column  # the cells, with numbers respelt as 1234.5
    decimal: str

    @property
    def unreadable(self) -> np.ndarray:
        return np.isnan(self.values) & ~self.missing


def looks_like_number(column: Column) -> np.ndarray:
    return matches(column, f"{_NUMBER['.']}|{_NUMBER[',']}")


def shown_decimal(column: Column) -> str | None:
    """The decimal mark of most cells that can be read in only one way."""
    point, comma = matches(column, _NUMBER["."]), matches(column, _NUMBER[","])
    only_point, only_comma = np.count_nonzero(point & ~comma), np.count_nonzero(comma & ~point)
    if only_point == only_comma == 0:
        return None
    return "," if only_comma > only_point else "."


def read_numbers(
    column: Column,
    *,
    decimal: str | None = None,
    delimiter: str | None = None,
    typed: Collection[str] = (),
    missing_marks: Collection[str] = (),
) -> Numbers:
    """`typed` are cells that a workbook stored as numbers, to which no decimal mark applies.

    >>> from regfreq.readers.cells.text import column_of
    >>> read_numbers(column_of(["1.340", "98,5", "-"])).values.tolist()
    [1340.0, 98.5, nan]
    """
    is_typed = as_mask(pc.is_in(column, pa.array(list(typed), pa.string())))
    if decimal is None:
        written = pc.if_else(pa.array(is_typed), "", column) if typed else column
        decimal = shown_decimal(written) or _likely_decimal(written, delimiter)
    readable = matches(column, _NUMBER[decimal]) & ~is_typed
    plain = _respelt(column, decimal, readable)
    readable |= is_typed
    values = np.array(pc.cast(pc.if_else(pa.array(readable), plain, "nan"), pa.float64()).to_numpy())
    missing = np.isin(values, [*MISSING_NUMBERS, *_numbers_among(missing_marks)])
    missing[~readable] = is_among(column.filter(~readable), [*MISSING_MARKS, *missing_marks])
    values[missing | np.isinf(values)] = np.nan
    return Numbers(values, missing, plain, decimal)


def _respelt(column: Column, decimal: str, numbers: np.ndarray) -> Column:
    marks = f"[{_OTHER[decimal]}{_GAPS}]"
    plain = column
    if pc.any(pc.match_substring_regex(column, f"{marks}|−")).as_py():
        plain = pc.replace_substring(pc.replace_substring_regex(plain, marks, ""), "−", "-")
    if decimal == ",":
        plain = pc.replace_substring(plain, ",", ".")
    return column if plain is column else pc.if_else(pa.array(numbers), plain, column)


def _likely_decimal(column: Column, delimiter: str | None) -> str:
    """For a column whose only marks have three digits after them, as in 1.234 or 1,234."""
    points = matches(column, r"[-+−]?\d{1,3}\.\d{3}")
    commas = matches(column, r"[-+−]?\d{1,3},\d{3}")
    # Beside 987, the cell 1,234 reads as a thousand and more.
    beside_hundreds = matches(column, r"[1-9]\d\d").any()
    if commas.any() and not (delimiter == "," and beside_hundreds and not points.any()):
        raise AmbiguousNumber(int(commas.argmax()))
    if points.any() and (delimiter == ";" or (delimiter != "," and beside_hundreds)):
        raise AmbiguousNumber(int(points.argmax()))
    return "."


def _numbers_among(marks: Collection[str]) -> list[float]:
    numbers = []
    for mark in marks:
        try:
            numbers.append(float(mark.replace(",", ".")))
        except ValueError:
            continue  # a word, which is matched as text
    return numbers
