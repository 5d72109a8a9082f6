"""Daily station files of the Global Runoff Data Centre."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import matches
from regfreq.readers.files.source import Source
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.rows.units import known_unit
from regfreq.readers.sites.frame import site_frame
from regfreq.readers.tables.table import Table

_FACTS = {"lat": "Latitude", "lon": "Longitude", "area": "Catchment area", "elev": "Altitude"}


def recognises(source: Source) -> bool:
    return bool(re.search(r"^# *GRDC-No\.?:", source.head, re.MULTILINE))


def read(source: Source, settings: RecordsSettings) -> list[Batch]:
    if source.data.count(b"GRDC-No") > 1:
        raise InputError(f"{source.label}: several GRDC stations in one file. Keep a file for each.")
    return source.read_tables(lambda table: _station(replace(table, decimal="."), source.head, settings))


def _fact(head: str, name: str) -> str:
    match = re.search(rf"^# *{name}(?:\.| *\([^)\n]*\))?:(.*)$", head, re.MULTILINE)
    return match[1].strip(" \t;") if match else ""


def _station(table: Table, head: str, settings: RecordsSettings) -> Batch:
    date, value = table.find("YYYY-MM-DD"), table.find("Value", "Original")
    site_id = _fact(head, "GRDC-No")
    if date is None or value is None or not site_id:
        raise InputError(
            f"{table.label}: no station number or no line 'YYYY-MM-DD;hh:mm; Value'. Download it again."
        )
    if len(table) > 1 and matches(table.columns[date], r".*-0[01]").all():
        raise InputError(
            f"{table.label}: these are monthly means, which hide the floods. Use the daily file."
        )
    promised = _fact(head, "Data lines")
    if re.fullmatch(r"[0-9]{1,9}", promised) and int(promised) > len(table):
        raise InputError(
            f"{table.label}: the header promises {promised} data lines but there are {len(table)}. "
            "Download it again, or remove the line 'Data lines' if you shortened the file."
        )
    unwanted = {}
    notes = []
    if (corrected := table.find("Calculated")) is not None:  # older files
        columns = list(table.columns)
        absent = matches(columns[corrected], r"-999(\.0*)?|")
        columns[value] = pc.if_else(absent, columns[value], columns[corrected])
        table = replace(table, columns=columns)
        notes.append("the column 'Calculated' is read, and 'Original' where it has no value")
    if (flag := table.find("Flag")) is not None:
        unwanted["the provider advises against its use"] = matches(table.columns[flag], r"99(\.0*)?")
    # The superscript is often lost to a change of encoding.
    stated = _fact(head, "Unit(?: of measure)?")
    units = "m3/s" if re.fullmatch(r"(m.{0,3}/s)?", stated) else known_unit(stated) or stated
    roles = Roles(value, date=[date])
    batch = read_rows(table, roles, settings, "GRDC", site_id=site_id, units=units, unwanted=unwanted)
    batch.notes += [*notes, "area is in km2 and elev in metres"]
    batch.series, batch.sites = "daily", _site(head, site_id, table.label)
    return batch


def _site(head: str, site_id: str, label: str) -> pd.DataFrame:
    facts: dict[str, str | None] = {}
    for column, name in _FACTS.items():
        text = _fact(head, name)
        if not re.fullmatch(r"(-?[0-9]+(\.[0-9]*)?)?", text):
            raise InputError(
                f"{label}: the {name.lower()} '{text[:40]}' is not a number. Correct the header."
            )
        facts[column] = text if text and float(text) != -999 else None
    name = " at ".join(filter(None, (_fact(head, "River"), _fact(head, "Station"))))
    line = head.count("\n", 0, head.index("GRDC-No")) + 1
    lon, lat = (np.array([float(facts.pop(column) or "nan")]) for column in ("lon", "lat"))
    return site_frame(
        [site_id], [name], lon, lat, label, [line], {key: [text] for key, text in facts.items()}
    )
