"""A Parquet file. Its rows are numbered from 1 in place of lines."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.cells.text import Column
from regfreq.readers.tables.table import Table


def parquet_table(path: Path, label: str, section: str) -> Table:
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(path) as file:
            cells = file.metadata.num_rows * file.metadata.num_columns
            limits.refuse_above(limits.TABLE_CELLS, cells, "cells", label, "Split the file.")
            stored = file.read()
        stored.validate(full=True)
        if len({name.strip() for name in stored.column_names}) < stored.num_columns:
            raise InputError(f"{label}: several columns have the same name. Rename all but one.")
        columns = {
            # pandas stores an index that has no name under this one.
            "" if name == "__index_level_0__" else name.strip(): as_text(column)
            for name, column in zip(stored.column_names, stored.columns, strict=True)
            if not (pa.types.is_binary(column.type) or pa.types.is_large_binary(column.type))
        }
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(
            f"{label}: cannot be read as Parquet ({error}). Save or download it again."
        ) from None
    return Table.of(label, section, columns, np.arange(1, stored.num_rows + 1, dtype=np.int32))


def as_text(column: pa.ChunkedArray) -> Column:
    if pa.types.is_nested(column.type):  # such as the lists of USGS qualifiers
        column = pa.chunked_array([[str(cell or "") for cell in column.to_pylist()]], pa.string())
    elif pa.types.is_floating(column.type):
        with suppress(pa.ArrowInvalid):  # unless they are whole numbers, of which a long id would be 4.1e+14
            column = pc.cast(column, pa.int64())
    return pc.utf8_trim_whitespace(pc.fill_null(pc.cast(column, pa.string()), ""))
