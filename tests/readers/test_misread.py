"""Files that were once misread, against the readings that come with them."""

import io
import shlex

import pandas as pd
import pytest

from regfreq.errors import InputError


@pytest.fixture
def sample(shared):
    return lambda name: shared / "samples/misread" / f"made_up_{name}"


@pytest.mark.parametrize(
    ("name", "settings", "sites", "count", "total"),
    [
        ("durations_as_columns.csv", {"columns": {"value": "24h"}}, 1, 12, 1051.0),
        ("two_sites_unknown_id.csv", {}, 2, 40, 3503.8),
        ("two_sites_no_overlap.csv", {}, 2, 24, 3180.5),
        ("hydat_level_only_station.csv", {}, 1, 12, 1146.7),
        ("rejected_column.csv", {}, 1, 10, 435.0),
        ("hydat_levels_and_flows.csv", {}, 1, 12, 1146.7),
        ("hydat_levels_and_flows.csv", {"where": {"DATA_TYPE": "Q", "PEAK_CODE": "H"}}, 1, 12, 1146.7),
        ("geomet_peaks.csv", {}, 1, 12, 1305.9),
        ("latitude_as_id.csv", {}, 4, 48, 294.6),
        ("first_october.csv", {}, 1, 12, 1124.4),
        ("column_pairs.csv", {}, 3, 36, 3763.9),
        ("dato_is_the_value.csv", {"columns": {"value": "dato"}}, 1, 12, 9809),
        ("r_write_table_foreign.txt", {}, 1, 11, 1222.2),
    ],
)
def test_annual_tables(read, sample, name, settings, sites, count, total):
    maxima = read(sample(name), **settings).maxima
    assert (maxima["site_id"].nunique(), len(maxima)) == (sites, count)
    assert maxima["value"].sum() == pytest.approx(total)


@pytest.mark.parametrize(
    ("name", "site", "units", "maxima"),
    [
        ("ghcn_long.csv", "ZZ000000001", "mm", {2001: 9.9, 2002: 11.6}),
        ("day_month_columns_unknown.csv", None, None, {2001: 36.95}),
        ("minus_one_gaps.csv", None, None, {2001: 30.89, 2003: 42.03}),
        ("converted_gap_mark.csv", None, None, {2001: 30.89, 2003: 42.03}),
        ("zrxp_rinval.dat", "99000001", None, {2001: 30.89, 2003: 42.03}),
        ("positive_gap_mark.csv", None, None, {2001: 50.47, 2002: 35.3, 2003: 32.76}),
        ("nrfa_gdf.csv", "99001", "m3/s", {2001: 32.83, 2002: 40.9}),
        ("ehyd_daily.csv", "299001", "m3/s", {2001: 31.49, 2002: 38.99}),
        ("bom_daily.csv", "099001", "mm", {2001: 28.22, 2002: 38.26}),
        ("camels_us_streamflow_qc.txt", "09900100", None, {2001: 33.52, 2002: 32.27}),
        ("dwd_hourly.txt", "99001", None, {2001: 14.3}),
        ("pandas_index_with_times.csv", None, None, {2001: 41.86}),
        ("iso_dates_under_data.csv", "99001000", None, {2001: 32.43, 2002: 30.93}),
    ],
)
def test_series(read, sample, name, site, units, maxima):
    records = read(sample(name))
    assert records.values == [(site or sample(name).stem, *item) for item in maxima.items()]
    assert records.units == units


def test_durations_are_one_site(read, sample):
    maxima = read(sample("durations_as_columns.csv")).maxima
    assert (maxima["site_id"].nunique(), sorted(set(maxima["duration"]))) == (1, [10, 60, 360, 1440])


def test_sheets_of_variables_are_asked_about(regfreq, sample):
    path = sample("sheets_are_variables.xlsx")
    refusal = regfreq("read", path).err
    assert "different quantities (rain, tmax, wind)" in refusal
    chosen = regfreq("read", path, *shlex.split(refusal.rpartition("as in")[2].strip(". \n")))
    table = pd.read_csv(io.StringIO(chosen.out))
    assert (set(table["site_id"]), table["value"][0]) == ({path.stem}, 60.4)


def test_daily_minima_are_refused(read, sample):
    with pytest.raises(InputError, match="daily minima"):
        read(sample("usgs_daily_minima.csv"))


def test_another_agency_is_code_f(read, sample):
    assert read(sample("usgs_other_agency.csv")).maxima["flags"].tolist() == ["F", ""]


def test_the_first_of_october_closes_the_empty_year(read, sample):
    values = read(sample("first_october.csv")).maxima.set_index("year")["value"]
    assert (values.index.tolist(), values[2006]) == (list(range(2001, 2013)), 80.6)


def test_a_gap_mark_is_no_date(read, sample):
    records = read(sample("gap_mark_as_date.csv"))
    assert (len(records.values), records.reasons) == (11, {6: "no date"})
