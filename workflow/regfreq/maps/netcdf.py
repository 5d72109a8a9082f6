"""grid.nc, by the CF conventions 1.8."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pandas as pd

from regfreq import __version__
from regfreq.maps.surface import BLANK, INDEX, OUTSIDE, QUANTILES
from regfreq.readers.grids.cells import Grid, Window

Block = tuple[Window, pd.DataFrame, Mapping[str, np.ndarray]]  # with its cells, and what `Surface.at` gives
_UDUNITS = {"kcfs": "1000 ft3/s", "Ml/d": "1000 m3/d"}
_LON = {"standard_name": "longitude", "long_name": "longitude", "units": "degrees_east"}
_LAT = {"standard_name": "latitude", "long_name": "latitude", "units": "degrees_north"}


@dataclass(frozen=True)
class Legend:
    """What the numbers are."""

    variable: str
    units: str
    periods: Sequence[float]
    minutes: Sequence[float]  # none in a study of one duration
    confidence: float
    notes: Sequence[str]


def write_netcdf(path: Path, grid: Grid, legend: Legend, blocks: Iterable[Block], cells: int) -> None:
    """`cells` is the size of the blocks, which become the file's chunks."""
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({
            "Conventions": "CF-1.8",
            "title": f"Recommended {legend.variable} by return period",
            "source": f"regfreq {__version__}",
            "comment": "\n".join(legend.notes),
        })  # fmt: skip
        across = _define_places(file, grid, cells)
        _define_values(file, grid, legend, across, cells)
        for window, places, values in blocks:
            where = window[-len(across) :]
            shape = [span.stop - span.start for span in where]
            for name, column in {"x": "_x", "y": "_y", "lon": "lon", "lat": "lat"}.items():
                if name in file.variables and name not in across:
                    file[name][where] = places[column].to_numpy().reshape(shape)
            for name, found in values.items():
                with np.errstate(over="ignore"):
                    stored = found.astype(file[name].dtype).reshape(*file[name].shape[: -len(shape)], *shape)
                file[name][(..., *where)] = stored


def _define_places(file: Any, grid: Grid, cells: int) -> tuple[str, ...]:
    """Gives the dimensions of the places."""
    crs = grid.crs
    in_degrees = bool(crs and crs.is_geographic and not crs.is_derived)
    described = {"lon": _LON, "lat": _LAT} if grid.is_placed else {}
    if not in_degrees:
        stated = {axis["axis"].lower(): axis for axis in crs.cs_to_cf()} if crs else {}
        plain = {"long_name": "as in the input", "standard_name": "projection_{}_coordinate"}
        for axis in "xy":
            described[axis] = stated.get(axis) or {key: text.format(axis) for key, text in plain.items()}
    if crs:
        with warnings.catch_warnings(action="ignore"):  # what CF has no name for is still in crs_wkt
            file.createVariable("crs", "i1").setncatts(crs.to_cf())
    y, x = ("lat", "lon") if in_degrees else ("y", "x")
    across: tuple[str, ...] = ("point",) if grid.is_scattered else (y, x) if grid.axes else ("row", "column")
    for name, size in zip(across, grid.shape[-len(across) :], strict=True):
        file.createDimension(name, size)
    for name, values in zip((x, y), grid.axes or (), strict=False):
        _coordinate(file, name, values, described.pop(name) | {"axis": "X" if name == x else "Y"})
    for name, attributes in described.items():
        own = {key: text for key, text in attributes.items() if key != "axis"}
        _chunked(file, name, "f8", (), across, grid.block_shape(cells)).setncatts(own)
    return across


def _define_values(file: Any, grid: Grid, legend: Legend, across: tuple[str, ...], cells: int) -> None:
    by_duration = ("duration",) if legend.minutes else ()
    if by_duration:
        _coordinate(file, "duration", legend.minutes, {"long_name": "duration", "units": "min"})
    _coordinate(file, "return_period", legend.periods, {"long_name": "return period", "units": "year"})
    beside = " ".join(name for name in ("lon", "lat", "x", "y") if name in set(file.variables) - set(across))
    shared = {"grid_mapping": "crs" if grid.crs else "", "coordinates": beside}

    def define(name: str, kind: str, dims: tuple[str, ...], **attributes: Any) -> None:
        variable = _chunked(file, name, kind, dims, across, grid.block_shape(cells))
        variable.setncatts({key: value for key, value in (attributes | shared).items() if len(value)})

    units = _UDUNITS.get(legend.units, legend.units)
    for names, dims, meaning in [
        (QUANTILES, (*by_duration, "return_period"), f"recommended {legend.variable}"),
        (INDEX, by_duration, f"mean annual maximum {legend.variable}"),
    ]:
        others = " ".join([*names[1:], OUTSIDE])
        define(names[0], "f4", dims, long_name=meaning, units=units, ancillary_variables=others)
        for name, side in zip(names[1:], ("lower", "upper"), strict=True):
            bound = f"{side} end of the {100 * legend.confidence:g}% bounds of the {meaning}"
            define(name, "f4", dims, long_name=bound, units=units)
    flags = {
        "flag_values": np.array([0, 1], np.int8),
        "flag_meanings": "within_gauged_range outside_gauged_range",
    }
    define(OUTSIDE, "i1", by_duration, long_name="a feature lies beyond those of all gauges", **flags)


def _coordinate(file: Any, name: str, values: Any, attributes: Mapping[str, str]) -> None:
    if name not in file.dimensions:
        file.createDimension(name, len(values))
    variable = file.createVariable(name, "f8", (name,))
    variable.setncatts(attributes)
    variable[:] = values


def _chunked(
    file: Any, name: str, kind: str, dims: tuple[str, ...], across: tuple[str, ...], block: tuple[int, int]
) -> Any:
    return file.createVariable(
        name,
        kind,
        (*dims, *across),
        compression="zlib",
        complevel=1,
        chunksizes=[*[1] * len(dims), *block[-len(across) :]],
        fill_value=BLANK if kind == "i1" else np.nan,
        chunk_cache=1 << 20,
    )
