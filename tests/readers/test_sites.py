import geopandas
import numpy as np
import pytest

from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.errors import InputError
from regfreq.readers import describe, read_historical, read_inputs, read_sites

# On the central meridian of UTM zone 33, the northing of 60 degrees is 6,651,411.19 m.
UTM_33 = {"x": 500_000, "y": 6_651_411.19, "crs": "EPSG:32633"}


@pytest.fixture
def sites(write):
    def sites(text, **settings):
        return read_sites(SitesSettings(path=write(text, "sites.csv"), **settings))

    return sites


@pytest.mark.parametrize(
    "text",
    [
        "id,lon,lat,area\n1,-67.5,47.25,1234.5\n2,-68,48,\n",
        "id,lon,lat,area\n1,-67.5,47.25,1234.5,\n2,-68,48,,\n",
        "Gauges\nStation;Latitude;Longitude;area\n2;48;-68;-999\n1;47,25;-67,5;1.234,5\n",
        "id,lon,lat,area\n1,67°30'W,47°15'N,1234.5\n2,68 W,48 N,NA\n",
        "id,Longitude (W),lat,area\n1,67.5,47.25,1234.5\n2,68,48,-\n",
    ],
)
def test_site_tables(sites, text):
    frame = sites(text).frame
    assert frame[["site_id", "lon", "lat"]].values.tolist() == [["1", -67.5, 47.25], ["2", -68, 48]]
    np.testing.assert_array_equal(frame["area"].astype(float), [1234.5, np.nan])


def test_a_usgs_site_table(sites):
    frame = sites(
        "# USGS\nsite_no\tstation_nm\tlat_va\tdec_lat_va\tdec_long_va\talt_va\tdrain_area_va\thuc_cd\n"
        "15s\t50s\t16s\t16s\t16s\t8s\t8s\t16s\n"
        "05999000\tMADE-UP RIVER, ND\t461500\t46.25\t-97.5\t 951.14\t1540\t09020105\n"
    ).frame
    facts = frame.loc[0, ["site_id", "name", "lon", "lat", "area", "elev", "huc_cd"]].tolist()
    assert facts == ["05999000", "MADE-UP RIVER, ND", -97.5, 46.25, "1540", "951.14", "09020105"]


def test_projected_coordinates(sites):
    frame = sites("id,easting,northing\nA,{x},{y}\n".format(**UTM_33), crs=UTM_33["crs"]).frame
    assert frame.loc[0, ["lon", "lat"]].tolist() == pytest.approx([15, 60], abs=1e-6)


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("id,x,y\nA,500000,6651411\n", {}, "line 2.*sites.crs"),
        ("id,x,y\nA,15,60\n", {"crs": "EPSG:32633"}, "looks like degrees"),
        ("id,x,y\nA,15,60\n", {"crs": "EPSG:0"}, "no known coordinate system"),
        ("id,lon,lat\nA,45,-120\n", {}, "latitude beyond 90"),
        ("id,lon,lat\nA,east,60\n", {}, "line 2: 'east' under 'lon' is no coordinate"),
        ("id,area\nA,1\nA,2\n", {}, "lines 2 and 3: site A has two rows"),
        ("lon,lat\n15,60\n", {}, "no column of site ids"),
    ],
)
def test_doubtful_site_tables_are_refused(sites, text, settings, message):
    with pytest.raises(InputError, match=message):
        sites(text, **settings)


def test_every_row_of_a_site_table_is_accounted_for(sites):
    table = sites("id,area\nA,1\nA,1\n,3\nB,\nTotal,5\n")
    assert (table.rows_read, table.frame["site_id"].tolist()) == (5, ["A", "B"])
    reasons = table.set_aside[["line", "reason"]].values.tolist()
    assert reasons == [[3, "repeats another row"], [4, "no site id"], [6, "a summary row"]]


@pytest.fixture
def gauges():
    points = geopandas.points_from_xy([UTM_33["x"]], [UTM_33["y"]], crs=UTM_33["crs"])
    return geopandas.GeoDataFrame({"site_id": ["007"], "area": [12.5]}, geometry=points)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_vector_files(gauges, tmp_path, suffix):
    gauges.to_file(path := tmp_path / f"sites.{suffix}")
    site = read_sites(SitesSettings(path=path)).frame.iloc[0]
    assert (site["site_id"], site["area"]) == ("007", "12.5")
    assert (site["lon"], site["lat"]) == pytest.approx((15, 60), abs=1e-6)
    path.write_bytes(path.read_bytes()[:90])
    with pytest.raises(InputError, match=f"sites.{suffix}"):
        read_sites(SitesSettings(path=path))


def test_one_of_several_layers_must_be_named(gauges, tmp_path):
    path = tmp_path / "sites.gpkg"
    gauges.to_file(path, layer="old")
    gauges.assign(site_id="008").to_file(path, layer="new")
    with pytest.raises(InputError, match=r"sites\.layer to one of: old, new"):
        read_sites(SitesSettings(path=path))
    assert read_sites(SitesSettings(path=path, layer="new")).frame["site_id"].tolist() == ["008"]


def test_ids_match_across_lost_zeros_but_not_across_decimals(write):
    records = write("site,year,value\n6866900,1977,1\n2.10,1977,2\n")
    table = write("id,area\n06866900,5\n2.1,6\n", "sites.csv")
    inputs = read_inputs(RecordsSettings(path=records), SitesSettings(path=table))
    assert inputs.records.maxima["site_id"].tolist() == ["06866900", "2.10"]
    assert inputs.sites.frame["site_id"].tolist() == ["06866900", "2.1"]
    account = describe(inputs)
    assert "06866900 in the site table matches 6866900" in account
    assert "no row in the site table: 2.10" in account
    assert "site table: 2 rows read = 2 used + 0 set aside" in account


def test_the_site_table_wins_over_facts_in_the_records(made_up, write):
    records = RecordsSettings(path=made_up / "made_up_9990001_Q_Day.Cmd.txt")
    assert read_inputs(records, SitesSettings()).sites.frame["area"].tolist() == ["812.0"]
    frame = read_inputs(records, SitesSettings(path=write("id,area\n9990001,800\n"))).sites.frame
    assert frame.loc[0, ["area", "lon", "lat"]].tolist() == ["800", 8.5, 50.25]


def test_historical_floods_are_brought_to_the_units_of_the_records(write):
    path = write("site,year,peak (cfs),threshold,start_year,end_year\n007,1869,2000,1000,1850,1930\n")
    assert read_historical(path).values.tolist() == [["007", 1869, 2000, 1000, 1850, 1930]]
    metric = read_historical(path, units="m3/s").loc[0, ["value", "threshold"]]
    assert metric.tolist() == pytest.approx([56.633693184, 28.316846592], rel=1e-12)
    with pytest.raises(InputError, match="cannot be converted to mm"):
        read_historical(path, units="mm")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,1869,large,,,", "not a number"),
        ("A,,500,,,", "a flood has no year"),
        ("A,1840,500,400,1850,1930", "outside start_year to end_year"),
        ("A,1869,500,,,\nA,1869,600,,,", "two floods in 1869"),
    ],
)
def test_doubtful_historical_floods_are_refused(write, rows, message):
    with pytest.raises(InputError, match=f"line 2.*{message}"):
        read_historical(write(f"site_id,year,value,threshold,start_year,end_year\n{rows}\n"))
