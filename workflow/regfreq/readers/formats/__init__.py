"""The formats of records. A new one is a module here and a line in one of the two lists.

Each module has `recognises` and `read`. The first in a list that recognises the content reads it.
"""

from regfreq.config.inputs import RecordsSettings
from regfreq.readers.files.source import Source
from regfreq.readers.formats import (
    canada,
    grdc,
    lmoment_table,
    long_table,
    nrfa,
    site_columns,
    usgs_peaks,
    usgs_series,
    usgs_water_data,
    watstore,
    year_columns,
)
from regfreq.readers.rows.batch import Batch
from regfreq.readers.tables.table import Table

# These look at the text of a whole file.
FILE_FORMATS = [nrfa, grdc, watstore]
# These look at a table, which may come from text, a workbook or Parquet.
TABLE_FORMATS = [
    usgs_peaks,
    usgs_water_data,
    usgs_series,
    canada,
    lmoment_table,
    year_columns,
    site_columns,
    long_table,
]


def read_file(source: Source, settings: RecordsSettings) -> list[Batch]:
    def read_table(table: Table) -> Batch:
        return next(form for form in TABLE_FORMATS if form.recognises(table, settings)).read(table, settings)

    for form in FILE_FORMATS:
        if form.recognises(source):
            return form.read(source, settings)
    return source.read_tables(read_table, [*settings.columns.names(), *lmoment_table.HEADER_NAMES])
