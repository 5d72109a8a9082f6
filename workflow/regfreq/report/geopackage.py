"""Sites and regions with their results as a GeoPackage, in longitude and latitude."""

from collections.abc import Callable
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import shapely

from regfreq.report.about import about, labelled, with_site_notes
from regfreq.report.view import View, flags_in

_NO_DATE = "1980-01-01T00:00:00.000Z"  # so that the same results give the same bytes
_FLOOD_COLUMNS = {"quantile": "", "lower": "_lower", "upper": "_upper"}

Layer = tuple[pd.DataFrame, np.ndarray]  # rows and their shapes


def write_geopackage(results: View, path: Path) -> None:
    """A site without a position keeps its row, with no geometry. Several durations have a row each."""
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _NO_DATE})
    for name, rows, kind in _LAYERS:
        table, shapes = _at_each_duration(results, rows)
        if len(table):
            table = _distinctly_named(results, labelled(results, table, name != "regions"))
            layer = geopandas.GeoDataFrame(table, geometry=geopandas.array.from_shapely(shapes), crs=4326)
            pyogrio.write_dataframe(layer, path, name, driver="GPKG", geometry_type=kind)
    pyogrio.write_dataframe(about(results), path, "about", driver="GPKG")


def _at_each_duration(results: View, rows: Callable[[View], Layer]) -> Layer:
    if not results.durations:
        return rows(results)
    tables, shapes = zip(*(rows(results.at(minutes)) for minutes in results.durations), strict=True)
    for minutes, table in zip(results.durations, tables, strict=True):
        table.insert(1, "duration", minutes)
    return pd.concat(tables, ignore_index=True), np.concatenate(shapes)


def _distinctly_named(results: View, table: pd.DataFrame) -> pd.DataFrame:
    """A feature gains a _ where its name, in any case, is that of a result or of the format's own columns."""
    own = {name.lower() for name in table if name not in results.features}
    taken, names = {"fid", "geom", "geometry", *own}, {}
    for feature in results.features:
        names[feature] = feature
        while names[feature].lower() in taken:
            names[feature] += "_"
        taken.add(names[feature].lower())
    return table.rename(columns=names)


def _led_by_design(results: View, sites: pd.DataFrame, textbook: pd.DataFrame) -> Layer:
    """design100 and its like are the design floods, and q100 the index-flood GEV."""
    floods = results.design_floods
    choice = floods.drop_duplicates("site_id").set_index("site_id")[["attention", "method", "distribution"]]
    choice = choice.rename(columns={"method": "design_method", "distribution": "design_distribution"})
    lead = with_site_notes(results, sites[["site_id", "name"]])
    lead = lead.join(_side_by_side(floods, "design"), on="site_id").join(choice, on="site_id")
    rest = sites.drop(columns=["site_id", "name"])
    table = lead.fillna(dict.fromkeys(choice, "")).join(rest, rsuffix="_")
    return table.join(_side_by_side(textbook, "q"), on="site_id", lsuffix="_"), _points(sites)


def _sites(results: View) -> Layer:
    quantiles, sites = results["quantiles"], results["sites"]
    trends = results["trends"].set_index("site_id")[["mk_p", "sen_slope"]].astype(float)
    index_floods = sites["site_id"].map(quantiles.groupby("site_id")["index_flood"].first())
    sites = _with_flags(sites, quantiles).assign(index_flood=index_floods)
    return _led_by_design(results, sites.join(trends, on="site_id", lsuffix="_"), quantiles)


def _ungauged(results: View) -> Layer:
    sites = results["ungauged"]
    if sites.empty:
        return sites.copy(), np.empty(0, object)
    floods = results.rows("estimates", "method", "ungauged")
    return _led_by_design(results, _with_flags(sites, floods), floods)


def _with_flags(sites: pd.DataFrame, floods: pd.DataFrame) -> pd.DataFrame:
    """`flags` gains those of the site's floods, which include its region's."""
    merged: dict[str, str] = {}
    for site, flags in floods[["site_id", "flags"]].drop_duplicates().to_numpy().tolist():
        merged[site] = ";".join(flags_in(f"{merged.get(site, '')};{flags}"))
    return sites.assign(flags=sites["site_id"].map(merged).fillna(sites["flags"]))


def _side_by_side(floods: pd.DataFrame, prefix: str) -> pd.DataFrame:
    """A row for each site, with q100, q100_lower, q100_upper and so on. The 2.33-year flood is q2_33."""
    columns = {
        f"{prefix}{period:.10g}{suffix}".replace(".", "_"): rows[column]
        for period, rows in floods.set_index("site_id").groupby("return_period")
        for column, suffix in _FLOOD_COLUMNS.items()
    }
    return pd.DataFrame(columns, pd.Index(floods["site_id"].unique()))


def _points(sites: pd.DataFrame) -> np.ndarray:
    positions = sites[["lon", "lat"]].to_numpy(float)
    placed, points = np.isfinite(positions).all(axis=1), np.full(len(sites), None)
    points[placed] = shapely.points(positions[placed])
    return points


def _regions(results: View) -> Layer:
    """Each region as its gauges: a hull would claim ground that regions of similar features share."""
    members, rows = results["members"], results.positions("members", "region")
    points = _points(results.sites.loc[members["site_id"]])
    shown = members["pooled"].to_numpy(bool) & ~shapely.is_missing(points)
    shapes = np.full(len(results.regions), None)
    for number, region in enumerate(results.regions.index):
        if shown[rows[region]].any():
            shapes[number] = shapely.multipoints(points[rows[region]][shown[rows[region]]])
    return results["regions"].copy(), shapes


_LAYERS = [("sites", _sites, "Point"), ("regions", _regions, "MultiPoint"), ("ungauged", _ungauged, "Point")]
