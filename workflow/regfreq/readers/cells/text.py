"""Columns of text, held by Arrow so that millions of cells stay small and quick."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

Column: TypeAlias = pa.ChunkedArray  # of trimmed strings, '' where a cell is blank

MISSING_MARKS = frozenset({
    "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none", "missing", "nd", "n.d.",
    "no data", "nodata", "-", "--", "---", "–", "—", ".", "..", "...", "…", "?", "нет", "н/д",
    "lücke", "luecke", "lacune", "fehlt",
})  # fmt: skip


def column_of(cells: Iterable[str]) -> Column:
    return pa.chunked_array([pa.array(cells, pa.string())])


def as_mask(truths: pa.ChunkedArray | pa.Array) -> np.ndarray:
    return np.array(truths.to_numpy(zero_copy_only=False), dtype=bool)


def matches(column: Column, pattern: str) -> np.ndarray:
    return as_mask(pc.match_substring_regex(column, f"^(?:{pattern})$"))


def is_among(column: Column, words: Iterable[str]) -> np.ndarray:
    """Whether each cell is one of the words, in any letter case."""
    return as_mask(pc.is_in(pc.utf8_lower(column), pa.array([word.lower() for word in words], pa.string())))


def distinct(column: Column) -> tuple[Column, np.ndarray]:
    """The different cells, and which of them each row holds: a cell then needs parsing only once."""
    cells = pc.unique(column)
    return pa.chunked_array([cells]), pc.index_in(column, cells).to_numpy()


def labels(column: Column, tidy: Callable[[str], str] = str) -> pd.Categorical:
    cells, index = distinct(column)
    return categorical(index, [tidy(cell) for cell in cells.to_pylist()])


def categorical(index: np.ndarray, names: list[str]) -> pd.Categorical:
    """The names that `index` picks. Several of them may be the same."""
    codes, different = pd.factorize(pd.Index(names, dtype=object), sort=True)
    return pd.Categorical.from_codes(codes.astype(np.int32)[index], pd.Index(different, dtype=object))


def one_label(label: str, rows: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(rows, np.int8), pd.Index([label], dtype=object))


def tidy_id(cell: str) -> str:
    """An id without the `="007"` or `'007` that keep its zeros in a spreadsheet, and without unseen signs."""
    cell = " ".join(re.sub("[\u200b\u2060\u00ad]", "", cell).split())
    guarded = re.fullmatch(r'="(.*)"|\'(\d+)', cell)
    return unicodedata.normalize("NFC", (guarded[1] or guarded[2] or "") if guarded else cell)


def joined(columns: list[Column], separator: str) -> Column:
    """The cells of each row in one, or '' if any of them is blank."""
    if len(columns) == 1:
        return columns[0]
    whole = pc.binary_join_element_wise(*columns, separator)
    for column in columns:
        whole = pc.if_else(pc.equal(column, ""), "", whole)
    return whole
