"""Every kind of grid file gives the same cells at the same places."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import xarray as xr

from maps.rainfall import CRS, X, Y, cells, height
from regfreq.config.grid import GridSettings
from regfreq.errors import InputError, RegfreqError
from regfreq.readers import grids
from regfreq.readers.grids import points, read_grid

TO_DEGREES = pyproj.Transformer.from_crs(CRS, 4326, always_xy=True)
NORTH_UP = rasterio.Affine(5000, 0, X[0] - 2500, 0, -5000, Y[0] + 2500)


def read(path, sites_crs=None, size=7, **settings):
    grid = read_grid(path, GridSettings(**settings), sites_crs)
    return grid, pd.concat([part for _, part in grid.blocks({"height": "height"}, size)], ignore_index=True)


def assert_true_to_their_places(found, count=108):
    found = found.dropna(subset="height")
    x, y = TO_DEGREES.transform(found["lon"], found["lat"], direction="INVERSE")
    assert len(found) == count
    assert found["height"].to_numpy() == pytest.approx(height(np.array(x), np.array(y)), abs=0.01)


def table(folder, frame, **options):
    frame.to_csv(folder / "grid.csv", index=False, **options)
    return folder / "grid.csv"


def tiff(folder, values, transform=NORTH_UP, **profile):
    profile = {"dtype": values.dtype, "crs": CRS, "transform": transform} | profile
    with rasterio.open(folder / "grid.tif", "w", "GTiff", *values.shape[::-1], 1, **profile) as file:
        file.write(values, 1)
        file.descriptions = ["height"]
    return folder / "grid.tif"


def dataset():
    found = cells().set_index(["y", "x"]).to_xarray()
    return found.assign(crs=xr.DataArray(0, attrs=pyproj.CRS(CRS).to_cf()))


@pytest.mark.parametrize("size", [7, 30, 1000])
def test_shuffled_points_with_some_left_out_make_a_regular_grid(tmp_path, size):
    some = cells().query("x != 420000").sample(frac=1, random_state=1)
    grid, found = read(table(tmp_path, some, sep=";", decimal=","), CRS, size)
    assert grid.is_regular
    assert grid.axes[0].tolist() == X.tolist()
    assert grid.axes[1].tolist() == Y.tolist()
    assert_true_to_their_places(found, 99)


def test_coordinates_in_km_are_scaled_to_the_system(tmp_path):
    in_km = cells().eval("x_km = x / 1000\ny_km = y / 1000").drop(columns=["x", "y"])
    assert_true_to_their_places(read(table(tmp_path, in_km), crs=CRS)[1])


def test_rounded_degrees_are_regular(tmp_path):
    lon, lat = np.meshgrid(7 + np.arange(400) / 120, 50 + np.arange(3) / 120)
    frame = pd.DataFrame({"Longitude": lon.ravel(), "Latitude": lat.ravel(), "height": 1}).round(4)
    grid, _ = read(table(tmp_path, frame), CRS, 1000)
    assert (grid.is_regular, grid.shape, grid.crs.to_epsg()) == (True, (3, 400), 4326)


def test_other_points_keep_their_order_and_their_repeats(tmp_path):
    frame = cells()
    frame["lon"], frame["lat"] = TO_DEGREES.transform(frame["x"], frame["y"])
    for some in (frame.drop(columns=["x", "y"]), pd.concat([cells(), cells()[:1]]), cells()[::13]):
        grid, found = read(table(tmp_path, some), CRS)
        assert grid.is_scattered
        assert found["height"].tolist() == pytest.approx(some["height"].tolist())
        assert_true_to_their_places(found, len(some))
    grid, found = read(table(tmp_path, frame))
    assert grid.is_regular
    assert_true_to_their_places(found)


def test_a_geotiff_is_read_at_the_centres_of_its_cells_without_its_gaps(tmp_path):
    values = height(*np.meshgrid(X, Y))
    values[0, :3] = -1, -9999, -3.4e38
    assert_true_to_their_places(read(tiff(tmp_path, values, nodata=-1))[1], 105)


def test_a_rotated_geotiff_has_no_axes(tmp_path):
    turned = rasterio.Affine(4000, 3000, X[0], 3000, -4000, Y[0])
    x, y = np.reshape(rasterio.transform.xy(turned, *np.mgrid[:9, :12].reshape(2, -1)), (2, 9, 12))
    grid, found = read(tiff(tmp_path, height(x, y), turned))
    assert not grid.is_regular
    assert_true_to_their_places(found)


def in_km(found):
    return found.assign_coords({axis: (axis, found[axis].values / 1000, {"units": "km"}) for axis in "xy"})


def by_degrees(found):
    lon, lat = TO_DEGREES.transform(*np.meshgrid(found["x"], found["y"]))
    return found.drop_vars(["x", "y", "crs"]).assign(lon=(("y", "x"), lon), lat=(("y", "x"), lat))


@pytest.mark.parametrize(
    "changed",
    [
        lambda found: found.transpose("x", "y"),
        lambda found: found.expand_dims(time=[0]),
        lambda found: found.stack(point=["y", "x"]).reset_index("point"),
        in_km,
        by_degrees,
    ],
)
def test_layouts_of_netcdf(tmp_path, changed):
    changed(dataset()).to_netcdf(tmp_path / "grid.nc")
    assert_true_to_their_places(read(tmp_path / "grid.nc")[1])


def test_a_feature_with_layers_is_refused(tmp_path):
    dataset().expand_dims(month=[1, 2]).to_netcdf(tmp_path / "grid.nc")
    with pytest.raises(InputError, match="'height' also varies with month"):
        read(tmp_path / "grid.nc")


def test_files_that_are_cut_short_are_refused(tmp_path):
    large = xr.Dataset({"height": (("lat", "lon"), np.ones((80, 80)))}, {"lon": range(80), "lat": range(80)})
    large.to_netcdf(tmp_path / "classic.nc", format="NETCDF3_CLASSIC")
    large.to_netcdf(tmp_path / "new.nc")
    for path in (tmp_path / "classic.nc", tmp_path / "new.nc", tiff(tmp_path, np.ones((80, 80)))):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
        with pytest.raises(InputError, match="cut short"):
            read(path, size=10_000)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat,height\n7,50,1\n7,51,high\n7,52,2\n", "line 3: 'high' under 'height' is not a number"),
        ("lon,lat,height\n7,50,1\n,51,2\n", "line 3: the point has no lon or no lat"),
        ("lon,lat,height\n7,50,1\n7,151,2\n", "line 3: this is no longitude and latitude"),
        ('{"type": "FeatureCollection", "features": []}', "a vector file is no grid"),
        ("a,b,height\n7,50,1\n7,51,2\n", "grid.columns.x"),
    ],
)
def test_mistakes_in_a_table(tmp_path, text, message):
    (tmp_path / "grid.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "grid.csv")


def test_limits_and_libraries(tmp_path, monkeypatch):
    path = table(tmp_path, cells())
    monkeypatch.setattr(grids, "MOST_CELLS", 100)
    with pytest.raises(InputError, match="108 cells is above the limit"):
        read(path)
    monkeypatch.setattr(points, "MOST_POINTS", 100)
    with pytest.raises(InputError, match="108 points is above the limit"):
        read(path)
    monkeypatch.setattr(grids, "find_spec", lambda name: None)
    with pytest.raises(RegfreqError, match=r'pip install "\.\[grid\]"'):
        read(path)
