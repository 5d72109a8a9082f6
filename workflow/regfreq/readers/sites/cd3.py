"""Catchment descriptors of the UK National River Flow Archive, in the `.CD3` files of WINFAP."""

import re
from dataclasses import dataclass

import numpy as np

from regfreq.errors import InputError
from regfreq.readers.files.source import Source
from regfreq.readers.formats import nrfa
from regfreq.readers.rows.reasons import Reasons
from regfreq.readers.sites.frame import OWN_COLUMNS, site_frame
from regfreq.readers.sites.positions import coordinate_system, to_lon_lat
from regfreq.readers.sites.rows import SiteRows
from regfreq.readers.tables.table import NoSuchTable

_GRIDS = {"gb": "EPSG:27700", "ireland": "EPSG:29903"}
_GAP = r"-9+(?:\.9*0*)?|"  # -9.999, -9999 or blank


@dataclass(frozen=True)
class Descriptors:
    label: str
    line: int
    site_id: str
    name: str
    outlet: tuple[str, float, float]  # the grid, and metres east and north on it
    facts: dict[str, str | None]


def read_descriptors(source: Source) -> list[Descriptors]:
    return [_catchment(sections, source.label) for sections in nrfa.stations(source)]


def descriptor_rows(catchments: list[Descriptors], label: str) -> SiteRows:
    grids, x, y = map(np.array, zip(*(one.outlet for one in catchments), strict=True))
    places = [f"{one.label}, IHDTM NGR" for one in catchments]
    lon, lat = np.full((2, len(catchments)), np.nan)
    for grid, system in _GRIDS.items():
        if (own := grids == grid).any():
            east = np.where(own, x, np.nan)
            found = to_lon_lat(east, y, coordinate_system(system), places.__getitem__)
            lon[own], lat[own] = found[0][own], found[1][own]
    columns = dict.fromkeys(name for one in catchments for name in one.facts)
    frame = site_frame(
        [one.site_id for one in catchments],
        [one.name for one in catchments],
        lon,
        lat,
        label,
        [one.line for one in catchments],
        {name: [one.facts.get(name) for one in catchments] for name in columns},
    )
    frame["file"] = [one.label for one in catchments]
    notes = ["NRFA descriptors: area is DTM AREA in km2, and the position is IHDTM NGR, the outlet"]
    unfit = sum((one.facts.get("suitable_for_pooling") or "").lower() == "no" for one in catchments)
    if unfit:
        notes.append(f"the NRFA holds {unfit} sites unsuitable for pooling; they are not left out for that")
    return SiteRows(label, frame, Reasons(len(frame)), notes, ())


def _catchment(sections: nrfa.Sections, label: str) -> Descriptors:
    if not sections.get("descriptors"):
        raise NoSuchTable(f"{label}: an NRFA file without [DESCRIPTORS]. Name the .CD3 files in sites.path.")
    # The FEH's own files, for catchments without a gauge, have no number or all the same one.
    line, number = next(iter(sections.get("station number", {}).items()), (1, ""))
    number = number.strip(",")
    site_id = re.sub(r"(?i).*/|\.cd[23](\.gz)?$", "", label) if number in ("", "999200") else number
    details = {key: text for _, key, text in _entries(sections, "cds details")}
    facts: dict[str, str | None] = {}
    outlet = ("", np.nan, np.nan)
    for at, key, text in _entries(sections, "descriptors"):
        place = f"{label}, line {at}"
        if key == "ihdtm_ngr":
            outlet = _grid_reference(text, place)
        elif key == "centroid_ngr":
            _, *metres = _grid_reference(text, place)
            for axis, value in zip(("centroid_x", "centroid_y"), metres, strict=True):
                facts[axis] = None if np.isnan(value) else f"{value:.0f}"
        elif key not in OWN_COLUMNS:
            facts["area" if key == "dtm_area" else key] = _number(text, place)
    facts |= {f"suitable_for_{key}": text.lower() for _, key, text in _entries(sections, "suitability")}
    name = " at ".join(filter(None, (details.get("name"), details.get("location"))))
    return Descriptors(label, line, site_id, name, outlet, facts)


def _entries(sections: nrfa.Sections, name: str) -> list[tuple[int, str, str]]:
    """Line, key and the rest. A key is spelt so that a formula can name it: RMED-1H is rmed_1h."""
    parts = {line: text.partition(",") for line, text in sections.get(name, {}).items()}
    return [
        (line, re.sub(r"\W+", "_", key.strip().lower()), rest.strip(", "))
        for line, (key, _, rest) in parts.items()
    ]


def _number(text: str, place: str) -> str | None:
    if re.fullmatch(_GAP, text):
        return None
    if not re.fullmatch(r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)", text):
        raise InputError(f"{place}: '{text[:40]}' is not a number. Correct it, or write -9.999 for a gap.")
    return text


def _grid_reference(text: str, place: str) -> tuple[str, float, float]:
    grid, *metres = (cell.strip() for cell in text.lower().split(","))
    if grid not in _GRIDS or len(metres) != 2:
        raise InputError(
            f"{place}: '{text[:40]}' is no grid reference. Write GB or Ireland, then metres east and north."
        )
    x, y = (float(_number(cell, place) or "nan") for cell in metres)
    return (grid, x, y) if x > 0 and y > 0 else (grid, np.nan, np.nan)
