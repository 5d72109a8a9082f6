"""USGS annual peaks as NWIS gives them (RDB), also after R or Excel saved them."""

from dataclasses import replace

from regfreq.config.inputs import RecordsSettings
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import read_rows
from regfreq.readers.rows.roles import find_roles
from regfreq.readers.rows.usgs_codes import apply_peak_codes, restore_site_numbers, split_codes
from regfreq.readers.tables.table import Table


def recognises(table: Table, settings: RecordsSettings) -> bool:
    return table.find("peak_va") is not None or table.find("peak_cd") is not None


def read(table: Table, settings: RecordsSettings) -> Batch:
    flow = table.find("peak_va")
    roles = find_roles(table, settings.columns, flow)
    if settings.columns.flags is None:
        roles = replace(roles, flags=table.find("peak_cd"))
    units = {flow: "ft3/s", table.find("gage_ht"): "ft"}.get(roles.value)
    batch = read_rows(replace(table, titles=[]), roles, settings, "USGS peaks", units=units)
    codes = [split_codes(cell) for cell in batch.rows["flags"].cat.categories]
    apply_peak_codes(batch, codes, settings.exclude_codes)
    restore_site_numbers(batch)
    if roles.flags is None:
        batch.notes.append("there is no column peak_cd, so regulated and historic peaks cannot be told apart")
    return batch
