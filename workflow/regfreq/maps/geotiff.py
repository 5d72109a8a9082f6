"""The GeoTIFFs of a regular grid, copied from its grid.nc: a file for each quantity and duration."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import rasterio
from rasterio.transform import Affine
from rasterio.windows import Window

from regfreq.config.durations import duration_label
from regfreq.maps.netcdf import Legend
from regfreq.maps.surface import INDEX, OUTSIDE, QUANTILES
from regfreq.readers.grids.cells import Grid
from regfreq.readers.grids.geotiff import GDAL_OPTIONS
from regfreq.storage.files import atomic

Band = tuple[str, Any, tuple[int, ...]]  # its description, a variable, and the layer of that


def write_geotiffs(source: Path, folder: Path, grid: Grid, legend: Legend) -> None:
    with netCDF4.Dataset(source) as file, rasterio.Env(**GDAL_OPTIONS):
        file.set_auto_mask(False)
        for stem, bands in _files(file, legend):
            with atomic(folder / f"{stem}.tif") as partial:
                _write(partial, grid, bands, file.comment)
            with suppress(FileNotFoundError):  # where GDAL puts a system that a GeoTIFF cannot hold
                Path(f"{partial}.aux.xml").replace(folder / f"{stem}.tif.aux.xml")


def _files(file: Any, legend: Legend) -> Iterator[tuple[str, list[Band]]]:
    layers: dict[str, tuple[int, ...]] = {
        f"_{duration_label(minutes)}": (at,) for at, minutes in enumerate(legend.minutes)
    }
    for ending, layer in (layers or {"": ()}).items():
        for name in QUANTILES:
            periods = enumerate(legend.periods)
            yield name + ending, [(f"{years:.10g}-year", file[name], (*layer, at)) for at, years in periods]
        for names in (INDEX, [OUTSIDE]):
            yield names[0] + ending, [(name, file[name], layer) for name in names]


def _write(path: Path, grid: Grid, bands: Sequence[Band], comment: str) -> None:
    assert grid.axes
    (x, y), (height, width), first = grid.axes, grid.shape, bands[0][1]
    dx, dy, south_first = (x[-1] - x[0]) / (width - 1), np.ptp(y) / (height - 1), y[0] < y[-1]
    profile = {
        "driver": "GTiff",
        "height": height,
        "width": width,
        "count": len(bands),
        "dtype": "float32" if first.dtype.kind == "f" else "int16",  # older GDALs have no signed byte
        "nodata": float(first._FillValue),
        "crs": grid.crs and rasterio.CRS.from_wkt(grid.crs.to_wkt()),
        "transform": Affine(dx, 0, x[0] - dx / 2, 0, -dy, y.max() + dy / 2),
        "interleave": "band",
        "compress": "deflate",
        "zlevel": 1,
        "bigtiff": "if_safer",
    }
    rows = first.chunking()[-2]
    with rasterio.open(path, "w", blockysize=1, **profile) as tiff:
        tiff.update_tags(long_name=first.long_name, comment=comment)
        tiff.descriptions = [description for description, _, _ in bands]
        tiff.units = [getattr(first, "units", "")] * len(bands)
        for band, (_, variable, layer) in enumerate(bands, 1):
            variable.set_var_chunk_cache(1 << 20)
            for top in range(0, height, rows):
                values = variable[(*layer, slice(top, top + rows))].astype(profile["dtype"])
                window = Window(0, height - top - len(values) if south_first else top, width, len(values))
                tiff.write(values[::-1] if south_first else values, band, window=window)
