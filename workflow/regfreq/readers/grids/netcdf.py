"""A grid in NetCDF: on two axes, with a longitude and latitude for each cell, or as a list of points."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pyproj import CRS
from pyproj.exceptions import CRSError

from regfreq.config.grid import GridSettings
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.files.frames import frame_table
from regfreq.readers.grids import points
from regfreq.readers.grids.cells import Grid, Reader, System, Window, listed, named_pair, pair_among
from regfreq.readers.sites.positions import unit_factor

_LON_LAT = [("standard_name", "longitude", "latitude"), ("units", "degrees_east", "degrees_north")]
_X_Y = [
    ("standard_name", "projection_x_coordinate", "projection_y_coordinate"),
    ("standard_name", "grid_longitude", "grid_latitude"),
    ("axis", "X", "Y"),
]


def read(path: Path, settings: GridSettings, system: System) -> Grid:
    with _dataset(path) as dataset:
        names = [str(name) for name, one in dataset.variables.items() if one.ndim and one.dtype.kind in "fiu"]
        lon_lat = _marked(dataset, names, _LON_LAT) or pair_among(names, ("lon", "lat"))
        pair = named_pair(names, settings.columns, path.name) or _marked(dataset, names, _X_Y)
        pair = pair or pair_among(names, ("x", "y")) or lon_lat
        if pair is None:
            raise InputError(
                f"{path.name}: no pair of variables for the position among: {listed(names)}. "
                "Name them in grid.columns.x and grid.columns.y."
            )
        x, y = (dataset[name] for name in pair)
        dims, own = tuple(dict.fromkeys([*y.dims, *x.dims])), None if system.stated else _crs(dataset, path)
        if len(dims) == 1:
            return _points(dataset, pair, settings, System(system.stated or own, system.of_sites), path.name)
        if len(dims) > 2:
            raise InputError(f"{path.name}: {' and '.join(pair)} have {len(dims)} dimensions. Keep two.")
        units = f"{pair[0]} {x.attrs.get('units', '')}"
        if pair == lon_lat:
            crs, lon_lat = own if own and own.is_geographic and x.ndim == 1 else system.geographic, None
        elif lon_lat and not (system.stated or own):
            crs = None
        else:
            crs = system.crs(x.to_numpy(), y.to_numpy(), own, units)
        factor, shape = unit_factor(units, crs), (dataset.sizes[dims[0]], dataset.sizes[dims[1]])
        axes = [one.to_numpy().astype(float) * factor for one in (x, y) if one.ndim == 1]

    @contextmanager
    def opened() -> Iterator[Reader]:
        with _dataset(path) as dataset:

            def variable(name: str, window: Window) -> np.ndarray:
                found = dataset.variables[name]
                found = found.isel({dim: 0 for dim, size in found.sizes.items() if size == 1})
                if others := [str(dim) for dim in found.dims if dim not in dims]:
                    raise InputError(
                        f"{path.name}: '{name}' also varies with {others[0]}, and a feature has one value "
                        "in each cell. Save its mean, or one layer."
                    )
                part = found.isel(dict(zip(dims, window, strict=True)), missing_dims="ignore").load()
                sizes = {dim: span.stop - span.start for dim, span in zip(dims, window, strict=True)}
                return part.set_dims(sizes).to_numpy()

            yield variable

    return Grid(
        path.name,
        shape,
        names,
        opened,
        crs,
        axes=(axes[0], axes[1]) if len(axes) == 2 else None,
        located=lambda read, window: (read(pair[0], window) * factor, read(pair[1], window) * factor),
        lon_lat=lon_lat,
        gap_marks=settings.missing_values,
    )


def _marked(dataset: Any, names: list[str], marks: list[tuple[str, str, str]]) -> tuple[str, str] | None:
    """The first two variables that an attribute of the CF conventions marks as a pair."""
    names = [name for name in names if not name.endswith(("_bnds", "_bounds", "_vertices"))]
    for attribute, *values in marks:
        x, y = ([name for name in names if dataset[name].attrs.get(attribute) == value] for value in values)
        if x and y:
            return x[0], y[0]
    return None


def _crs(dataset: Any, path: Path) -> CRS | None:
    for variable in dataset.variables.values():
        if {"grid_mapping_name", "crs_wkt", "spatial_ref"} & set(variable.attrs):
            try:
                return CRS.from_cf(variable.attrs)
            except (CRSError, KeyError):
                raise InputError(f"{path.name}: its grid mapping cannot be read. Set grid.crs.") from None
    return None


def _points(dataset: Any, pair: tuple[str, str], settings: GridSettings, system: System, label: str) -> Grid:
    along = dataset[pair[0]]
    limits.refuse_above(points.MOST_POINTS, along.size, "points", label, "Save it on two axes.")
    own = [name for name, one in dataset.variables.items() if one.dims == along.dims and name not in one.dims]
    frame = dataset.reset_coords()[own].to_dataframe().reset_index(drop=True)
    if along.attrs.get("units") == "km" and "km" not in pair[0].lower():
        frame[list(pair)] *= unit_factor("km", system.stated or system.of_sites)
    named = settings.model_copy(update={"columns": dict(zip("xy", pair, strict=True))})
    return points.of_table(frame_table(frame, label, "grid"), named, system)


@contextmanager
def _dataset(path: Path) -> Iterator[Any]:
    damaged = InputError(
        f"{path.name}: cannot be read as NetCDF, so it is damaged or cut short. Get it again."
    )
    try:
        with xr.open_dataset(path, engine="netcdf4", decode_times=False, cache=False) as dataset:
            # The library reads the lost end of a classic file as zeros.
            variables = dataset.variables.values()
            stored = sum(one.size * np.dtype(one.encoding.get("dtype", "S1")).itemsize for one in variables)
            with path.open("rb") as file:
                if file.read(3) == b"CDF" and stored > path.stat().st_size:
                    raise damaged
            yield dataset
    except (OSError, RuntimeError):
        raise damaged from None
