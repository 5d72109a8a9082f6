"""Peaks and daily values from the USGS Water Data service, saved by `regfreq fetch` or a browser."""

from dataclasses import replace

import numpy as np

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import matches
from regfreq.readers.formats.usgs_series import ONLY_MINIMA
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.mixed import refuse_mixed_rows
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.rows.usgs_codes import (
    WATER_YEAR_START,
    apply_peak_codes,
    codes_of_words,
    relabelled,
    restore_site_numbers,
)
from regfreq.readers.tables.table import Table

_NEEDED = ("monitoring_location_id", "parameter_code", "time", "value")


def recognises(table: Table, settings: RecordsSettings) -> bool:
    return all(table.find(name) is not None for name in _NEEDED)


def read(table: Table, settings: RecordsSettings) -> Batch:
    site, parameter, time, value = (table.named(name, "value") for name in _NEEDED)
    year = table.find("water_year")
    roles = Roles(value, [site], [time], None, year, table.find("qualifier"), table.find("unit_of_measure"))
    unwanted = {"not a flow (parameter 00060)": ~matches(table.columns[parameter], "0*60")}
    if (statistic := table.find("statistic_id")) is not None:
        is_minimum = matches(table.columns[statistic], "0*2")
        if is_minimum.any() and (is_minimum | unwanted["not a flow (parameter 00060)"]).all():
            raise InputError(f"{table.label}: {ONLY_MINIMA}")
        unwanted["a daily minimum (statistic 00002)"] = is_minimum
    name = "USGS daily values" if year is None else "USGS peaks"
    batch = read_rows(replace(table, titles=[]), roles, settings, name, units="ft3/s", unwanted=unwanted)
    series = [at for name in ("statistic_id", "time_series_id") if (at := table.find(name)) is not None]
    if year is None:
        refuse_mixed_rows(batch, table, series, [site], settings)
    restore_site_numbers(batch)
    rows = batch.rows
    codes = [codes_of_words(cell) for cell in rows["flags"].cat.categories]
    if year is None or not matches(table.columns[year], r"\d{4}(\.0)?").any():
        batch.series, batch.year_start_month = "daily", WATER_YEAR_START
        words = [cell.strip("[]").replace("'", "").replace('"', "") for cell in rows["flags"].cat.categories]
        rows["flags"] = relabelled(rows["flags"], [cell.replace(", ", ";") for cell in words])
        return batch
    # The service fills in an unknown month or day, and gives the date in UTC: its water year is what counts.
    stated = table.numbers(year, ".").values
    rows["year"] = np.where(np.isnan(stated), rows["year"], stated).astype(np.int16)
    category = rows["flags"].cat.codes.to_numpy()
    no_month = np.array(["Bm" in own for own in codes])[category] & (rows["year"] > 0)
    rows["has_day"] &= ~no_month & ~np.array(["Bd" in own for own in codes])[category]
    rows["time"] = rows["time"].mask(no_month)
    apply_peak_codes(batch, codes, settings.exclude_codes)
    return batch
