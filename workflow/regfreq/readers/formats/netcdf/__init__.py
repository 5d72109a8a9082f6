"""Series at stations in NetCDF, in each layout of the CF conventions (chapter 9 and appendix H.2).

A value's place along the time dimension, from 1, stands in for its line.
"""

import re
from typing import Any

import numpy as np
import pyarrow as pa

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError, RegfreqError
from regfreq.readers import limits
from regfreq.readers.cells.text import column_of
from regfreq.readers.files.source import Source
from regfreq.readers.formats.netcdf.stations import station_facts, station_ids, station_of_values
from regfreq.readers.formats.netcdf.variables import attribute, choose_variable, spread, texts, times
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.rows.units import known_unit
from regfreq.readers.tables.table import Table

MOST_VALUES = 100_000_000


def recognises(source: Source) -> bool:
    return source.kind == "netcdf"


def read(source: Source, settings: RecordsSettings) -> list[Batch]:
    try:
        import netCDF4
    except ImportError:
        raise RegfreqError(
            f"{source.label}: NetCDF needs the package netCDF4. Install it with pip, "
            'or in a clone of regfreq run: pip install ".[netcdf]"'
        ) from None
    # From a path, the library reads the lost end of a classic file as zeros; from memory it fails.
    is_classic = source.file.start.startswith(b"CDF")
    content = source.file.read_bytes() if is_classic else source.file.content
    name, memory = ("records.nc", content) if isinstance(content, bytes) else (content, None)
    try:
        with netCDF4.Dataset(name, memory=memory) as dataset:
            return [_series(dataset, source.label, settings)]
    except (OSError, RuntimeError, UnicodeError) as error:
        raise InputError(
            f"{source.label}: cannot be read as NetCDF ({getattr(error, 'strerror', error)}), "
            "so it is damaged or cut short. Download it again."
        ) from None


def _series(dataset: Any, label: str, settings: RecordsSettings) -> Batch:
    variable, time, notes = choose_variable(dataset, settings.columns.value, label)
    what = f"values of '{variable.name}'"
    limits.refuse_above(MOST_VALUES, int(variable.size), what, label, "Keep only the stations of the study.")
    dimension, station = station_of_values(dataset, variable, time, label)
    values = np.ma.masked_invalid(variable[...]).ravel()
    present = ~np.ma.getmaskarray(values) & (station >= 0)
    if absent := np.count_nonzero(~present):
        notes.append("steps that hold the fill value, or lie outside the valid range, count as absent")
    # A station without any value keeps one row, so that it is listed as set aside.
    stations, firsts = np.unique(station, return_index=True)
    present[firsts[(stations >= 0) & ~np.isin(stations, station[present])]] = True
    rows = np.flatnonzero(present) if absent else slice(None)
    station = station[rows]

    steps = spread(np.arange(time.size, dtype=np.int32).reshape(time.shape), time.dimensions, variable)[rows]
    is_year, when = times(dataset, time, label)
    columns = {"time": when.take(steps), variable.name: texts(values[rows])}
    ids = station_ids(dataset, dimension, settings.columns.site_id, label)
    if ids is not None:
        columns["station"] = column_of(ids).take(pa.array(station))
    table = Table.of(label, "records", columns, steps + 1)
    site = [] if ids is None else [2]
    roles = Roles(1, site, year=0) if is_year else Roles(1, site, date=[0])
    units = _units(dataset, variable)
    batch = read_rows(table, roles, settings, "NetCDF", units=known_unit(units) or units)
    batch.notes += notes
    batch.sites = None if ids is None else station_facts(dataset, dimension, ids, label)
    return batch


def _units(dataset: Any, variable: Any) -> str:
    """Caravan lists them in one attribute of the file, as in "streamflow: Observed streamflow [mm/d]"."""
    listed = re.findall(r"(?m)^(\w+): .*\[(.+)\]", attribute(dataset, "Units"))
    of_file = next((unit for name, unit in listed if variable.name.startswith(name)), "")
    return attribute(variable, "units") or attribute(variable, "unit") or of_file
