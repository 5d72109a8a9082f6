"""Sites in a GeoPackage, shapefile, GeoJSON or other vector file. Features are numbered in place of lines."""

import warnings
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.inputs import SitesSettings
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.cells.text import column_of
from regfreq.readers.files.input_file import InputFile
from regfreq.readers.sites.positions import coordinate_system, to_lon_lat
from regfreq.readers.sites.rows import SiteRows, read_site_rows
from regfreq.readers.tables.table import Table
from regfreq.readers.tables.workbook import cell_text

# GeoPackage, shapefile, FlatGeobuf, GeoJSON, and GML or KML.
_STARTS = (b"SQLite format 3", b"\x00\x00\x27\x0a", b"fgb\x03", b"{", b"<?xml", b"<kml")
_OTHER_SUFFIXES = (".dbf", ".mif")


def is_vector(file: InputFile) -> bool:
    if file.start.startswith(b"PK"):
        try:
            with file.on_disk() as path, zipfile.ZipFile(path) as archive:
                return any(name.lower().endswith((".shp", ".kml")) for name in archive.namelist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            return False  # the reader of workbooks or archives says what is wrong
    if file.start.startswith(b"PAR1"):
        with file.on_disk() as path:
            return _is_geoparquet(path)
    has_mark = file.start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(_STARTS)
    return has_mark or file.unpacked_name.suffix.lower() in _OTHER_SUFFIXES


def _is_geoparquet(path: Path) -> bool:
    import pyarrow.parquet as pq

    try:
        return b"geo" in (pq.read_schema(path).metadata or {})
    except (ValueError, OSError):
        return False  # the reader of Parquet says what is wrong


def read_vector(path: Path, settings: SitesSettings) -> SiteRows:
    features = _features(path, settings)
    if features.empty:
        raise InputError(f"{path.name}: the layer has no features. Check the file, or set sites.layer.")
    shapes = getattr(features, "active_geometry_name", None)
    columns = {
        name: column_of(
            [cell_text(None if pd.isna(cell) is True else cell) for cell in features[name].tolist()]
        )
        for name in features.columns
        if name != shapes
    }
    table = Table.of(path.name, "sites", columns, np.arange(1, len(features) + 1))
    if shapes is None or settings.columns.x is not None or features.geometry.isna().all():
        return read_site_rows(table, settings)
    crs, notes = features.crs, []
    if settings.crs is not None:
        if crs is not None:
            notes.append(f"sites.crs ({settings.crs}) is used in place of the file's own ({crs.name})")
        crs = coordinate_system(settings.crs)
    notes.append(f"positions from the geometry, as {crs.name if crs else 'longitude and latitude'}")
    if not features.geom_type.dropna().eq("Point").all():
        notes.append("a feature that is not a point is placed at its centroid")
    x, y = _centres(features)
    return read_site_rows(replace(table, notes=notes), settings, to_lon_lat(x, y, crs, table.place))


def positions_of(features: Any, label: str) -> Any:
    x, y = _centres(features)
    return to_lon_lat(x, y, features.crs, lambda row: f"{label}, row {row + 1}")


def _centres(features: Any) -> np.ndarray:
    import shapely

    return shapely.bounds(shapely.centroid(np.asarray(features.geometry)))[:, :2].T


def _features(path: Path, settings: SitesSettings) -> Any:
    import geopandas

    try:
        with path.open("rb") as file:
            if file.read(4) == b"PAR1":
                return geopandas.read_parquet(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the driver's remarks on a damaged file add nothing to the error
            layer = _layer(geopandas.list_layers(path), settings.layer, path.name)
            options = {"encoding": settings.encoding} if settings.encoding else {}
            return geopandas.read_file(path, layer=layer, rows=limits.SITES + 1, **options)
    except InputError:
        raise
    except Exception as error:  # each driver has errors of its own
        cause = str(error).replace(str(path), path.name)[:200]
        raise InputError(
            f"{path.name}: cannot be read as a vector file ({cause}). A shapefile needs its .shx, "
            ".dbf and .prj beside it; otherwise export the layer again."
        ) from None


def _layer(layers: pd.DataFrame, chosen: str | None, label: str) -> str:
    names = layers["name"].tolist()
    with_shapes = layers.loc[layers["geometry_type"].notna(), "name"].tolist() or names
    if chosen in names or (chosen is None and len(with_shapes) == 1):
        return chosen or with_shapes[0]
    problem = "it has several layers" if chosen is None else f"it has no layer '{chosen}'"
    raise InputError(f"{label}: {problem}. Set sites.layer to one of: {', '.join(names)}.")
