"""Polygons and outlines from any vector file that GeoPandas reads."""

from pathlib import Path

import geopandas

from regfreq.errors import InputError
from regfreq.regions.features import column_of


def read_layer(path: Path) -> geopandas.GeoDataFrame:
    if not path.exists():
        raise InputError(f"{path}: no such file. Paths in a configuration are relative to its folder.")
    try:
        layer = geopandas.read_file(path)
    except (RuntimeError, ValueError) as error:
        raise InputError(f"{path}: not a vector file that GeoPandas reads: {error}") from None
    if not isinstance(layer, geopandas.GeoDataFrame) or layer.crs is None:
        raise InputError(
            f"{path}: it has no shapes, or does not state their coordinate system. Save it with one."
        )
    return layer[layer.geometry.notna() & ~layer.geometry.is_empty]


def read_polygons(path: Path, column: str | None) -> geopandas.GeoSeries:
    """Indexed by the regions' names: those in `column`, or else P1, P2 and so on."""
    layer = read_layer(path)
    if layer.empty or not layer.geom_type.str.contains("Polygon").all():
        raise InputError(f"{path}: regions.polygons needs a layer of polygons alone.")
    if column is None:
        return layer.geometry.set_axis([f"P{number + 1}" for number in range(len(layer))])
    names = column_of(layer.assign(file=str(path)), column)
    if names.isna().any():
        raise InputError(f"{path}: a polygon has no '{column}'. Name every region.")
    return layer.geometry.set_axis(names.astype(str))
