"""A row for each value, with a date or a year. Without a column of sites, the file or sheet is one site."""

import re

import numpy as np
import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.date_spellings import looks_like_date
from regfreq.readers.formats import duration_columns
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.durations import add_durations
from regfreq.readers.rows.of_table import read_rows
from regfreq.readers.rows.roles import find_roles
from regfreq.readers.tables.headers import name_key
from regfreq.readers.tables.table import Table

_QUANTITY = re.compile(r"(?:param|parameter|variable|quantity|statistic|sumstat)(?:name|code|cd)?")
_PLACE = re.compile(
    r"(?:site|station|gau?ge|catchment|basin|watershed|river|stream|location)(?:id|no|nr|number|code|name|key)?"
)


def recognises(table: Table, settings: RecordsSettings) -> bool:
    return True  # the last to be asked, so its message says what a table lacks


def read(table: Table, settings: RecordsSettings) -> Batch:
    if durations := duration_columns.duration_columns(table, settings):
        batch, table, roles = duration_columns.read(table, durations, settings)
    else:
        roles = find_roles(table, settings.columns)
        batch = read_rows(table, roles, settings, "long table")
    duration = None if durations else add_durations(batch, table, settings)
    used = {
        "sites": roles.site,
        "dates": roles.date,
        "years": [] if roles.year is None else [roles.year],
        "durations": [] if duration is None else [duration],
        "values": [] if durations else [roles.value],
    }
    batch.notes.append(", ".join(f"{role} from '{table.listing(at)}'" for role, at in used.items() if at))
    unread = [at for at, name in enumerate(table.names) if name and at not in {*roles.columns(), duration}]
    if unread:
        batch.notes.append(f"these columns are not read: {table.listing(unread)}")
    _refuse_mixed_rows(table, unread, batch.reasons.in_use, has_site=bool(roles.site))
    if not roles.site:
        if settings.unreadable_rows == "error":
            _refuse_headings_among_rows(table, batch.reasons.in_use)
        batch.notes.append(
            f"no column of sites, so the id is the name of the {'sheet' if table.sheet else 'file'}"
        )
    return batch


def _refuse_mixed_rows(table: Table, unread: list[int], in_use: np.ndarray, has_site: bool) -> None:
    """Rows of several quantities or places would pass for one record where their years do not overlap."""
    for at in unread:
        key = name_key(table.names[at])
        if _QUANTITY.fullmatch(key) or (not has_site and _PLACE.fullmatch(key)):
            kinds = sorted(set(pc.unique(table.columns[at].filter(in_use)).to_pylist()) - {""})
            if len(kinds) > 1:
                raise InputError(
                    f"{table.label}: the rows differ in '{table.names[at]}' ({kinds[0][:40]}, "
                    f"{kinds[1][:40]}), so they are not one record. If these are sites, name the column in "
                    "records.columns.site_id; otherwise keep the rows of one kind, or remove the column."
                )


def _refuse_headings_among_rows(table: Table, in_use: np.ndarray) -> None:
    """With no column of sites, a line of text between the rows may be the name of the next site."""
    after_data = np.cumsum(in_use) > 0
    before_data = (np.cumsum(in_use[::-1])[::-1] > 0) | (not table.is_last)
    rows = np.flatnonzero(table.lone & after_data & before_data)
    for row, cell in zip(rows.tolist(), table.columns[0].take(rows).to_pylist(), strict=True):
        if re.match(r"\W*[^\W\d]", cell) and not looks_like_date(cell):
            raise InputError(
                f"{table.place(row)}: {table.cell(row, 0)} may head the rows of another site. Add a column "
                "of sites; or if it is only a remark, set records.unreadable_rows to set_aside."
            )
