"""A GeoTIFF, whose bands are named by their descriptions."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from rasterio import windows
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from regfreq.config.grid import GridSettings
from regfreq.errors import InputError
from regfreq.readers.grids.cells import Grid, Pair, Reader, System, Window

# Files beside it are not read, since only this one's checksum decides a rerun.
GDAL_OPTIONS = {"GDAL_CACHEMAX": 64_000_000, "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR"}


def read(path: Path, settings: GridSettings, system: System) -> Grid:
    with _dataset(path) as dataset:
        names = [name or f"band{band}" for band, name in enumerate(dataset.descriptions, 1)]
        transform, (height, width) = dataset.transform, dataset.shape
        own = CRS.from_wkt(dataset.crs.to_wkt(version="WKT2_2019")) if dataset.crs else None
    if transform.is_identity:
        raise InputError(f"{path.name}: the file does not say where it lies. Export it as a GeoTIFF.")
    if len(set(names)) < len(names):
        raise InputError(f"{path.name}: several bands have the same description. Rename all but one.")

    @contextmanager
    def opened() -> Iterator[Reader]:
        with _dataset(path) as dataset:

            def band(name: str, window: Window) -> np.ndarray:
                at = names.index(name)
                values = dataset.read(at + 1, window=windows.Window.from_slices(*window), masked=True)
                return values.astype(float).filled(np.nan) * dataset.scales[at] + dataset.offsets[at]

            yield band

    def centres(columns: np.ndarray, rows: np.ndarray) -> Pair:
        a, b, c, d, e, f = transform[:6]
        return a * (columns + 0.5) + b * (rows + 0.5) + c, d * (columns + 0.5) + e * (rows + 0.5) + f

    axes = centres(np.arange(width), np.zeros(1))[0], centres(np.zeros(1), np.arange(height))[1]
    return Grid(
        path.name,
        (height, width),
        names,
        opened,
        system.crs(*axes, own),
        axes=None if transform.b or transform.d else axes,
        located=lambda _, window: centres(*np.mgrid[window][::-1]),
        gap_marks=settings.missing_values,
    )


@contextmanager
def _dataset(path: Path) -> Iterator[Any]:
    try:
        with rasterio.Env(**GDAL_OPTIONS), warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            dataset = rasterio.open(path, driver="GTiff")
        with dataset:
            yield dataset
    except RasterioError:
        raise InputError(
            f"{path.name}: cannot be read as a GeoTIFF, so it is damaged or cut short. Export it again."
        ) from None
