"""Sites and regions with their results as a GeoPackage, in longitude and latitude."""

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


def write_geopackage(results: View, path: Path) -> None:
    """A site without a position keeps its row, with no geometry. Several durations have a row each."""
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _NO_DATE})
    for name, kind in (("sites", "Point"), ("regions", "MultiPoint"), ("ungauged", "Point")):
        if len(results[name]):
            parts = [results.at(minutes) for minutes in results.durations] or [results]
            tables, drawn = zip(*(_layer(part, name) for part in parts if len(part[name])), strict=True)
            table, shapes = pd.concat(tables, ignore_index=True), np.concatenate(drawn)
            layer = geopandas.GeoDataFrame(table, geometry=geopandas.array.from_shapely(shapes), crs=4326)
            pyogrio.write_dataframe(layer, path, name, driver="GPKG", geometry_type=kind)
    pyogrio.write_dataframe(about(results), path, "about", driver="GPKG")


def _layer(results: View, name: str) -> tuple[pd.DataFrame, np.ndarray]:
    """Its rows and their shapes, at one duration."""
    rows = results[name]
    if name == "regions":
        table, shapes = labelled(results, rows, False), _members(results)
    else:
        own = rows.drop(columns=results.features)
        table = _gauged(results, own) if name == "sites" else _ungauged(results, own)
        table, shapes = _with_features(labelled(results, table, True), rows[results.features]), _points(rows)
    if results.duration:
        table.insert(1, "duration", results.duration)
    return table, shapes


def _gauged(results: View, sites: pd.DataFrame) -> pd.DataFrame:
    quantiles = results["quantiles"]
    trends = results["trends"].set_index("site_id")[["mk_p", "sen_slope"]].astype(float)
    index_floods = sites["site_id"].map(quantiles.groupby("site_id")["index_flood"].first())
    return _with_floods(results, sites.assign(index_flood=index_floods).join(trends, on="site_id"), quantiles)


def _ungauged(results: View, sites: pd.DataFrame) -> pd.DataFrame:
    return _with_floods(results, sites, results.rows("estimates", "method", "ungauged"))


def _with_floods(results: View, sites: pd.DataFrame, textbook: pd.DataFrame) -> pd.DataFrame:
    """The design floods lead, as design100 and so on. The index-flood GEV ends the row, as q100."""
    floods = results.design_floods
    choice = floods.drop_duplicates("site_id").set_index("site_id")[["attention", "method", "distribution"]]
    choice = choice.rename(columns={"method": "design_method", "distribution": "design_distribution"})
    lead = sites[["site_id", "name"]].join(_side_by_side(floods, "design"), on="site_id")
    lead = with_site_notes(results, lead.join(choice, on="site_id").fillna(dict.fromkeys(choice, "")))
    rest = _with_flags(sites, textbook).drop(columns=["site_id", "name"])
    return lead.join(rest).join(_side_by_side(textbook, "q"), on="site_id")


def _with_features(table: pd.DataFrame, features: pd.DataFrame) -> pd.DataFrame:
    """A feature gains a _ where its name, in any case, is that of a result or of the format's own columns."""
    taken, names = {"fid", "geom", "geometry", "duration", *map(str.lower, table)}, {}
    for feature in features:
        names[feature] = feature
        while names[feature].lower() in taken:
            names[feature] += "_"
        taken.add(names[feature].lower())
    return table.join(features.rename(columns=names))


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
