"""A data frame as a table. Its rows are numbered from 1 in place of lines."""

import numpy as np
import pandas as pd
import pyarrow as pa

from regfreq.errors import InputError
from regfreq.readers.tables.parquet import as_text
from regfreq.readers.tables.table import Table


def frame_table(frame: pd.DataFrame, label: str, section: str) -> Table:
    if shapes := getattr(frame, "active_geometry_name", None):
        from regfreq.readers.sites.vector import positions_of

        lon, lat = positions_of(frame, label)
        frame = pd.DataFrame(frame.drop(columns=shapes)).assign(lon=lon, lat=lat)
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    if frame.columns.has_duplicates or frame.columns.empty:
        raise InputError(f"{label}: it needs columns, each with a name of its own.")
    columns = {}
    for name, column in frame.items():
        cells = column if column.dtype.kind in "fiubM" else column.astype("string")
        columns[str(name).strip()] = as_text(pa.chunked_array([pa.array(cells, from_pandas=True)]))
    return Table.of(label, section, columns, np.arange(1, len(frame) + 1, dtype=np.int32))
