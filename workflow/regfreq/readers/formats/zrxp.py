"""ZRXP, the exchange format of WISKI: blocks of `#KEYvalue|*|` lines, each above the rows of one series."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import as_mask
from regfreq.readers.files.source import Source
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.mixed import refuse_mixed_rows
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.rows.units import stated_unit
from regfreq.readers.tables.table import Table

_ENTRY = re.compile(r"(SANR|SNAME|REXCHANGE|CNAME|CUNIT|RINVAL|LAYOUT)(.*?)\s*(?:\|\*\||;\*;|$)")
_USUAL_GAP = "-777"


def recognises(source: Source) -> bool:
    return source.head.lstrip().startswith("#") and bool(
        re.search(r"(?m)^#[A-Z]{2}.*(?:\|\*\||;\*;)", source.head)
    )


def read(source: Source, settings: RecordsSettings) -> list[Batch]:
    texts = pc.utf8_trim_whitespace(
        pc.split_pattern(pa.array([source.data], pa.large_string()), "\n").flatten()
    )
    is_header = as_mask(pc.starts_with(texts, "#"))
    rows = np.flatnonzero(~is_header & (pc.binary_length(texts).to_numpy() > 0))
    if not len(rows):
        raise InputError(f"{source.label}: no rows below the header. Check that the file is whole.")
    # Header lines with the same number of rows above them belong to one block.
    blocks: dict[int, dict[str, str]] = {}
    headers = np.flatnonzero(is_header)
    for first, text in zip(
        np.searchsorted(rows, headers).tolist(), texts.take(headers).to_pylist(), strict=True
    ):
        if not text.startswith("##") and (entries := _ENTRY.findall(text)):
            if any(key in blocks.get(first, {}) for key, _ in entries):
                blocks[first] = {}  # the block before had no rows
            blocks.setdefault(first, {}).update(entries)
    firsts = sorted({0, *blocks})
    facts = [blocks.get(first, {}) for first in firsts]
    for own in facts:
        if not own.get("LAYOUT", "(timestamp,value").replace(" ", "").lower().startswith("(timestamp,value"):
            raise InputError(
                f"{source.label}: LAYOUT{own['LAYOUT']} is not read. Export timestamp and value first."
            )
    block = np.searchsorted(firsts, np.arange(len(rows)), side="right") - 1

    def of_block(cells: list[str]) -> pa.Array:
        return pa.array(cells, pa.string()).take(block)

    cells = pc.extract_regex(texts.take(rows).cast(pa.string()), r"^(?P<date>\S+)\s*(?P<value>\S*)")
    sites = [own.get("SANR") or own.get("SNAME") or own.get("REXCHANGE") or "" for own in facts]
    columns = {
        "value": pc.struct_field(cells, "value"),
        "date": pc.struct_field(cells, "date"),
        "site": of_block(sites),
        "units": of_block([stated_unit(own.get("CUNIT", "")) for own in facts]),
        "parameter": of_block([own.get("CNAME", "") for own in facts]),
    }
    table = Table.of(
        source.label, "records", {name: pa.chunked_array([own]) for name, own in columns.items()}, rows + 1
    )
    roles = Roles(value=0, date=[1], site=[2] if any(sites) else [], units=3)
    marks = tuple({own.get("RINVAL") or _USUAL_GAP for own in facts})
    batch = read_rows(table, roles, settings, "ZRXP", no_value_marks=marks)
    refuse_mixed_rows(batch, table, [4], roles.site, settings)
    return [batch]
