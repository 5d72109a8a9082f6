"""GHCN-Daily as CSV: a row for each day and element, with or without a header, or a column per element."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.readers.cells.text import matches
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import read_rows
from regfreq.readers.rows.roles import find_roles, site_columns
from regfreq.readers.rows.selection import selecting_columns
from regfreq.readers.tables.table import Table

_STATION = r"(?:GHCND:)?[A-Z]{2}[0-9A-Z][\w-]{8}"
_ELEMENT, _VALUE, _QUALITY = (
    ("ELEMENT", "datatype", "column 3"),
    ("DATA_VALUE", "value", "column 4"),
    ("Q_FLAG", "column 6"),
)
_FAILED = "it failed a quality check of GHCN-Daily"


def recognises(table: Table, settings: RecordsSettings) -> bool:
    element = table.find(*_ELEMENT)
    if settings.layout or (element is None and (table.find("PRCP") is None or settings.columns.value)):
        return False
    site = site_columns(table, settings.columns.site_id)
    if not site or not matches(table.columns[site[0]][:20], _STATION).all():
        return False
    if element is None:
        return table.find("DATE") is not None
    return table.find(*_VALUE) is not None and bool(
        matches(table.columns[element][:20], r"[A-Z][\w*]{3}").all()
    )


def read(table: Table, settings: RecordsSettings) -> Batch:
    element = table.find(*_ELEMENT)
    roles = find_roles(table, settings.columns, table.find(*(("PRCP",) if element is None else _VALUE)))
    is_rain = np.ones(len(table), bool) if element is None else matches(table.columns[element], "PRCP")
    unwanted = {}
    if element not in (None, *selecting_columns(table, settings).values()):
        unwanted["another element than PRCP"] = ~is_rain
    if (quality := table.find(*_QUALITY)) is not None:
        unwanted[_FAILED] = matches(table.columns[quality], "[A-Z]")
    elif (attributes := table.find("PRCP_ATTRIBUTES", "attributes")) is not None:
        unwanted[_FAILED] = matches(table.columns[attributes], "[^,]*,[A-Z].*")
    batch = read_rows(
        table, replace(roles, clock=None, flags=None), settings, "GHCN-Daily", unwanted=unwanted
    )
    batch.quantity = "rain" if is_rain[batch.reasons.in_use].all() else None
    # The archive holds whole tenths. With decimals, someone has already turned them into mm or inches.
    if not pc.any(
        pc.match_substring_regex(table.columns[roles.value].filter(is_rain), r"[.,]\d*[1-9]")
    ).as_py():
        batch.rows["value"] /= np.where(is_rain, 10, 1)
        batch.set_units(is_rain.astype(int), ["", "mm"])
        batch.notes.append("PRCP is stored in tenths of mm, and is given here in mm")
    return batch
