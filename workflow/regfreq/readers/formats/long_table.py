"""A row for each value, with a date or a year. Without a column of sites, the file or sheet is one site."""

import re

import numpy as np

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.date_spellings import looks_like_date
from regfreq.readers.formats import duration_columns
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import read_rows, site_of_table
from regfreq.readers.rows.roles import find_roles
from regfreq.readers.rows.unread import heed_other_columns
from regfreq.readers.tables.table import Table


def recognises(table: Table, settings: RecordsSettings) -> bool:
    return True  # the last to be asked, so its message says what a table lacks


def read(table: Table, settings: RecordsSettings) -> Batch:
    if durations := duration_columns.duration_columns(table, settings):
        batch, table, roles = duration_columns.read(table, durations, settings)
    else:
        roles = find_roles(table, settings.columns, where=settings.where)
        batch = read_rows(table, roles, settings, "long table")
    used = {
        "sites": roles.site,
        "dates": roles.date,
        "years": [] if roles.year is None else [roles.year],
        "values": [] if durations else [roles.value],
    }
    batch.notes.append(", ".join(f"{role} from '{table.listing(at)}'" for role, at in used.items() if at))
    if unread := heed_other_columns(batch, table, roles, settings):
        batch.notes.append(f"these columns are not read: {table.listing(unread)}")
    if not roles.site:
        if settings.unreadable_rows == "error" and not durations:
            _refuse_headings_among_rows(table, batch.reasons.in_use)
        batch.notes.append(f"no column of sites, so the id is {site_of_table(table, roles.value)[1]}")
    return batch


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
