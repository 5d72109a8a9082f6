"""The maps of whole studies, read back as their users would."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import xarray as xr

import regfreq
from maps.rainfall import CRS, X, Y, cells, height, network, study, true_mean
from regfreq.errors import InputError
from regfreq.estimators.ungauged.floods import fitted_regression, index_floods
from regfreq.gauges.summary import summarize_sites
from regfreq.maps import writing
from regfreq.regions.features import Features
from regfreq.simulation.moments import Estimator

PLACES = cells().iloc[[30, 55, 70]].assign(site_id=["a", "b", "c"])


def files_in(folder):
    paths = [folder / "grid.nc", *folder.glob("geotiff/*")]
    return {path.relative_to(folder): path.read_bytes() for path in paths if path.exists()}


def assert_as_at_ungauged_sites(results, folder):
    maps = xr.load_dataset(folder / "grid.nc")
    for place in PLACES.itertuples():
        own = results.design_floods.query(f"site_id == '{place.site_id}'")
        for name in ("quantile", "lower", "upper"):
            assert maps[name].sel(x=place.x, y=place.y).values.ravel() == pytest.approx(own[name], rel=1e-6)
    return maps


@pytest.fixture(scope="module")
def results():
    grid = cells()
    grid.loc[0, "height"], grid.loc[40, "height"] = np.nan, 3000
    return study(grid, ungauged={"path": PLACES, "crs": CRS}).run()


def test_a_cell_has_the_numbers_of_an_ungauged_site(results, tmp_path, no_figures):
    results.save(tmp_path)
    maps = assert_as_at_ungauged_sites(results, tmp_path)
    inside = (maps["index_value"] / true_mean(maps["x"], maps["y"])).where(maps["outside_range"] == 0)
    assert inside.count() > 50
    assert abs(inside - 1).mean() < 0.045  # the mean sampling error of one gauge
    assert maps["outside_range"].values.ravel()[[40, 30]].tolist() == [1, 0]
    for name in set(maps.data_vars) - {"crs"}:
        assert maps[name][..., 0, 0].isnull().all()
        assert maps[name].isnull().sum() == maps[name][..., 0, 0].size
    assert maps["quantile"].units == "mm"
    assert pyproj.CRS.from_cf(maps["crs"].attrs) == pyproj.CRS(CRS)


@pytest.mark.networks
def test_saving_again_gives_the_same_bytes_and_clears_what_no_longer_applies(results, tmp_path, no_figures):
    first, copy = tmp_path / "first", tmp_path / "copy"
    results.save(first)
    written = files_in(first)
    assert len(written) == 6
    opened = regfreq.open_results(first)
    opened.save(first)
    opened.save(copy)
    assert files_in(first) == files_in(copy) == written
    results.save(first)
    assert files_in(first) == written
    with pytest.raises(InputError, match="changed after it was opened"):
        opened.save(copy)

    without = study(None).run()
    without.save(first)
    assert not {"grid.nc", "geotiff"} & {path.name for path in first.iterdir()}
    (first / "grid.nc").write_text("the user's own")
    without.save(first)
    assert (first / "grid.nc").exists()


def test_blocks_change_nothing_and_a_failure_leaves_the_earlier_map(results, tmp_path, monkeypatch):
    results._maps.write(tmp_path / "whole")
    monkeypatch.setattr(writing, "_MOST_CELLS", 7)
    results._maps.write(tmp_path)
    xr.testing.assert_allclose(*(xr.load_dataset(one / "grid.nc") for one in (tmp_path, tmp_path / "whole")))
    before = files_in(tmp_path)
    monkeypatch.setattr(writing, "write_geotiffs", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        results._maps.write(tmp_path)
    assert files_in(tmp_path) == before
    assert not list(tmp_path.glob(".partial*"))


@pytest.mark.parametrize("kind", ["projected", "south first", "degrees"])
def test_gdal_and_xarray_find_each_value_at_its_place(kind, tmp_path, mapped, monkeypatch):
    monkeypatch.setattr(writing, "_MOST_CELLS", 50)
    grid, axes, epsg = cells(), ["x", "y"], 25832
    if kind == "south first":
        grid.set_index(["y", "x"]).to_xarray().sortby("y").to_netcdf(tmp_path / "heights.nc")
    elif kind == "degrees":
        lon, lat = (part.ravel() for part in np.meshgrid(7.6 + np.arange(12) / 20, 50.6 + np.arange(9) / 25))
        grid, axes, epsg = grid[["height"]].assign(lon=lon, lat=lat), ["lon", "lat"], 4326
    maps = mapped(study(tmp_path / "heights.nc" if kind == "south first" else grid))
    at = {axis: xr.DataArray(grid[axis].to_numpy()) for axis in axes}
    expected = maps["quantile"].sel(at, method="nearest", tolerance=1e-6).values.T
    assert np.corrcoef(expected[:, 0], grid["height"])[0, 1] > 0.8
    for name in (tmp_path / "maps/geotiff/quantile.tif", f"netcdf:{tmp_path / 'maps/grid.nc'}:quantile"):
        with rasterio.open(name) as file:
            assert file.crs.to_epsg() == epsg
            assert file.xy(0, 0) == pytest.approx((grid[axes[0]].min(), grid[axes[1]].max()), abs=1e-6)
            assert np.array_equal(list(file.sample(grid[axes].to_numpy())), expected)


def test_a_rotated_pole_reaches_gdal(tmp_path, mapped):
    pole = {"grid_north_pole_latitude": 39.25, "grid_north_pole_longitude": -162}
    pole = xr.DataArray(0, attrs={"grid_mapping_name": "rotated_latitude_longitude", **pole})
    axes = {"rlon": ("rlon", [-6.4, -6.3], {"axis": "X"}), "rlat": ("rlat", [0.4, 0.5], {"axis": "Y"})}
    heights = xr.Dataset({"height": (("rlat", "rlon"), np.full((2, 2), 500)), "pole": pole}, axes)
    heights.to_netcdf(tmp_path / "heights.nc")
    corner = mapped(study(tmp_path / "heights.nc")).isel(x=0, y=-1)
    with rasterio.open(tmp_path / "maps/geotiff/quantile.tif") as file:
        to_degrees = pyproj.Transformer.from_crs(file.crs.to_wkt(), 4326, always_xy=True)
        assert to_degrees.transform(*file.xy(0, 0)) == pytest.approx((corner.lon.item(), corner.lat.item()))


@pytest.mark.networks
def test_durations_agree_with_ungauged_sites_and_never_cross(tmp_path, no_figures):
    day, other = network()[0], network(seed=2)[0]["depth_mm"]
    hours = {"12h": day["depth_mm"] * (1 - other / 5000), "1h": day["depth_mm"] / 6 + other / 6}
    records = day.rename(columns={"depth_mm": "24h"}).assign(**hours)
    results = study(cells(), records, ungauged={"path": PLACES, "crs": CRS}).run()
    results.save(tmp_path)
    maps = assert_as_at_ungauged_sites(results, tmp_path)
    assert maps["duration"].values.tolist() == [60, 720, 1440]
    for name in ("quantile", "lower", "upper"):
        assert min(maps[name].diff(axis).min() for axis in ("duration", "return_period")) >= 0
        assert (maps[name] / maps["duration"]).diff("duration").max() <= 0
    with rasterio.open(tmp_path / "geotiff/upper_12h.tif") as file:
        assert file.descriptions == ("2-year", "100-year")
        assert np.array_equal(file.read(), maps["upper"].sel(duration=720))


def test_there_is_no_step_between_regions_even_with_their_own_families(mapped, tmp_path):
    x, y = np.linspace(X[0], X[-1], 2000), np.linspace(Y[0], Y[-1], 2000)
    line = pd.DataFrame({"x": x, "y": y, "height": height(x, y)})
    maps = mapped(study(line, distribution={"R01": "glo", "default": "gum"}))
    assert abs(np.log(maps["quantile"]).diff("point")).max() < 0.002
    assert "takes the default: gum" in maps.comment
    assert not (tmp_path / "maps/geotiff").exists()


def test_a_feature_that_only_the_grid_has_is_read_off_it_at_the_gauges(maps_of):
    sites = network()[1]
    western = cells().query("x <= 425000").rename(columns={"height": "relief"})
    maps = maps_of(study({"path": western, "features": ["log(relief)"]}))
    (evidence,) = maps.surface.evidence.values()
    found = evidence.features_of(sites[["site_id"]], evidence.config.ungauged).values[:, 0]
    nearest = height(*((sites[axis] / 5000).round() * 5000 for axis in "xy"))
    on, off = sites["x"] < 427_500, sites["x"] > 435_000
    assert np.exp(found[on]) == pytest.approx(nearest[on])
    assert off.any()
    assert np.isnan(found[off]).all()


def test_coordinates_of_no_known_system_serve_as_plain_features(mapped):
    def in_km(table):
        return table.assign(x_km=table["x"] / 1000, y_km=table["y"] / 1000).drop(columns=["x", "y"])

    regions = {"features": ["x_km", "y_km", "height"]}
    maps = mapped(study(in_km(cells()), sites=in_km(network()[1]), regions=regions))
    assert maps["x"].values.tolist() == (X / 1000).tolist()
    assert not {"crs", "lon"} & set(maps.variables)
    assert maps["quantile"].notnull().all()


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (
            cells().rename(columns={"height": "dem"}),
            r"needs 'height'.*x, y, dem.*grid.features: \[lon, lat\]",
        ),
        (cells().eval("x = x / 1000\ny = y / 1000"), "km from any gauge"),
        (cells().assign(height=np.nan), "no cell has"),
        ({"path": cells(), "columns": {"heigth": "height"}}, "grid.columns: 'heigth'"),
        ({"path": cells(), "crs": "EPSG:1"}, "grid.crs: 'EPSG:1'"),
        ("absent.tif", "grid.path: .*absent.tif cannot be opened"),
    ],
)
def test_mistakes_are_refused_before_anything_is_written(grid, message):
    with pytest.raises(InputError, match=message):
        study(grid).run()


def test_bounds_hold_the_true_index_when_gauges_see_the_same_storms():
    rng, held = np.random.default_rng(1), {"shared": [], "independent": []}
    ids, years = np.repeat([f"g{at:02}" for at in range(30)], 20), np.tile(np.arange(20), 30)
    for _ in range(30):
        features = Features(rng.normal(size=(30, 1)), ["height"])
        storms = np.sqrt(0.6) * rng.normal(size=20) + np.sqrt(0.4) * rng.normal(size=(30, 20))
        values = np.exp(features.values / 5) * (1 + 0.25 * storms).clip(0.01)
        series = pd.DataFrame({"site_id": ids, "year": years, "value": values.ravel()})
        sites = summarize_sites(series, Estimator(), True)
        for name, given in (("shared", series), ("independent", None)):
            prediction = fitted_regression(sites, features, 0.9, given)[0].predict(features)
            _, lower, upper = np.log(index_floods(prediction, 0.9))
            held[name].append((lower < features.values[:, 0] / 5) & (features.values[:, 0] / 5 < upper))
    assert np.mean(held["independent"]) < 0.6
    assert 0.8 < np.mean(held["shared"]) < 0.98


@pytest.mark.networks
def test_the_swiss_map_lies_on_switzerland(shared, mapped):
    folder = shared / "networks/rain_swiss"
    sites = {"path": folder / "sites.csv", "crs": "EPSG:21781"}
    regions = {"features": ["x_km", "y_km", "elevation_m"]}
    maps = mapped(study(folder / "grid.csv", folder / "maxima.csv", sites, regions=regions))
    bern = maps.sel(x=600_000, y=200_000)  # the origin of the Swiss grid
    assert (float(bern["lon"]), float(bern["lat"])) == pytest.approx((7.4386, 46.9511), abs=1e-3)
    assert bern["outside_range"] == 1
    assert maps["outside_range"].sel(x=684_000, y=248_000) == 0
    assert maps["index_value"].count() == pd.read_csv(folder / "grid.csv")["elevation_m"].count()
