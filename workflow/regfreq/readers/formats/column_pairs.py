"""Tables side by side: each site has its own column of dates or years, and its values beside it."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import matches
from regfreq.readers.formats import long_table
from regfreq.readers.rows.batch import Batch
from regfreq.readers.tables.headers import columns_for, name_key, role_of, split_units
from regfreq.readers.tables.quantities import names_a_variable
from regfreq.readers.tables.table import Table

_TIME = ("date", "year")


def recognises(table: Table, settings: RecordsSettings) -> bool:
    return settings.layout is None and len(table) > 1 and len(_blocks(table)) > 1


def read(table: Table, settings: RecordsSettings) -> Batch:
    blocks = _blocks(table)
    names = [_bare(table.names[at]) for at in blocks[0]]
    columns = [
        pa.chunked_array(
            [chunk for block in blocks for chunk in table.columns[block[place]].chunks], pa.string()
        )
        for place in range(len(names))
    ]
    filled = ~np.all([matches(column, "") for column in columns], axis=0)
    if len(names) == 2 and role_of(names[0])[0] in _TIME:
        names = [names[0], "value", "units"]
        columns.append(_repeated([split_units(table.names[block[1]])[1] for block in blocks], len(table)))
    if not columns_for(names, "site_id") + columns_for(names, "name"):
        names.append("site")
        columns.append(_repeated(_sites(table, blocks), len(table)))
    count = len(blocks)
    long = replace(
        table,
        names=names,
        columns=columns,
        lines=np.tile(table.lines, count),
        misfit=np.tile(table.misfit, count),
        commented=np.tile(table.commented, count),
        lone=np.tile(table.lone, count),
    )
    batch = long_table.read(long.only(filled), settings)
    batch.format = "tables side by side"
    batch.notes.append(f"{count} tables stand side by side, and a row of each counts as a row")
    return batch


def _repeated(cells: list[str], times: int) -> pa.ChunkedArray:
    return pa.chunked_array([pa.repeat(cell, times) for cell in cells])


def _bare(name: str) -> str:
    """Without what pandas and R add to a name that comes twice, or the site after "date"."""
    first, *rest = re.split(r"[ _.]+", name)
    return first if rest and role_of(first)[0] in _TIME else re.sub(r"\.+\d+$", "", name)


def _blocks(table: Table) -> list[list[int]]:
    """The columns of each table, if all the tables have one form."""
    named = [at for at, name in enumerate(table.names) if name]
    roles = [role_of(_bare(table.names[at]))[0] for at in named]
    first = next((role for role in roles if role in _TIME), None)
    count = roles.count(first) if first else 0
    if count < 2 or len(named) % count or len(named) == count:
        return []
    width = len(named) // count
    starts = range(0, len(named), width)
    blocks = [named[start : start + width] for start in starts]
    forms = {tuple(name_key(_bare(table.names[at])) for at in block) for block in blocks}
    if len(forms) == 1:
        return blocks
    are_pairs = width == 2 and all(roles[start] == first for start in starts)
    heads = [table.names[block[1]] for block in blocks] if are_pairs else []
    are_sites = all(role_of(name)[0] is None and not names_a_variable(name) for name in heads)
    return blocks if are_pairs and are_sites else []


def _sites(table: Table, blocks: list[list[int]]) -> list[str]:
    """From the headers of the values, or else from a line above them."""
    candidates = [[split_units(_bare(table.names[block[-1]]))[0] for block in blocks]]
    lines = [
        [
            cell.strip('" ')
            for cell in re.split(
                f"[\t{table.delimiter if table.delimiter in (',', ';', '|') else ''}]", title
            )
        ]
        for title in table.titles
    ]
    # A line that says "Gauge code" goes before one of names or areas.
    for cells in sorted(lines, key=lambda own: not any(role_of(cell)[0] == "site_id" for cell in own)):
        above = [[cell for cell in cells[block[0] : block[-1] + 1] if cell] for block in blocks]
        if all(above):
            candidates.append([own[-1] for own in above])
    for sites in candidates:
        if len(set(sites)) == len(blocks):
            return sites
    raise InputError(
        f"{table.label}: {len(blocks)} tables stand side by side, but nothing names their sites. "
        "Head each column of values with its site."
    )
