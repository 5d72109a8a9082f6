"""Matches the grid to the gauges, and refuses what cannot be mapped. Nothing is fitted yet."""

import logging
import re
from collections.abc import Mapping, Sequence
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from regfreq.config.durations import duration_label
from regfreq.config.schema import Config, distribution_of
from regfreq.errors import InputError
from regfreq.estimators.evidence import Evidence
from regfreq.estimators.ungauged.regression import require_enough_gauges
from regfreq.maps.gauges import require_cells_near, values_at
from regfreq.maps.surface import Surface, gauged_features
from regfreq.readers.grids import read_grid
from regfreq.readers.grids.cells import Grid, find, listed
from regfreq.regions.features import POSITION, site_features
from regfreq.storage import layout
from regfreq.study import site_space
from regfreq.study.durations import Duration
from regfreq.study.plan import Context, Products, declared, mapping
from regfreq.study.steps.estimate import evidence_of

if TYPE_CHECKING:
    from regfreq.maps.writing import Maps


def grid(config: Config, context: Context, **tables: Any) -> Products:
    maps = _maps(config, context, tables)
    logging.getLogger(__name__).info("\n".join(maps.legend.notes))
    return {layout.GRID: maps}


def describe_grid(config: Config, work: dict[str, Any]) -> list[str]:
    first, *others = _maps(declared(config, mapping().settings), Context(), work).legend.notes
    return [f"Grid: {first}", *(f"  {note}" for note in others)]


def _maps(config: Any, context: Context, tables: dict[str, Any]) -> "Maps":
    settings, facts, pair = config.grid, tables["facts"], tables["account"]["position_columns"]
    cells = read_grid(settings.path, settings, config.sites.crs)
    # Only now are their libraries known to be there.
    from regfreq.maps.netcdf import Legend
    from regfreq.maps.writing import Maps

    names = settings.features or config.ungauged.features or site_space.feature_names(config.regions, facts)
    if not (names and site_space.has_site_table(facts)):
        raise InputError("grid.path needs features of the gauges too: give sites.path and grid.features.")
    notes = [_layout(cells), f"Features: {', '.join(names)}."]
    columns = _columns(cells, names, facts, pair, settings.columns, notes)
    require_cells_near(facts, cells, columns)
    if absent := {key: name for key, name in columns.items() if key.lower() not in map(str.lower, facts)}:
        _require_positions(cells, facts, f"reading {', '.join(absent)} off the grid at the gauges")
        found = values_at(facts, cells, absent)
        facts = facts.join(found)
        notes.append(
            f"The site table has no {', '.join(absent)}, so each gauge takes that of its nearest cell. "
            f"{found.isna().any(axis=1).sum():,} of {len(found):,} gauges lie off the grid, and are left out."
        )
    config = copy(config)
    config.ungauged = config.ungauged.model_copy(update={"features": names})
    evidence = _with_enough_gauges(evidence_of(config, context, tables | {"facts": facts}), notes)
    surface = Surface(evidence, _family(config, evidence, notes))
    notes += ["These are simulated data."] * config.simulated
    units = tables["account"]["units"] or ""
    legend = Legend(config.variable, units, config.return_periods, surface.minutes, config.confidence, notes)
    return Maps(
        cells, columns, partial(site_features, features=names, position_columns=pair), surface, legend
    )


def _layout(cells: Grid) -> str:
    rows, columns = cells.shape
    size = f"{cells.size:,} points" if cells.is_scattered else f"{columns:,} by {rows:,} cells"
    system = f"in {cells.crs.name}" if cells.crs else "in no known coordinate system (set grid.crs)"
    return f"{size}, {system}" + ("." if cells.is_regular else "; not regular, so there are no GeoTIFFs.")


def _columns(
    cells: Grid,
    features: Sequence[str],
    facts: pd.DataFrame,
    pair: Sequence[str],
    renamed: Mapping[str, str],
    notes: list[str],
) -> dict[str, str]:
    """For each column that the features use, other than the position, the grid's name for it."""
    inner = {
        name: name if name in facts else re.sub(r"^\w+\(\s*(.+?)\s*\)$", r"\1", name) for name in features
    }
    evaluated = site_features(pd.DataFrame(columns=[*{"lon", "lat", *inner.values()}]), features, pair).names
    used = list(dict.fromkeys(inner.get(name, "lon") for name in evaluated))
    needed = [name for name in used if name.lower() not in ("lon", "lat")]
    if POSITION in evaluated or needed != used:
        _require_positions(cells, facts, "position as a feature")
    if unknown := [key for key in renamed if key not in (*needed, "x", "y")]:
        raise InputError(f"grid.columns: '{unknown[0]}' is none of {', '.join(['x', 'y', *needed])}.")
    if len(needed) == 1 and list(cells.names) == ["band1"] and not renamed:
        notes.append(f"The one band has no name, and is taken to be {needed[0]}.")
        return {needed[0]: "band1"}
    found = {name: find(cells.names, renamed.get(name, name)) for name in needed}
    if lacking := [name for name in needed if found[name] is None]:
        rest = [name for name in features if inner[name] not in lacking] or ["lon", "lat"]
        raise InputError(
            f"{cells.label}: the map needs '{renamed.get(lacking[0], lacking[0])}', and the grid has only: "
            f"{listed(cells.names)}. Add it, name it by grid.columns: {{{lacking[0]}: NAME}}, "
            f"or map without it by grid.features: [{', '.join(rest)}]. Any column of the grid may join them."
        )
    return {key: name for key, name in found.items() if name}


def _require_positions(cells: Grid, facts: pd.DataFrame, purpose: str) -> None:
    if facts["lon"].isna().all():
        raise InputError(
            f"grid.features: {purpose} needs the gauges' positions, and the site table has none. "
            "Set sites.crs, sites.columns.x and sites.columns.y."
        )
    if not cells.is_placed:
        raise InputError(
            f"{cells.label}: {purpose} needs the grid's coordinate system. Set grid.crs, such as EPSG:25833."
        )


def _with_enough_gauges(evidence: dict[Duration, Evidence], notes: list[str]) -> dict[Duration, Evidence]:
    """A duration with too few drops out, unless all do."""
    kept, refusals = {}, []
    for minutes, own in evidence.items():
        try:
            require_enough_gauges(gauged_features(own))
            kept[minutes] = own
        except InputError as refusal:
            refusals.append(str(refusal).replace("ungauged.features", "grid.features"))
    if not kept:
        raise InputError(refusals[0])
    if left := [duration_label(minutes) for minutes in evidence if minutes and minutes not in kept]:
        notes.append(f"Too few gauges have all the features to map {', '.join(left)}.")
    return kept


def _family(config: Config, evidence: dict[Duration, Evidence], notes: list[str]) -> str:
    chosen = {distribution_of(config, region) for own in evidence.values() for region in own.sites["region"]}
    if len(chosen) == 1:
        return chosen.pop()
    notes.append(
        f"The regions' families differ, which would put steps in the map, so it takes the default: "
        f"{distribution_of(config, '')}."
    )
    return distribution_of(config, "")
