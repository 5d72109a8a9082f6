"""Sites and regions with their results as a GeoPackage, in longitude and latitude."""

from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import shapely

from regfreq.report.about import about, labelled
from regfreq.report.view import View, flags_in

_NO_DATE = "1980-01-01T00:00:00.000Z"  # so that the same results give the same bytes
_FLOOD_COLUMNS = {"quantile": "", "lower": "_lower", "upper": "_upper"}


def write_geopackage(results: View, path: Path) -> None:
    """A site without a position keeps its row, with no geometry."""
    sites, ungauged = _sites(results), _ungauged(results)
    layers = {
        "sites": (labelled(results, sites, True), _points(sites), "Point"),
        "regions": (labelled(results, results["regions"], False), _members(results), "MultiPoint"),
        "ungauged": (labelled(results, ungauged, True), _points(ungauged), "Point"),
    }
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _NO_DATE})
    for name, (table, shapes, kind) in layers.items():
        if len(table):
            layer = geopandas.GeoDataFrame(table, geometry=geopandas.array.from_shapely(shapes), crs=4326)
            pyogrio.write_dataframe(layer, path, name, driver="GPKG", geometry_type=kind)
    pyogrio.write_dataframe(about(results), path, "about", driver="GPKG")


def _sites(results: View) -> pd.DataFrame:
    """`flags` gains those of the site's design floods, which include its region's."""
    quantiles, sites = results["quantiles"], results["sites"]
    trends = results["trends"].set_index("site_id")[["mk_p", "sen_slope"]].astype(float)
    flags = quantiles.drop_duplicates(["site_id", "flags"]).groupby("site_id")["flags"].agg(_merged)
    return (
        sites.assign(
            flags=sites["site_id"].map(flags).fillna(sites["flags"]),
            index_flood=sites["site_id"].map(quantiles.groupby("site_id")["index_flood"].first()),
        )
        .join(trends, on="site_id")
        .join(_side_by_side(quantiles), on="site_id")
    )


def _ungauged(results: View) -> pd.DataFrame:
    sites = results["ungauged"]
    if sites.empty:
        return sites
    floods = results.rows("estimates", "method", "ungauged")
    flags = floods.groupby("site_id")["flags"].agg(_merged)
    sites = sites.assign(flags=sites["site_id"].map(flags).fillna(sites["flags"]))
    return sites.join(_side_by_side(floods), on="site_id")


def _merged(flags: pd.Series) -> str:
    return ";".join(flags_in(";".join(flags)))


def _side_by_side(floods: pd.DataFrame) -> pd.DataFrame:
    """A row for each site, with q100, q100_lower, q100_upper and so on. The 2.33-year flood is q2_33."""
    columns = {
        f"q{period:.10g}{suffix}".replace(".", "_"): rows[column]
        for period, rows in floods.set_index("site_id").groupby("return_period")
        for column, suffix in _FLOOD_COLUMNS.items()
    }
    return pd.DataFrame(columns, pd.Index(floods["site_id"].unique()))


def _points(sites: pd.DataFrame) -> np.ndarray:
    positions = sites[["lon", "lat"]].to_numpy(float)
    placed, points = np.isfinite(positions).all(axis=1), np.full(len(sites), None)
    points[placed] = shapely.points(positions[placed])
    return points


def _members(results: View) -> np.ndarray:
    """Each region as its gauges: a hull would claim ground that regions of similar features share."""
    members, rows = results["members"], results.positions("members", "region")
    points = _points(results.sites.loc[members["site_id"]])
    shown = members["pooled"].to_numpy(bool) & ~shapely.is_missing(points)
    shapes = np.full(len(results.regions), None)
    for number, region in enumerate(results.regions.index):
        if shown[rows[region]].any():
            shapes[number] = shapely.multipoints(points[rows[region]][shown[rows[region]]])
    return shapes
