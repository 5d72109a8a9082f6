"""Regions from polygons."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import geopandas


def polygon_regions(
    lon: np.ndarray, lat: np.ndarray, polygons: "geopandas.GeoSeries"
) -> tuple[np.ndarray, np.ndarray]:
    """The label of the polygon that holds each site, and which sites only have a nearest one.

    Where polygons overlap the first wins. A site with no position gets ''.
    """
    import geopandas

    regions = np.full(len(lon), "", dtype=object)
    located = np.flatnonzero(np.isfinite(lon) & np.isfinite(lat))
    points = geopandas.GeoSeries.from_xy(lon[located], lat[located], crs="EPSG:4326")
    inside, shape = polygons.sindex.query(points.to_crs(polygons.crs), predicate="intersects")
    last_first = np.argsort(-shape, kind="stable")
    regions[located[inside[last_first]]] = polygons.index[shape[last_first]]

    outside = np.isin(np.arange(len(lon)), located) & (regions == "")
    if outside.any():
        # Long edges bend when projected, so they get points along the way first.
        outlines = polygons.segmentize(np.ptp(polygons.total_bounds[::2]) / 200)
        origin = geopandas.points_from_xy([0], [0])[0]
        for site in np.flatnonzero(outside):  # this projection keeps distances from its centre true
            around = outlines.to_crs(f"+proj=aeqd +lon_0={lon[site]} +lat_0={lat[site]} +datum=WGS84")
            regions[site] = polygons.index[np.nanargmin(around.distance(origin).to_numpy())]
    return regions, outside
