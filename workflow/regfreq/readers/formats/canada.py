"""Exports of the Water Survey of Canada, in which flow and level may share a column."""

from dataclasses import replace

from regfreq.config.inputs import RecordsSettings
from regfreq.readers.cells.text import matches
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import read_rows
from regfreq.readers.rows.roles import find_roles
from regfreq.readers.tables.table import Table

_PARAMETER = ("PARAM", "Parameter", "Parameter/Paramètre")
_FLOW = r"(?i)(?:1|6|47)(?:\.0)?|discharge.*|flow.*"  # historical, daily and real-time codes


def recognises(table: Table, settings: RecordsSettings) -> bool:
    if table.find("STATION_NUMBER") is not None and table.find("DISCHARGE_SYMBOL_EN") is not None:
        return True
    site = table.find("ID", "STATION_NUMBER")
    if site is None or table.find(*_PARAMETER) is None:
        return False
    return table.find("SYM") is not None or bool(
        matches(table.columns[site][:50], r"\d\d[A-Z]{2}\w{3}").any()
    )


def read(table: Table, settings: RecordsSettings) -> Batch:
    roles = find_roles(table, settings.columns, table.find("DISCHARGE"))
    if (symbol := table.find("DISCHARGE_SYMBOL_EN")) is not None and settings.columns.flags is None:
        roles = replace(roles, flags=symbol)
    parameter = table.find(*_PARAMETER)
    unwanted = (
        {}
        if parameter is None
        else {"not a flow (such as a level)": ~matches(table.columns[parameter], _FLOW)}
    )
    units = "m" if parameter is None and roles.value == table.find("LEVEL") else "m3/s"
    batch = read_rows(table, roles, settings, "Water Survey of Canada", units=units, unwanted=unwanted)
    batch.year_start_month = 1
    return batch
