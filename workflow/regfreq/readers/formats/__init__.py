"""The formats of records. A new one is a module here and a line in one of the two lists.

Each module has `recognises` and `read`. The first in a list that recognises the content reads it.
"""

import posixpath
from collections import Counter
from pathlib import PurePosixPath

from regfreq.config.inputs import RecordsSettings
from regfreq.config.paths import labelled, record_files
from regfreq.readers.cells.text import tidy_id
from regfreq.readers.files.input_file import InputFile, files_in, read_each
from regfreq.readers.files.source import Source
from regfreq.readers.formats import (
    canada,
    canada_idf,
    canada_peaks,
    column_pairs,
    ghcn_csv,
    ghcn_dly,
    grdc,
    lmoment_table,
    long_table,
    netcdf,
    nrfa,
    site_columns,
    usgs_peaks,
    usgs_series,
    usgs_water_data,
    watstore,
    year_columns,
    zrxp,
)
from regfreq.readers.rows.batch import Batch
from regfreq.readers.tables.table import NoSuchTable, Table

# These look at a whole file.
FILE_FORMATS = [netcdf, nrfa, grdc, watstore, ghcn_dly, canada_idf, zrxp]
# These look at a table, which may come from text, a workbook or Parquet.
TABLE_FORMATS = [
    usgs_peaks,
    usgs_water_data,
    usgs_series,
    canada_peaks,
    canada,
    ghcn_csv,
    lmoment_table,
    column_pairs,
    year_columns,
    site_columns,
    long_table,
]
_MAP_SUFFIXES = (".shp", ".gpkg", ".geojson", ".kml", ".fgb")


def read_files(settings: RecordsSettings) -> list[Batch]:
    """The batches of every file of `records.path`, and of every member of those that are archives."""

    def read(file: InputFile) -> tuple[str, PurePosixPath, list[Batch]]:
        if file.unpacked_name.suffix.lower() in _MAP_SUFFIXES:
            raise NoSuchTable(f"{file.label}: it holds a map, not records. Name it in sites.path.")
        source = Source(file, file.label, settings, "records")
        own = read_file(source, settings)
        own[0].notes[:0] = source.notes
        return file.label, file.unpacked_name, own

    files = []
    for label, path in labelled(record_files(settings)).items():
        members, left_out = read_each(files_in(path, label, "records"), label, read)
        _, _, first = members[0]
        first[0].notes += left_out
        files += members
    site_of_file = _sites_of_files({label: name for label, name, _ in files})
    for label, _, own in files:
        for batch in own:
            if batch.unnamed_site:
                sites = batch.rows["site_id"].cat
                batch.rows["site_id"] = sites.rename_categories({label: site_of_file[label]})
    return [batch for _, _, own in files for batch in own]


def _sites_of_files(names: dict[str, PurePosixPath]) -> dict[str, str]:
    """A file without a column of sites is named for its site, unless its folder is, as in A/flow.csv."""
    stems = Counter(name.stem for name in names.values())
    shared = posixpath.commonpath([name.parent for name in names.values()])  # such as their zip

    def site(name: PurePosixPath) -> str:
        if stems[name.stem] == 1 or not name.parent.name:
            return name.stem
        return str(name.parent if len(stems) == 1 else name.with_suffix(""))

    return {label: tidy_id(site(name.relative_to(shared))) for label, name in names.items()}


def read_file(source: Source, settings: RecordsSettings) -> list[Batch]:
    def read_table(table: Table) -> Batch:
        return next(form for form in TABLE_FORMATS if form.recognises(table, settings)).read(table, settings)

    for form in FILE_FORMATS:
        if form.recognises(source):
            return form.read(source, settings)
    return source.read_tables(read_table, [*settings.columns.names(), *lmoment_table.HEADER_NAMES])
