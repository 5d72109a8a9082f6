"""A wide table becomes a long one, in which every cell of values is a row."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from regfreq.readers.cells.text import Column
from regfreq.readers.tables.table import Melted, Table

_OTHER_COLUMNS = 50


def melt(table: Table, values: list[int], repeated: list[int], across: dict[str, list[str]]) -> Table:
    """Its columns are `repeated`, `across` (a cell per column of values), the values, and all the others."""

    def stacked(columns: list[Column]) -> Column:
        return pa.chunked_array([chunk for column in columns for chunk in column.chunks], pa.string())

    count = len(values)
    columns = [stacked([table.columns[at]] * count) for at in repeated]
    columns += [
        pa.chunked_array([pa.repeat(cell, len(table)) for cell in cells]) for cells in across.values()
    ]
    columns.append(stacked([table.columns[at] for at in values]))
    others = sorted(set(range(len(table.names))) - {*values, *repeated})[:_OTHER_COLUMNS]
    columns += [stacked([table.columns[at]] * count) for at in others]
    return replace(
        table,
        names=[*(table.names[at] for at in repeated), *across, "value", *(table.names[at] for at in others)],
        columns=columns,
        lines=np.tile(table.lines, count),
        misfit=np.tile(table.misfit, count),
        commented=np.tile(table.commented, count),
        lone=np.tile(table.lone, count),
        melted=Melted(
            len(repeated) + len(across),
            [table.names[at] for at in values],
            np.repeat(np.arange(count, dtype=np.int32), len(table)),
        ),
    )
