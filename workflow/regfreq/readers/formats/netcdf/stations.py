"""Which station each value of a NetCDF file belongs to, and what the file says of its stations."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.errors import InputError
from regfreq.readers.cells.text import tidy_id
from regfreq.readers.formats.netcdf.variables import attribute, is_numeric, spread, texts
from regfreq.readers.sites.frame import OWN_COLUMNS, site_frame
from regfreq.readers.tables.headers import role_of

_AXES = {"lon": ("longitude", "east"), "lat": ("latitude", "north")}


def station_of_values(dataset: Any, variable: Any, time: Any, label: str) -> tuple[str | None, np.ndarray]:
    """The dimension of stations, if there is one, and each value's place on it: -1 in unused space."""
    for one in dataset.variables.values():
        if one.ndim == 1 and (attribute(one, "sample_dimension"),) == variable.dimensions:
            counts = np.ma.filled(one[:], 0).astype(np.int64)
            if (counts < 0).any() or counts.sum() > variable.size or variable[counts.sum() :].count():
                raise InputError(f"{label}: the counts in '{one.name}' do not fit the values. Save it again.")
            station = np.repeat(np.arange(len(counts)), counts)
            return one.dimensions[0], np.pad(station, (0, variable.size - len(station)), constant_values=-1)
        indexed = attribute(one, "instance_dimension")
        if indexed in dataset.dimensions and one.dimensions == variable.dimensions:
            station = np.ma.filled(one[:].astype(np.int64), -1)
            if station.max() >= len(dataset.dimensions[indexed]):
                raise InputError(f"{label}: '{one.name}' points past the last station. It must count from 0.")
            return indexed, station
    steps = time.dimensions[-1]
    if time.ndim == 2 and _id_variable(dataset, steps) is not None:
        steps = time.dimensions[0]
    others = [name for name in variable.dimensions if name != steps]
    several = [name for name in others if len(dataset.dimensions[name]) > 1]
    if len(several) > 1:
        raise InputError(
            f"{label}: '{variable.name}' varies along {' and '.join(several)} as well as in time, so it is "
            "no series at stations. Save the series of the places to study, along one dimension."
        )
    dimension = next(
        iter(several or [name for name in others if _id_variable(dataset, name) is not None]), None
    )
    if dimension is None:
        return None, np.zeros(variable.size, np.int32)
    along = dataset.dimensions[dimension]
    return dimension, spread(np.arange(len(along), dtype=np.int32), (dimension,), variable)


def station_ids(
    dataset: Any, dimension: str | None, named: str | list[str] | None, label: str
) -> list[str] | None:
    """None if the file holds one station and does not name it."""
    own = _of_stations(dataset, dimension)
    if named is not None:
        names = [named] if isinstance(named, str) else named
    else:
        names = [] if (found := _id_variable(dataset, dimension)) is None else [found]
    if not names and dimension is None:
        return None
    if not names or not set(names) <= set(own):
        raise InputError(
            f"{label}: no variable of station ids{f' called {named}' if named else ''} among: "
            f"{', '.join(own) or 'none'}. Name it in records.columns.site_id, or add one. "
            f"If '{dimension}' is not a list of stations, save one of its entries alone."
        )
    ids = [tidy_id(".".join(parts)) for parts in zip(*(_cells(own[name]) for name in names), strict=True)]
    if len(twice := [site for site in pd.Index(ids)[pd.Index(ids).duplicated()] if site]):
        raise InputError(
            f"{label}: several stations are called {twice[0]}. Name the variable that tells them apart "
            "in records.columns.site_id."
        )
    return ids


def station_facts(dataset: Any, dimension: str | None, ids: list[str], label: str) -> pd.DataFrame:
    lon, lat = np.full((2, len(ids)), np.nan)
    names, facts = [""] * len(ids), {}
    for name, one in _of_stations(dataset, dimension).items():
        axis = _axis(one)
        if axis is not None:
            degrees = np.array([float(cell or "nan") for cell in _cells(one)])
            lon, lat = (
                (np.where(degrees > 180, degrees - 360, degrees), lat) if axis == "lon" else (lon, degrees)
            )
        elif role_of(name)[0] == "name":
            names = _cells(one)
        elif dimension and name not in OWN_COLUMNS and not attribute(one, "sample_dimension"):
            facts[name] = [cell or None for cell in _cells(one)]
    frame = site_frame(ids, names, lon, lat, label, np.arange(1, len(ids) + 1), facts)
    return frame[frame["site_id"] != ""]


def _of_stations(dataset: Any, dimension: str | None) -> dict[str, Any]:
    """The variables with one number or text for each station. Characters take a dimension of their own."""
    wanted = () if dimension is None else (dimension,)
    return {
        name: one
        for name, one in dataset.variables.items()
        if (one.dimensions[:-1] if one.dtype == "S1" else one.dimensions) == wanted
        and (is_numeric(one) or one.dtype in ("S1", str))
    }


def _id_variable(dataset: Any, dimension: str | None) -> str | None:
    """A bare dimension of numbers may be members of an ensemble or durations, so it must be named as ids."""
    ranked = []
    for name, one in _of_stations(dataset, dimension).items():
        role, rank = role_of(name)
        if attribute(one, "cf_role") == "timeseries_id":
            return name
        if role == "site_id" or name.lower() in ("feature_id", "basin", "stations"):
            ranked.append((0, rank, name))
        elif role == "name":
            ranked.append((1, rank, name))
    return min(ranked)[2] if ranked else None


def _axis(variable: Any) -> str | None:
    for axis, (standard_name, direction) in _AXES.items():
        units = attribute(variable, "units").lower()
        is_marked = attribute(variable, "standard_name") == standard_name or units.endswith(f"_{direction}")
        if is_numeric(variable) and (is_marked or role_of(variable.name)[0] == axis):
            return axis
    return None


def _cells(variable: Any) -> list[str]:
    if is_numeric(variable):
        numbers = np.ma.masked_invalid(np.ma.atleast_1d(variable[...]))
        is_whole = numbers.dtype.kind == "f" and not (numbers % 1).any() and not (abs(numbers) > 2**53).any()
        return texts(
            np.ma.array(numbers.filled(0), np.int64, mask=numbers.mask) if is_whole else numbers
        ).to_pylist()
    if variable.dtype is str:
        return [str(cell).strip() for cell in np.ravel(variable[...])]
    variable.set_auto_chartostring(False)
    rows = np.atleast_2d(np.ma.filled(variable[...], b""))
    return [row.tobytes().partition(b"\0")[0].decode(errors="replace").strip() for row in rows]
