import gzip
import sys

import netCDF4
import numpy as np
import pandas as pd
import pytest

from regfreq.errors import InputError, RegfreqError
from regfreq.readers.formats import netcdf

DAYS = np.arange(730)  # 2001 and 2002
SINCE = {"units": "days since 2001-01-01"}
FLOWS = np.random.default_rng(1).lognormal(3, 1, (2, 730)).round(2)
MAXIMA = [
    (site, year, FLOWS[row, 365 * at : 365 * (at + 1)].max())
    for row, site in enumerate(["007", "Åa"])
    for at, year in enumerate([2001, 2002])
]
Q = {"units": "m3 s-1"}
STATIONS = {
    "code": ("station", ["007", "Åa"], {"cf_role": "timeseries_id"}),
    "geo_x": ("station", [350.5, 11], {"units": "degrees_east"}),
    "lat": ("station", [60.0, 61], {}),
    "area": ("station", np.float32([12.3, np.nan]), {}),
}
TIME = {"time": ("time", DAYS, SINCE)}
PADDED = np.ma.masked_invalid(np.pad(FLOWS, [(0, 0), (0, 5)], constant_values=np.nan))
PADDED_DAYS = np.ma.array(np.tile(np.arange(735), (2, 1)), mask=PADDED.mask)
LAYOUTS = {
    "orthogonal": TIME | {"q": ("station time", FLOWS, Q)},
    "time first": TIME | {"q": ("time station", FLOWS.T, Q)},
    "incomplete": {"time": ("station obs", PADDED_DAYS, SINCE), "q": ("station obs", PADDED, Q)},
    "incomplete, obs first": {
        "time": ("obs station", PADDED_DAYS.T, SINCE),
        "q": ("obs station", PADDED.T, Q),
    },
    "contiguous": {
        "row_size": ("station", [730, 730], {"sample_dimension": "obs"}),
        "time": ("obs", np.tile(DAYS, 2), SINCE),
        "q": ("obs", FLOWS.ravel(), Q),
    },
    "indexed": {
        "which": ("obs", np.tile([0, 1], 730), {"instance_dimension": "station"}),
        "time": ("obs", np.repeat(DAYS, 2), SINCE),
        "q": ("obs", FLOWS.T.ravel(), Q),
    },
}


@pytest.fixture
def save(tmp_path):
    """Each variable is (dimensions, values, attributes)."""

    def save(variables, name="series.nc", form="NETCDF4", **of_file):
        with netCDF4.Dataset(tmp_path / name, "w", format=form) as file:
            file.setncatts(of_file)
            for key, (dimensions, values, attributes) in variables.items():
                dimensions, values = dimensions.split(), np.asanyarray(values)
                if values.dtype.kind == "U" and form != "NETCDF4":
                    values = np.char.encode(values.ravel()).astype("S8").view("S1").reshape(*values.shape, 8)
                    dimensions.append("letters")
                for dimension, size in zip(dimensions, values.shape, strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, size)
                kind = str if values.dtype.kind == "U" else "i4" if values.dtype == int else values.dtype
                variable = file.createVariable(key, kind, dimensions)
                variable[...] = values
                variable.setncatts(attributes)
        return tmp_path / name

    return save


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_of_the_conventions(read, save, layout, form):
    records = read(save(STATIONS | LAYOUTS[layout], form=form))
    assert (records.values, records.units) == (MAXIMA, "m3/s")
    assert records.sites[["lon", "lat"]].to_numpy().tolist() == [[-9.5, 60], [11, 61]]
    assert records.sites["area"].fillna("").tolist() == ["12.3", ""]


def test_caravan(read, save, write):
    variables = {
        "date": ("date", DAYS, SINCE | {"calendar": "proleptic_gregorian"}),
        "total_precipitation_sum": ("date", np.float32(FLOWS[1]), {}),
        "streamflow": ("date", np.float32(FLOWS[0]), {}),
    }
    units = "streamflow: Observed streamflow [mm/d]\ntotal_precipitation: Total precipitation [mm]\n"
    path = save(variables, "camels_01.nc", Units=units)
    records = read(write(gzip.compress(path.read_bytes()), "camels_01.nc.gz"))
    assert (records.values, records.units) == ([("camels_01", *row[1:]) for row in MAXIMA[:2]], "mm/day")
    rain = read(path, columns={"value": "total_precipitation_sum"})
    assert (rain.values[0][2], rain.units) == (MAXIMA[2][2], "mm")


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_single_station_is_named_by_its_scalar_id(read, save, form):
    variables = TIME | {"station_id": ("", "007", {}), "lat": ("", 60.0, {}), "q": ("time", FLOWS[0], Q)}
    assert read(save(variables, form=form)).values == MAXIMA[:2]


def test_several_variables_are_asked_about(read, save, regfreq):
    path = save(STATIONS | TIME | {"q": ("station time", FLOWS, Q), "flow": ("station time", FLOWS * 2, Q)})
    refusal = regfreq("read", path)
    assert refusal.status and "q, flow" in refusal.err and "--value" in refusal.err
    assert read(path, columns={"value": "q"}).values == MAXIMA


def test_packed_values_and_gaps(read, save):
    stored = np.full((2, 730), 10, np.int16)
    stored[0, [5, 6, 7]] = 301, 32000, 9999
    stored[0, 400:], stored[1] = -32767, -32767  # the default fill value
    marks = {"scale_factor": 0.5, "valid_max": np.int16(30000), "missing_value": np.int16(9999)}
    records = read(save(STATIONS | TIME | {"q": ("station time", stored, marks)}))
    assert records.values == [("007", 2001, 150.5)]
    assert set(records.set_aside["site_id"]) == {"007", "Åa"}


@pytest.mark.parametrize(
    ("times", "attributes", "date"),
    [
        (DAYS * 24 + 9, {"units": "hours since 2004-01-01 00:00"}, "2004-02-29"),
        (DAYS, {"units": "days since 2004-01-01", "calendar": "noleap"}, "2004-03-01"),
        (DAYS + 731582, {"units": "days since 0001-01-01", "calendar": "standard"}, "2004-02-29"),
        (DAYS + 1, {"units": "days since 2004-01-01", "bounds": "edges"}, "2004-02-29"),
    ],
    ids=["hours", "no leap days", "Julian origin", "stamped at the end"],
)
def test_times(read, save, times, attributes, date):
    variables = {"time": ("time", times, attributes), "q": ("time", 1.0 + (DAYS == 59), Q)}
    variables["edges"] = ("time two", np.c_[DAYS, DAYS + 1], {})
    variables = variables if "bounds" in attributes else {key: variables[key] for key in ("time", "q")}
    assert read(save(variables)).maxima["date"][0] == pd.Timestamp(date)


def test_annual_maxima_by_year(read, save):
    variables = {"year": ("year", [2001, 2002], {}), "peak": ("station year", [[1.0, 2], [3, 4]], {})}
    assert read(save(STATIONS | variables)).values[-1] == ("Åa", 2002, 4)


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        (TIME | {"q": ("time y x", np.ones((730, 2, 2)), {})}, "along y and x"),
        (
            TIME | {"member": ("member", [1, 2], {}), "q": ("member time", FLOWS, {})},
            "no variable of station ids",
        ),
        (LAYOUTS["orthogonal"] | {"id": ("station", [1, 1], {})}, "several stations are called 1"),
        ({"time": ("time", DAYS, SINCE | {"calendar": "360_day"}), "q": ("time", FLOWS[0], {})}, "360_day"),
        ({"q": ("time", FLOWS[0], {})}, "no variable of times"),
        (
            LAYOUTS["contiguous"] | {"row_size": ("station", [730, 700], {"sample_dimension": "obs"})},
            "counts",
        ),
    ],
    ids=["grid", "ensemble", "namesakes", "calendar", "no times", "counts"],
)
def test_refusals(read, save, variables, message):
    with pytest.raises(InputError, match=message):
        read(save(variables))


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_file_that_is_cut_short_is_refused(read, save, form):
    with pytest.raises(InputError, match="cut short"):
        read(save(STATIONS | LAYOUTS["orthogonal"], form=form).read_bytes()[:-3000])


def test_the_limit_and_the_missing_library(read, save, monkeypatch):
    path = save(STATIONS | LAYOUTS["orthogonal"])
    monkeypatch.setattr(netcdf, "MOST_VALUES", 1000)
    with pytest.raises(InputError, match="1,460 values of 'q' is above the limit"):
        read(path)
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(RegfreqError, match=r'pip install "\.\[netcdf\]"'):
        read(path)
