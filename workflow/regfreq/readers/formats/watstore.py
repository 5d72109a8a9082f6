"""USGS peaks on the fixed-width WATSTORE cards that PeakFQ reads."""

import re

import numpy as np
import pandas as pd

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import matches
from regfreq.readers.files.source import Source
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.rows.usgs_codes import apply_peak_codes, split_codes
from regfreq.readers.sites.frame import site_frame
from regfreq.readers.tables.table import Table

_SITE, _DATE, _FLOW, _CODES = slice(1, 16), slice(16, 24), slice(24, 31), slice(31, 43)
_LATITUDE, _LONGITUDE, _STATE = slice(16, 22), slice(22, 29), slice(31, 33)
_FACTS = {"huc": slice(40, 48), "area": slice(48, 55), "elev": slice(62, 70)}
# The cards carry no signs. These are the state codes of Guam, the Northern Marianas and American Samoa.
_EASTERN, _SOUTHERN = ("66", "69"), ("60",)
_HEADER_CARDS = "ZHNYI2*#"


def recognises(source: Source) -> bool:
    cards = [text for text in source.head.split("\n")[:200] if text.strip() and text[0] not in "*#"]
    peak = r"3[ \w.]{15}\d{4}[ \d]{4}[ \d.]{7}"
    has_header = bool(cards) and re.match(r"[ZHN] ?\d{7,15}(?:\.\d+)?(?: {2}|$)", cards[0])
    peaks = sum(bool(re.match(peak, text.ljust(31))) and "  " in text[:16] for text in cards)
    return (bool(has_header) and any(text[0] in "3HN" for text in cards[1:])) or 2 * peaks > len(cards)


def read(source: Source, settings: RecordsSettings) -> list[Batch]:
    cards = source.numbered_lines()
    peaks = {line: text for line, text in cards.items() if text[0] not in _HEADER_CARDS}
    if not peaks:
        raise InputError(f"{source.label}: no peak cards, which begin with 3. Check that the file is whole.")
    rows = {line: _peak(text) for line, text in peaks.items()}
    table = Table.of_rows(source.label, ["site", "date", "flow", "codes", "card"], rows)
    # Flows end in column 31, so a card that stops inside that field has lost digits.
    cut_short = [
        _FLOW.start < len(text) < _FLOW.stop and bool(text[_FLOW].strip()) for text in peaks.values()
    ]
    table.misfit[:] = ~matches(table.columns[4], "[34]") | cut_short
    unwanted = {"a partial-duration peak (card 4)": matches(table.columns[4], "4")}
    roles = Roles(value=2, site=[0], date=[1], flags=3)
    batch = read_rows(table, roles, settings, "WATSTORE", units="ft3/s", unwanted=unwanted)
    codes = [split_codes(cell) for cell in batch.rows["flags"].cat.categories]
    apply_peak_codes(batch, codes, settings.exclude_codes)
    batch.sites, batch.sites_in_us_units = _sites(cards, source.label), True
    if batch.sites is not None:
        batch.notes.append("area is in square miles, and elev is the datum of the gauge in feet")
    return [batch]


def _peak(card: str) -> list[str]:
    date = card[_DATE].ljust(8)
    year, month, day = date[:4], date[4:6].replace(" ", "0"), date[6:].replace(" ", "0")
    return [
        card[_SITE].strip(),
        f"{year}-{month}-{day}" if date.strip() else "",
        card[_FLOW].strip(),
        card[_CODES].strip(),
        card[0],
    ]


def _sites(cards: dict[int, str], label: str) -> pd.DataFrame | None:
    names = {text[_SITE].strip(): text[16:64].strip() for text in cards.values() if text[0] == "N"}
    headers = {line: text for line, text in cards.items() if text[0] == "H"}
    if not headers:
        return None
    ids = [text[_SITE].strip() for text in headers.values()]
    lon, lat = np.array([_position(text, f"{label}, line {line}") for line, text in headers.items()]).T
    facts = {
        name: [text[field].strip() or None for text in headers.values()] for name, field in _FACTS.items()
    }
    return site_frame(ids, [names.get(site, "") for site in ids], lon, lat, label, list(headers), facts)


def _position(card: str, place: str) -> tuple[float, float]:
    def degrees(field: slice) -> float:
        digits = card[field].replace(" ", "0")
        match = re.fullmatch(r"([0-9]{2,3})([0-5][0-9])([0-5][0-9]|60)", digits)
        if match is None or len(digits) < field.stop - field.start:
            raise InputError(
                f"{place}: '{card[field]}' is not degrees, minutes and seconds. Correct the H card."
            )
        return int(match[1]) + int(match[2]) / 60 + int(match[3]) / 3600

    if not card[_LATITUDE].strip(" 0") or not card[_LONGITUDE].strip(" 0"):
        return np.nan, np.nan
    lon, lat = degrees(_LONGITUDE), degrees(_LATITUDE)
    return lon if card[_STATE] in _EASTERN else -lon, -lat if card[_STATE] in _SOUTHERN else lat
