"""Annual maxima of the UK National River Flow Archive, in the `.am` files of WINFAP."""

import re

import numpy as np

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.date_spellings import month_number
from regfreq.readers.cells.dates import year_of
from regfreq.readers.cells.text import matches
from regfreq.readers.files.source import Source
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.tables.table import NoSuchTable, Table

_DAY_STARTS = np.timedelta64(9, "h")

Sections = dict[str, dict[int, str]]


def recognises(source: Source) -> bool:
    return bool(re.search(r"^\s*\[(STATION NUMBER|AM Values)\]", source.head, re.IGNORECASE | re.MULTILINE))


def read(source: Source, settings: RecordsSettings) -> list[Batch]:
    return [_station(sections, source.label, settings) for sections in stations(source)]


def stations(source: Source) -> list[Sections]:
    """Joined files hold one station after another."""
    found: list[Sections] = [{}]
    current = None
    for line, text in source.numbered_lines().items():
        heading = re.fullmatch(r"\[(.+)\],*", text.strip())
        if heading is None:
            if current is None:
                raise InputError(f"{source.label}, line {line}: text outside any [section]. Remove the line.")
            current[line] = text.strip()
        elif (name := heading[1].lower()) == "end":
            current = None
        else:
            if name == "station number" and name in found[-1]:
                found.append({})
            current = found[-1].setdefault(name, {})
    if current is not None:
        raise InputError(
            f"{source.label}: the last section has no [END], so it is cut short. Download it again."
        )
    return found


def _station(sections: Sections, label: str, settings: RecordsSettings) -> Batch:
    if "am values" not in sections and not sections.keys().isdisjoint(["descriptors", "pot values"]):
        raise NoSuchTable(
            f"{label}: an NRFA file without annual maxima. Name the .am files in records.path, "
            "and the .CD3 files in sites.path."
        )
    for name in ("STATION NUMBER", "AM Values"):
        if not sections.get(name.lower()):
            raise InputError(f"{label}: nothing under [{name}]. Check that this is a whole NRFA .am file.")
    site_id = next(iter(sections["station number"].values())).strip(",")
    cells = {line: [cell.strip() for cell in text.split(",")] for line, text in sections["am values"].items()}
    table = Table.of_rows(label, ["date", "flow"], {line: [*row, ""] for line, row in cells.items()})
    table.misfit[:] = [len(row) < 2 or any(row[3:]) for row in cells.values()]
    batch = read_rows(table, Roles(value=1, date=[0]), settings, "NRFA", site_id=site_id, units="m3/s")
    batch.series, batch.year_start_month = "annual", _start_month(sections, label)

    # A peak at 03:00 on 1 October belongs to the last day of the year before.
    time = batch.rows["time"].to_numpy()
    timed = matches(table.columns[0], r".*\d:\d\d.*")
    year = year_of(np.where(timed, time - _DAY_STARTS, time), batch.year_start_month)
    year = np.where(np.isnat(time), batch.rows["year"], year).astype(np.int16)
    on_first_day = ~timed & batch.rows["has_day"].to_numpy()
    on_first_day &= year_of(time - _DAY_STARTS, batch.year_start_month) < year
    if _move_into_empty_years(year, time, on_first_day):
        batch.notes.append(
            "a peak on the first day of a year that has another is taken to be before 09:00, "
            "and so in the year before, which has none"
        )
    batch.rows["year"] = year
    first_year = batch.rows["year"].to_numpy() - (batch.year_start_month > 1)
    for first, last in _rejected(sections, label):
        batch.reasons.add((first_year >= first) & (first_year <= last), "the NRFA rejects this year")
    batch.notes.append(
        "the NRFA labels a water year by its start; it is labelled here by its end, one higher"
    )
    return batch


def _move_into_empty_years(year: np.ndarray, time: np.ndarray, on_first_day: np.ndarray) -> bool:
    """Without a time, such a peak may be of either year. The file has one for each, which tells which."""
    moved = False
    for row in np.flatnonzero(on_first_day):
        if ((year == year[row]) & (time != time[row])).any():
            # The year before may itself be held by such a peak, which then has to move as well.
            free = year[row] - 1
            while (year == free).any() and on_first_day[year == free].all():
                free -= 1
            if not (year == free).any():
                year[on_first_day & (year > free) & (year <= year[row])] -= 1
                moved = True
    return moved


def _start_month(sections: Sections, label: str) -> int:
    for line, text in sections.get("am details", {}).items():
        cells = [cell.strip().lower() for cell in text.strip(",").split(",")]
        if cells[0] == "year type":
            month = 1 if "calendar year" in cells else month_number(cells[-1])
            if not month:
                raise InputError(f"{label}, line {line}: no first month. Write 'Year Type,Water Year,Oct'.")
            return month
    return 10


def _rejected(sections: Sections, label: str) -> list[tuple[int, int]]:
    spans = []
    for line, text in sections.get("am rejected", {}).items():
        span = r"([0-9]{4}) *, *([0-9]{4})"
        found = [(int(first), int(last)) for first, last in re.findall(span, text)]
        if re.sub(span, "", text).strip(", ") or any(first > last for first, last in found):
            raise InputError(
                f"{label}, line {line}: '{text[:60]}' is no span of years. Write it as 2001,2002."
            )
        spans += found
    return spans
