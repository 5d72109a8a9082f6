"""The rows of a table of sites become ids, names, positions and facts, or get a reason."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from regfreq.config.inputs import SitesSettings
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.cells.numbers import looks_like_number, shown_decimal
from regfreq.readers.cells.text import MISSING_MARKS, is_among, joined, matches, tidy_id
from regfreq.readers.rows.reasons import Reasons
from regfreq.readers.rows.roles import holds_numbers, site_columns
from regfreq.readers.rows.units import stated_unit
from regfreq.readers.rows.usgs_codes import site_numbers
from regfreq.readers.sites.frame import OWN_COLUMNS, site_frame
from regfreq.readers.sites.positions import angle, coordinate_system, to_lon_lat, unit_factor
from regfreq.readers.tables.headers import SUMMARY_WORDS, columns_for, name_key
from regfreq.readers.tables.table import NoSuchTable, Table

_USGS_FACTS = {"area": ("drain_area_va", "drainage_area"), "elev": ("alt_va", "altitude")}
_ROW_NAMES = ("", "unnamed0", "rownames", "rowname")  # as R and pandas head them
_USGS_MARKS = ("dec_lat_va", "drain_area_va", "station_nm", "monitoring_location_id")


@dataclass(frozen=True)
class SiteRows:
    label: str
    frame: pd.DataFrame  # a row for each of the table, with site_id '' where it is no site
    reasons: Reasons
    notes: list[str]
    position_columns: tuple[str, ...]


def read_site_rows(
    table: Table, settings: SitesSettings, located: tuple[np.ndarray, np.ndarray] | None = None
) -> SiteRows:
    """`located` are the longitudes and latitudes that a vector file's geometry gives."""
    limits.refuse_above(limits.SITES, len(table), "sites", table.label, "Keep only those of the study.")
    key = site_columns(table, settings.columns.site_id, one_row_each=True) or _row_names(table)
    if not key:
        raise NoSuchTable(
            f"{table.label}: no column of site ids among: {table.listing()}. "
            f"Name it in {table.section}.columns.site_id."
        )
    is_usgs = table.find(*_USGS_MARKS) is not None
    ids = [tidy_id(cell) for cell in joined([table.columns[at] for at in key], ".").to_pylist()]
    notes = [*table.notes, f"sites from '{table.listing(key) or 'the first column'}'"]
    if is_usgs:
        ids = site_numbers(ids, notes)
    name = next(iter(columns_for(table.names, "name")), None)
    if settings.columns.name is not None:
        name = table.named(settings.columns.name, "name")
    others = [at for at in range(len(table.names)) if at != name and [at] != key]
    reasons = _reasons(table, ids, others)
    decimal = settings.decimal or _decimal_of_table(table, others)

    crs = None if settings.crs is None else coordinate_system(settings.crs)
    position = _position_columns(table, settings, crs) if located is None else ()
    lon, lat = located or _positions(table, position, settings, crs, decimal, reasons.in_use, notes)
    facts = _facts(table, others, settings, decimal)
    if is_usgs:
        for fact, spellings in _USGS_FACTS.items():
            if fact not in facts and (at := table.find(*spellings)) is not None:
                facts[fact] = facts[table.names[at]]
                notes.append(
                    f"{fact} is '{table.names[at]}', in {'square miles' if fact == 'area' else 'feet'}"
                )
    names = [""] * len(table) if name is None else table.columns[name].to_pylist()
    names = ["" if text in ("NA", "#N/A") else " ".join(text.split("\n")) for text in names]
    ids = [site if used else "" for site, used in zip(ids, reasons.in_use, strict=True)]
    frame = site_frame(ids, names, lon, lat, table.label, table.lines, facts)
    _set_aside_repeats(frame, reasons, table)
    return SiteRows(table.label, frame, reasons, notes, tuple(table.names[at] for at in position))


def _row_names(table: Table) -> list[int]:
    """The first column if it has no name, unless it only counts the rows: such numbers match by chance."""
    if name_key(table.names[0]) not in _ROW_NAMES:
        return []
    cells = table.columns[0].to_pylist()
    if any(cells == [str(first + row) for row in range(len(cells))] for first in (0, 1)):
        raise NoSuchTable(
            f"{table.label}: no column of site ids among: {table.listing()}. The first column counts the "
            f"rows. If those are the ids, head it site_id; "
            f"else name their column in {table.section}.columns.site_id."
        )
    return [0]


def _reasons(table: Table, ids: list[str], others: list[int]) -> Reasons:
    reasons = Reasons(len(table))
    reasons.add(table.commented, "commented out")
    reasons.add(np.array([site.casefold().rstrip(":") in SUMMARY_WORDS for site in ids]), "a summary row")
    has_number = np.zeros(len(table), bool)
    for at in others:
        has_number |= looks_like_number(table.columns[at])
    if not has_number[0] and has_number.any():
        cells = [table.columns[at][0].as_py() for at in others]
        if any(
            stated_unit(cell) or re.fullmatch(r"[(\[].*[)\]]|km[2²]|deg(rees)?|°", cell) for cell in cells
        ):
            reasons.add(np.array([0]), "a row of units")
    # A bare id is a site without facts; a sentence below the last full row is not.
    below = np.arange(len(table)) > np.flatnonzero(~table.lone & ~table.misfit).max(initial=-1)
    sentence = matches(table.columns[0], r"(?s).*(?:: |\S+ \S+ \S).*|```")
    reasons.add(below & sentence & ~has_number & (len(table.names) > 1), "text below the data")
    if (misfit := table.misfit & reasons.in_use).any():
        raise InputError(
            f"{table.place(int(misfit.argmax()))}: the cells do not line up with the header. "
            "Put quotes round a cell that holds the delimiter, and a mark such as NA in an empty one."
        )
    reasons.add(np.array([not site for site in ids]), "no site id")
    return reasons


def _decimal_of_table(table: Table, columns: list[int]) -> str | None:
    """One program wrote every column, so those that show the decimal mark speak for those that do not."""
    cells = [chunk for at in columns for chunk in table.columns[at].chunks]
    written = pa.chunked_array(cells, pa.string())
    return shown_decimal(written.filter(~is_among(written, table.typed)))


def _position_columns(table: Table, settings: SitesSettings, crs: Any) -> tuple[int, ...]:
    named = settings.columns
    pairs = (
        [("x", "y"), ("lon", "lat")] if crs is not None and crs.is_projected else [("lon", "lat"), ("x", "y")]
    )
    names = table.names if crs is None else [re.sub(r"(?i)[_ ]km$", "", name) for name in table.names]
    found: dict[str, list[int]] = {}
    for axis, name, roles in zip("xy", (named.x, named.y), zip(*pairs, strict=True), strict=True):
        given = [] if name is None else [table.named(name, axis)]
        found[axis] = [*given, *(at for role in roles for at in columns_for(names, role))]
    if found["x"] and found["y"]:
        return found["x"][0], found["y"][0]
    if found["x"] or found["y"] or settings.crs is not None:
        raise InputError(
            f"{table.label}: no pair of columns for the position among: {table.listing()}. "
            "Name them in sites.columns.x and sites.columns.y."
        )
    return ()


def _positions(
    table: Table,
    columns: tuple[int, ...],
    settings: SitesSettings,
    crs: Any,
    decimal: str | None,
    in_use: np.ndarray,
    notes: list[str],
) -> tuple[np.ndarray, np.ndarray]:
    if not columns:
        notes.append("no columns of positions")
        return np.full(len(table), np.nan), np.full(len(table), np.nan)
    axes = []
    for at, hemispheres in zip(columns, ("EW", "NS"), strict=True):
        numbers = table.numbers(at, _decimal_of_column(table, at, settings, decimal), settings.missing_values)
        values = np.where(in_use, numbers.values, np.nan)
        for row in np.flatnonzero(numbers.unreadable & in_use).tolist():
            values[row] = angle(table.columns[at][row].as_py(), hemispheres)
            if np.isnan(values[row]):
                raise InputError(
                    f"{table.place(row)}: {table.cell(row, at)} under '{table.names[at]}' is no coordinate. "
                    "Correct it, or leave it blank."
                )
        if re.search(r"\b(?:w|west|s|south)\b", table.names[at], re.IGNORECASE) and not (values < 0).any():
            values = -values
            notes.append(f"'{table.names[at]}' counts west or south, so its sign is changed")
        axes.append(values * unit_factor(table.names[at], crs))
    if settings.crs is None and any(
        name_key(table.names[at]).startswith(("utm", "easting")) for at in columns
    ):
        raise InputError(
            f"{table.label}: '{table.listing(columns)}' are projected coordinates. "
            "Set sites.crs to their system, such as EPSG:25833."
        )
    notes.append(
        f"positions from '{table.listing(columns)}', as {crs.name if crs else 'longitude and latitude'}"
    )
    if halves := np.count_nonzero(np.isnan(axes[0]) != np.isnan(axes[1])):
        notes.append(f"{halves} sites have only one coordinate, and so no position")
    if nowhere := np.count_nonzero((axes[0] == 0) & (axes[1] == 0)):
        notes.append(f"{nowhere} sites are placed at 0, 0; if that marks a gap, leave the cells blank")
    return to_lon_lat(axes[0], axes[1], crs, table.place)


def _decimal_of_column(table: Table, at: int, settings: SitesSettings, of_table: str | None) -> str | None:
    return settings.decimal or shown_decimal(table.columns[at]) or of_table


def _facts(table: Table, columns: list[int], settings: SitesSettings, decimal: str | None) -> dict[str, Any]:
    facts = {}
    counts = Counter(table.names[at] for at in columns)
    for at in columns:
        name, cells = table.names[at], table.columns[at]
        if not name or name.casefold() in ("lon", "lat"):
            continue
        if counts[name] > 1:
            raise InputError(
                f"{table.label}: {counts[name]} columns are called '{name}'. Rename all but one."
            )
        # ND is also North Dakota, so it marks a gap only among numbers.
        missing = is_among(cells, [*(MISSING_MARKS - {"nd", "none"}), *settings.missing_values])
        if holds_numbers(table, at):
            numbers = table.numbers(
                at, _decimal_of_column(table, at, settings, decimal), settings.missing_values
            )
            cells, missing = numbers.plain, numbers.missing
        own_name = f"source_{name}" if name.casefold() in OWN_COLUMNS else name
        facts[own_name] = np.where(missing, np.array(None), cells.to_numpy())
    return facts


def _set_aside_repeats(frame: pd.DataFrame, reasons: Reasons, table: Table) -> None:
    reasons.add(frame.drop(columns="line").duplicated().to_numpy(), "repeats another row")
    kept = frame[reasons.in_use]
    twice = kept[kept["site_id"].duplicated(keep=False)]
    if len(twice):
        site = twice["site_id"].iloc[0]
        first, second = twice.loc[twice["site_id"] == site, "line"].iloc[:2]
        raise InputError(
            f"{table.label}, lines {first} and {second}: site {site} has two rows that differ. Keep one, "
            f"or if another column tells the sites apart, name it in {table.section}.columns.site_id."
        )
