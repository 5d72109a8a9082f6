"""USGS daily and instantaneous values as NWIS gives them (RDB), also after R saved them."""

import re
from dataclasses import replace

import numpy as np

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import matches
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import read_rows
from regfreq.readers.rows.roles import find_roles
from regfreq.readers.rows.usgs_codes import WATER_YEAR_START, restore_site_numbers
from regfreq.readers.tables.table import Table

# What NWIS writes in place of a value: equipment fault, ice, out of season, backwater and so on.
NO_VALUE_MARKS = ("Eqp", "Ice", "Ssn", "Bkw", "Dis", "Rat", "Mnt", "Fld", "Dry", "Pr", "Tst", "ZFl", "***")
ONLY_MINIMA = (
    "these flows are daily minima (statistic 00002), which give no floods. "
    "Download the daily means (00003) or maxima (00001)."
)
_SERIES = re.compile(r"(?:.*_)?\d{5}(?:_\d{5}|_Mean|_Maximum|_Minimum)?|Flow(?:_Inst)?", re.IGNORECASE)
_FLOW = re.compile(r"(?:.*_)?00060(?:_\d{5}|_Mean|_Maximum|_Minimum)?|Flow(?:_Inst)?", re.IGNORECASE)


def recognises(table: Table, settings: RecordsSettings) -> bool:
    coded = [name for name in table.names if _SERIES.fullmatch(name) and table.find(f"{name}_cd") is not None]
    return table.find("site_no") is not None and bool(coded or any("00060" in name for name in table.names))


def read(table: Table, settings: RecordsSettings) -> Batch:
    flows = [at for at, name in enumerate(table.names) if _FLOW.fullmatch(name)]
    minima = [at for at in flows if table.names[at].lower().endswith(("_00002", "_minimum"))]
    if flows and flows == minima and settings.columns.value is None:
        raise InputError(f"{table.label}: {ONLY_MINIMA}")
    if settings.columns.value is None:
        flows = [at for at in flows if at not in minima]
    if len(flows) > 1 and settings.columns.value is None:
        raise InputError(
            f"{table.label}: the flow could be any of these columns: {table.listing(flows)}. "
            "Name one in records.columns.value."
        )
    roles = find_roles(table, settings.columns, flows[0] if flows else len(table.names) - 1)
    if settings.columns.flags is None:
        roles = replace(roles, flags=table.find(f"{table.names[roles.value]}_cd"))
    no_flow = np.full(len(table), not flows and settings.columns.value is None)
    batch = read_rows(
        replace(table, titles=[]),
        roles,
        settings,
        "USGS daily values",
        units="ft3/s" if roles.value in flows else None,
        no_value_marks=NO_VALUE_MARKS,
        unwanted={"no column of flow (parameter 00060)": no_flow},
    )
    if (zone := table.find("tz_cd")) is not None:
        # In standard time no hour comes twice in autumn.
        summer = matches(table.columns[zone], "[A-Z]+DT")
        batch.rows["time"] -= summer * np.timedelta64(3600, "s")
    restore_site_numbers(batch)
    batch.series, batch.year_start_month = "daily", WATER_YEAR_START
    return batch
