"""The places that a map is made for: a table of points, a GeoTIFF or NetCDF."""

from importlib.util import find_spec
from pathlib import Path

from regfreq.config.grid import GridSettings
from regfreq.config.paths import frame_at
from regfreq.errors import InputError, RegfreqError
from regfreq.readers import limits
from regfreq.readers.grids.cells import Grid, System

MOST_CELLS = 100_000_000
_LIBRARIES = ("netCDF4", "rasterio", "xarray")
_TIFF, _NETCDF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")


def read_grid(path: Path, settings: GridSettings, sites_crs: str | None = None) -> Grid:
    if absent := [name for name in _LIBRARIES if find_spec(name) is None]:
        raise RegfreqError(
            f"grid.path: maps need {', '.join(absent)}. Install with pip, "
            'or in a clone of regfreq run: pip install ".[grid]"'
        )
    from regfreq.readers.grids import geotiff, netcdf, points

    start = _start(path)
    reader = geotiff if start in _TIFF else netcdf if start in _NETCDF else points
    grid = reader.read(path, settings, System.of(settings.crs, sites_crs))
    limits.refuse_above(MOST_CELLS, grid.size, "cells", grid.label, "Cut the grid up, or coarsen it.")
    return grid


def _start(path: Path) -> bytes:
    if frame_at(path) is not None:
        return b""
    try:
        with path.open("rb") as file:
            return file.read(4)
    except OSError as error:
        raise InputError(
            f"grid.path: {path} cannot be opened ({error.strerror}). "
            "Name one file; paths in a configuration are relative to its folder."
        ) from None
