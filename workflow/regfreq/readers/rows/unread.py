"""What the columns beside site, time and value say about the rows of a table of one's own."""

from regfreq.config.inputs import RecordsSettings
from regfreq.readers.cells.text import matches
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.durations import add_durations
from regfreq.readers.rows.mixed import refuse_mixed_rows
from regfreq.readers.rows.of_table import Roles
from regfreq.readers.rows.rejected import set_aside_rejected
from regfreq.readers.rows.selection import selecting_columns
from regfreq.readers.tables.headers import columns_for
from regfreq.readers.tables.table import Table


def heed_other_columns(batch: Batch, table: Table, roles: Roles, settings: RecordsSettings) -> list[int]:
    """Return the columns that say nothing."""
    read = {*roles.columns(), *selecting_columns(table, settings).values()}
    unread = [at for at, name in enumerate(table.names) if name and at not in read]
    has_free_flags = roles.flags is not None and table.names[roles.flags] not in settings.where
    heeded = set_aside_rejected(batch, table, [*unread, *[roles.flags or 0] * has_free_flags])
    for at in columns_for(table.names, "days_measured"):
        batch.reasons.add(
            matches(table.columns[at], r"0*(?:[2-9]|[1-9]\d+)(?:\.0)?"), "a total over several days"
        )
        heeded.append(at)
    if "duration" not in batch.rows and (duration := add_durations(batch, table, settings)) is not None:
        batch.notes.append(f"durations from '{table.names[duration]}'")
        heeded.append(duration)
    unread = [at for at in unread if at not in heeded]
    units = [at for at in [roles.units] if at is not None and table.names[at]]
    refuse_mixed_rows(batch, table, unread + units, roles.site, settings)
    return unread
