"""Annual maximum rainfall by duration: Table 1 of Environment and Climate Change Canada's IDF text files."""

import re

import numpy as np
import pandas as pd

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import column_of
from regfreq.readers.files.source import Source
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.sites.frame import site_frame
from regfreq.readers.tables.headers import name_key
from regfreq.readers.tables.table import Table

_TITLE = r" *Table 1 ?: Annual Maximum \(mm\)"
_STATION = r" *(?P<name>\S.*?) +(?P<province>[A-Z]{2,4}) +(?P<id>\d\w{6}) *"
_ANGLE = r" *(\d+) +([0-5]?\d|60)' ?"
_POSITION = rf" *Latitude:{_ANGLE}N +Longitude:{_ANGLE}W +Elevation/Altitude: *(-?[\d.]+)?"
_DURATION = r"(\d+) (min|h)\b"

Lines = list[tuple[int, str]]


def recognises(source: Source) -> bool:
    return bool(re.search(f"^{_TITLE}", source.head, re.MULTILINE))


def read(source: Source, settings: RecordsSettings) -> list[Batch]:
    """Joined files hold one station after another."""
    lines = list(source.numbered_lines().items())
    titles = [at for at, (_, text) in enumerate(lines) if re.match(_TITLE, text)]
    bounds = zip([0, *titles[:-1]], titles, [*titles[1:], len(lines)], strict=True)
    return [
        _station(lines[start : title + 1], lines[title:stop], source.label, settings)
        for start, title, stop in bounds
    ]


def _station(above: Lines, below: Lines, label: str, settings: RecordsSettings) -> Batch:
    site = _site(above, label)
    minutes, rows = _table_one(below, label)
    names = list(minutes)
    if (chosen := settings.columns.value) is not None:
        names = [name for name in minutes if name_key(name) == name_key(chosen)]
        if not names:
            raise InputError(
                f"{label}: no duration '{chosen}', which records.columns.value names. "
                f"The durations are: {', '.join(minutes)}."
            )
    columns = {
        "year": column_of([row["year"] for row in rows.values() for _ in names]),
        "rainfall": column_of([row[name] for row in rows.values() for name in names]),
    }
    table = Table.of(label, "records", columns, np.repeat(list(rows), len(names)).astype(np.int32))
    site_id = site["site_id"].iloc[0]
    batch = read_rows(table, Roles(1, year=0), settings, "Canadian IDF", site_id=site_id, units="mm")
    if chosen is None:
        batch.rows["duration"] = np.tile(list(minutes.values()), len(rows))
    batch.series, batch.year_start_month, batch.sites = "annual", 1, site
    batch.notes.append("the annual maxima of Table 1 are read; elev is in metres")
    return batch


def _table_one(lines: Lines, label: str) -> tuple[dict[str, float], dict[int, dict[str, str]]]:
    """The minutes of each duration, and the cells of each line."""
    header = next((at for at, (_, text) in enumerate(lines) if re.match(f" *Year +{_DURATION}", text)), None)
    end = next((at for at, (_, text) in enumerate(lines) if re.fullmatch(r" *-{10,} *", text)), None)
    # The header's second line is in French.
    body = (
        []
        if header is None or end is None
        else [one for one in lines[header + 1 : end] if "Ann" not in one[1]]
    )
    if header is None or not body:
        raise InputError(
            f"{label}, line {lines[0][0]}: Table 1 needs its line of durations, its years and the rule "
            "below them. The file is damaged or cut short: download it again."
        )
    minutes = {
        f"{count} {unit}": float(count) * (60 if unit == "h" else 1)
        for count, unit in re.findall(_DURATION, lines[header][1])
    }
    rows = {}
    for line, text in body:
        if len(cells := text.split()) != len(minutes) + 1:
            raise InputError(
                f"{label}, line {line}: not a year and {len(minutes)} depths. Write -99.9 for a missing one."
            )
        rows[line] = dict(zip(["year", *minutes], cells, strict=True))
    return minutes, rows


def _site(lines: Lines, label: str) -> pd.DataFrame:
    at = max((at for at, (_, text) in enumerate(lines) if text.lstrip().startswith("Latitude")), default=0)
    position = re.match(_POSITION, lines[at][1])
    # A line such as "(composite)" may stand between the two.
    named = [(line, found) for line, text in lines[:at][-2:] if (found := re.fullmatch(_STATION, text))]
    if position is None or not named:
        raise InputError(
            f"{label}, line {lines[-1][0]}: above Table 1 there must be a line with the station's name, "
            "province and id, and one with its latitude and longitude. Download the file again."
        )
    line, station = named[-1]
    lat, west = (np.array([int(position[part]) + int(position[part + 1]) / 60]) for part in (1, 3))
    elevation = None if (position[5] or "-99").startswith("-99") else position[5]
    facts = {"elev": [elevation], "province": [station["province"]]}
    return site_frame([station["id"]], [station["name"]], -west, lat, label, [line], facts)
