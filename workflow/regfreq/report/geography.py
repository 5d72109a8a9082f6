"""The part of the world that a map shows, and the user's outline cut to it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from regfreq.report.view import View

if TYPE_CHECKING:
    import geopandas

NO_MAP = "There is no map, because no site has a position. Give a site table with coordinates in sites.path."

_MARGIN = 0.06
_LEAST_MARGIN = 0.05  # degrees
_DETAIL = 3000  # steps across the map that an outline keeps
_MOST_VERTICES = 150_000


@dataclass(frozen=True)
class Extent:
    """In degrees. `east` is over 180 where the sites lie on both sides of the antimeridian."""

    west: float
    east: float
    south: float
    north: float

    @property
    def aspect(self) -> float:
        """A degree of latitude over one of longitude, in the middle of the map."""
        return 1 / max(float(np.cos(np.radians((self.south + self.north) / 2))), 0.05)

    def unwrapped(self, lon: pd.Series) -> np.ndarray:
        """Longitudes within half a turn of the middle of the map."""
        degrees = lon.to_numpy(float)
        return degrees + 360 * np.round(((self.west + self.east) / 2 - degrees) / 360)


def extent_of(results: View) -> Extent | None:
    """Around the gauges and the ungauged sites; None where none has a position."""
    tables = [results[name][["lon", "lat"]].to_numpy(float) for name in ("sites", "ungauged")]
    points = np.vstack(tables)
    lon, lat = points[np.isfinite(points).all(axis=1)].T
    if not len(lon):
        return None
    lon = np.sort((lon + 180) % 360 - 180)
    gaps = np.diff(lon, prepend=lon[-1] - 360)
    west, width = lon[gaps.argmax()], 360 - gaps.max()  # the map is cut at the widest gap between sites
    across, along = (max(_MARGIN * span, _LEAST_MARGIN) for span in (width, np.ptp(lat)))
    south, north = max(lat.min() - along, -90), min(lat.max() + along, 90)
    return Extent(float(west - across), float(west + width + across), float(south), float(north))


def outline_lines(layer: "geopandas.GeoDataFrame", extent: Extent) -> list[np.ndarray]:
    """Lines and polygons' edges near the map, each as rows of (lon, lat), with no more detail than shows."""
    import shapely

    shapes = shapely.get_parts(shapely.get_parts(layer.geometry.to_crs(4326).to_numpy()))
    kinds = shapely.get_dimensions(shapes)
    lines = np.concatenate([shapes[kinds == 1], shapely.get_rings(shapes[kinds == 2])])
    if not layer.crs.is_geographic:  # a line over the antimeridian comes back with a jump of a whole turn
        for row in np.flatnonzero(np.diff(shapely.bounds(lines)[:, [0, 2]]).ravel() > 180):
            lon, lat = shapely.get_coordinates(lines[row]).T
            lines[row] = shapely.linestrings(np.unwrap(lon, period=360), lat)
    span = max(extent.east - extent.west, extent.north - extent.south)
    reach = min(1.5 * span * extent.aspect, 180)  # a wide frame shows more than the extent
    box = (extent.west - reach, extent.south - reach, extent.east + reach, extent.north + reach)
    turns = [
        shapely.transform(lines, lambda xy, turn=turn: xy + np.array([turn, 0])) for turn in (-360, 0, 360)
    ]
    near = shapely.get_parts(shapely.clip_by_rect(np.concatenate(turns), *box))
    tolerance = span / _DETAIL
    while True:
        near = shapely.simplify(near[shapely.length(near) > tolerance], tolerance, preserve_topology=False)
        if shapely.get_num_coordinates(near).sum() <= _MOST_VERTICES:
            return [shapely.get_coordinates(line) for line in near if not line.is_empty]
        tolerance *= 2


def outline_of(results: View) -> list[np.ndarray]:
    """The lines of `report.outline` that lie near the sites."""
    if (path := results.config.report.outline) is None or (extent := extent_of(results)) is None:
        return []
    from regfreq.readers.outlines import read_layer

    return outline_lines(read_layer(path), extent)
