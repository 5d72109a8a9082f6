"""A row for each value, with a date or a year. Without a column of sites, the file or sheet is one site."""

from regfreq.config.inputs import RecordsSettings
from regfreq.readers.batch import Batch
from regfreq.readers.roles import find_roles
from regfreq.readers.table_rows import read_rows
from regfreq.readers.tables.table import Table


def recognises(table: Table, settings: RecordsSettings) -> bool:
    return True  # the last to be asked, so its message says what a table lacks


def read(table: Table, settings: RecordsSettings) -> Batch:
    roles = find_roles(table, settings.columns)
    batch = read_rows(table, roles, settings, "long table")
    used = {
        "sites": roles.site,
        "dates": roles.date,
        "years": [] if roles.year is None else [roles.year],
        "values": [roles.value],
    }
    batch.notes.append(", ".join(f"{role} from '{table.listing(at)}'" for role, at in used.items() if at))
    if not roles.site:
        batch.notes.append(
            f"no column of sites, so the id is the name of the {'sheet' if table.sheet else 'file'}"
        )
    return batch
