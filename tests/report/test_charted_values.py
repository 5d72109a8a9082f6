"""The numbers behind the charts."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from regfreq.estimators.ungauged import audit
from regfreq.estimators.ungauged.floods import fitted_regression
from regfreq.regions.features import site_features
from regfreq.report import curves, geography, outputs, palette
from regfreq.report.observations import Observations
from regfreq.report.view import View


@pytest.mark.parametrize("name", ["example", "hostile"])
def test_drawn_growth_curves_pass_through_the_tabulated_factors(request, name):
    results = request.getfixturevalue(name).job.view
    drawn, x = curves.growth_curves(results), curves.gumbel_variate(curves.curve_periods(results))
    for row in results["growth_curves"].itertuples():
        factor = np.interp(curves.gumbel_variate(row.return_period), x, drawn[row.region][row.distribution])
        assert factor == pytest.approx(row.growth_factor, rel=2e-3)  # straight between 40 points


def test_the_two_parameter_points_are_hoskings():
    points = curves.diagram_points((0, 0))
    assert points["Gumbel"] == pytest.approx((0.1699, 0.1504), abs=1e-4)
    assert points["Exponential"] == pytest.approx((1 / 3, 1 / 6))
    assert points["Normal"] == pytest.approx((0, 0.1226), abs=1e-4)
    assert curves.diagram_points((1, 1))["Normal"] == pytest.approx((0, 0.0625), abs=1e-4)


@pytest.mark.parametrize("trim", [(0, 0), (1, 1), (2, 0)])
def test_each_point_lies_on_its_familys_curve(trim):
    points, lines = curves.diagram_points(trim), curves.diagram_curves(trim)
    for name, family in {
        "Gumbel": "gev",
        "Logistic": "glo",
        "Normal": "gno",
        "Uniform": "gpa",
        "Exponential": "pe3",
    }.items():
        t3, t4 = points[name]
        assert np.interp(t3, curves.DIAGRAM_T3, lines[family]) == pytest.approx(t4, abs=3e-4)


def test_pooled_floods_are_the_fitted_values_over_the_index_flood(hostile):
    sites = hostile["sites"].set_index("site_id")
    region = sites.loc["=SUM(A1)", "region"]
    periods, factors = Observations(hostile.job.view).pooled(region)
    members = sites[sites["region"] == region]
    assert members["n_zero"].sum() > 0
    assert len(factors) == (members["n"] - members["n_zero"]).sum()
    assert factors[periods > 2].min() >= 1 - 1e-9  # the index flood is the median
    assert factors[periods < 2].max() <= 1 + 1e-9


def test_a_map_across_the_antimeridian_stays_narrow(hostile):
    results = hostile.job.view
    extent = geography.extent_of(results)
    assert extent.west < 180 < extent.east < extent.west + 3
    lon = np.concatenate(geography.outline_of(results))[:, 0]
    assert (lon.min(), lon.max()) == pytest.approx((179.5, 180.5))


def test_an_outline_keeps_only_what_is_near_and_visible():
    ring, far = shapely.Point(10, 50).buffer(1, quad_segs=5000), shapely.box(100, 0, 101, 1)
    layer = geopandas.GeoDataFrame(geometry=[ring, far, shapely.Point(10, 50)], crs=4326)
    [line] = geography.outline_lines(layer, geography.Extent(9, 11, 49, 51))
    assert 20 < len(line) < 500
    assert np.hypot(*(line - [10, 50]).T) == pytest.approx(1)


@pytest.mark.parametrize("side", [5, 7, 12])
def test_regions_side_by_side_differ_in_colour_and_shape(bare, side):
    """Square regions of four gauges, numbered in no order."""
    names = np.random.default_rng(side).permutation(side**2).astype(str).reshape(side, side)
    lat, lon = np.indices((2 * side, 2 * side)).reshape(2, -1)
    sites = pd.DataFrame(
        {"lon": lon / 10, "lat": lat / 10, "region": names[lat // 2, lon // 2], "status": "used"}
    )
    tables = {
        "sites": sites.assign(site_id=sites.index),
        "regions": pd.DataFrame({"region": np.sort(names.ravel())}),
    }
    styles = palette.region_styles(View(bare.config, tables, tables.get))
    marks = np.array([[styles[name] for name in row] for row in names])
    assert (marks[1:] != marks[:-1]).all()
    assert (marks[:, 1:] != marks[:, :-1]).all()
    assert side**2 > palette.DISTINCT_REGIONS or len(set(styles.values())) == side**2


@pytest.mark.parametrize(
    ("extent", "on_land", "at_sea"),
    [((5, 20, 45, 56), (10, 50), (6, 55)), ((176, 183, -19, -15), (178, -17.8), (182, -15.5))],
    ids=["central Europe", "Fiji, over the antimeridian"],
)
def test_land_is_cut_to_the_frame(extent, on_land, at_sea):
    land = geography.land_in(geography.Extent(*extent))
    coasts = [shapely.Polygon(ring) for ring in land.coasts]
    assert shapely.contains_xy(coasts, *on_land).any()
    assert not shapely.contains_xy(coasts, *at_sea).any()
    points = np.vstack([line for lines in vars(land).values() for line in lines])
    assert (points.min(axis=0) > np.array(extent[::2]) - 0.1).all()
    assert (points.max(axis=0) < np.array(extent[1::2]) + 0.1).all()
    assert len(points) < 10_000
    assert extent[1] < 180 or points[:, 0].max() > 181


def test_features_follow_the_released_columns_and_clash_with_none(coded, example):
    given, sites = pd.read_csv(coded.config.sites.path), coded["sites"]
    assert list(sites)[-2:] == coded.job.view.features == ["area", "feature_t"]
    assert sites["feature_t"].tolist() == given["t"].tolist()
    assert sites["t"].max() < 1
    ungauged = pd.read_csv(example.config.ungauged.path)
    assert example["ungauged"][["area", "map"]].to_numpy() == pytest.approx(
        ungauged[["area", "map"]].to_numpy()
    )


def test_the_weights_of_all_gauges_give_the_ungauged_index_flood(example, monkeypatch):
    monkeypatch.setattr(audit, "_MOST_GAUGES", 100)
    sites, places = example["sites"], example["ungauged"]
    gauged, ungauged = (site_features(table, example.config.regions.features) for table in (sites, places))
    regression = fitted_regression(sites, gauged, 0.9)[0]
    every = audit.heaviest_gauges(regression, sites["site_id"], places["site_id"], ungauged)
    logs = every["weight"] * np.log(
        every["gauge"].map(example["annual_maxima"].groupby("site_id")["value"].mean())
    )
    assert logs.groupby(every["site_id"]).sum().tolist() == pytest.approx(regression.predict(ungauged).mean)
    assert every.groupby("site_id")["weight"].sum().tolist() == pytest.approx([1] * len(places))
    for _, weights in example["ungauged_gauges"].groupby("site_id")["weight"]:
        assert len(weights) == 8
        assert weights.abs().is_monotonic_decreasing


def test_file_names_are_safe_and_distinct():
    names = ["a", "A", "a/b", "a_b", "a b", "..", "", "Обь", "Лена", "$(x)", "x" * 300, "x" * 301]
    stems = list(outputs.file_stems("site", names).values())
    assert len({stem.lower() for stem in stems}) == len(names)
    assert all(stem.isascii() and len(stem) < 80 and not set(stem) & set("/\\$() ") for stem in stems)
