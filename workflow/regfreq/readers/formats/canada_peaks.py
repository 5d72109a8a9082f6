"""Canada's tables of annual peaks (HYDAT, tidyhydat and GeoMet), which mix flows with levels and lows."""

from dataclasses import replace

import numpy as np

from regfreq.config.inputs import RecordsSettings
from regfreq.readers.cells.text import matches
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import read_rows
from regfreq.readers.rows.roles import find_roles
from regfreq.readers.rows.selection import selecting_columns
from regfreq.readers.tables.table import Table

_QUANTITY = ("DATA_TYPE", "DATA_TYPE_EN", "DATA_TYPE_FR", "Parameter")
_EXTREME = ("PEAK_CODE", "PEAK_CODE_EN", "PEAK_CODE_FR", "Sum_stat")
_VALUE = ("PEAK", "MAX", "MAX_VALUE", "Value")  # MAX is the largest daily mean, in the annual statistics
_FLOW, _LEVEL, _HIGH = r"(?i)Q|flow.*|discharge.*|d.bit.*", r"(?i)H|.*level.*|niveau.*", r"(?i)H|max.*"


def recognises(table: Table, settings: RecordsSettings) -> bool:
    has_extremes = table.find(*_EXTREME) is not None or table.find("MAX", "MAX_VALUE") is not None
    is_by_month = table.find("FULL_MONTH") is not None
    needed = (table.find("STATION_NUMBER"), table.find(*_QUANTITY), table.find(*_VALUE))
    return has_extremes and not is_by_month and None not in needed


def read(table: Table, settings: RecordsSettings) -> Batch:
    roles = find_roles(table, settings.columns, table.find(*_VALUE))
    if (date := table.find("MAX_DATE")) is not None and settings.columns.date is None:
        roles = replace(roles, date=[date])
    if settings.columns.flags is None:
        roles = replace(roles, flags=table.find("SYMBOL", "SYMBOL_EN", "MAX_SYMBOL", "MAX_SYMBOL_EN"))
    quantity, extreme = table.find(*_QUANTITY) or 0, table.find(*_EXTREME)
    is_flow = matches(table.columns[quantity], _FLOW)
    unwanted = {} if extreme is None else {"not the year's maximum": ~matches(table.columns[extreme], _HIGH)}
    if quantity not in selecting_columns(table, settings).values():
        unwanted["not a flow (such as a level)"] = ~is_flow
    batch = read_rows(
        table, replace(roles, clock=None, units=None), settings, "Canadian peaks", unwanted=unwanted
    )
    batch.set_units(np.where(is_flow, 0, 2 - matches(table.columns[quantity], _LEVEL)), ["m3/s", "m", ""])
    batch.series, batch.year_start_month = "annual", 1
    return batch
