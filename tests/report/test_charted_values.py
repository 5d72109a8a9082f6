"""The numbers behind the charts."""

import geopandas
import numpy as np
import pytest
import shapely

from regfreq.report import curves, geography, outputs, palette
from regfreq.report.observations import Observations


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


def test_fifty_regions_have_fifty_marks():
    assert len({palette.region_style(number) for number in range(50)}) == 50


def test_file_names_are_safe_and_distinct():
    names = ["a", "A", "a/b", "a_b", "a b", "..", "", "Обь", "Лена", "$(x)", "x" * 300, "x" * 301]
    stems = list(outputs.file_stems("site", names).values())
    assert len({stem.lower() for stem in stems}) == len(names)
    assert all(stem.isascii() and len(stem) < 80 and not set(stem) & set("/\\$() ") for stem in stems)
