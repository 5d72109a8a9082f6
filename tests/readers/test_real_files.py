"""Files from agencies, and the real networks, against readings that were made independently."""

import io

import pandas as pd
import pytest

from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.readers import describe, read_inputs


@pytest.fixture
def printed(regfreq, shared):
    def printed(name, *options):
        result = regfreq("read", shared / "samples" / name, *options)
        assert result.status == 0, result.err
        return pd.read_csv(io.StringIO(result.out), dtype={"site_id": str}), result.err

    return printed


@pytest.mark.parametrize(
    ("name", "count", "total", "said"),
    [
        ("sta08167000.txt", 69, 1_903_459, "3 rows: no value"),
        ("usgs_06214500_annual_peak_flow.rdb", 98, 4_138_300, "historic floods kept apart: 1, in 1918"),
        ("waterservices_peaks.txt", 20, 144_320, "20 are flagged"),
    ],
)
def test_usgs_peak_files(printed, name, count, total, said):
    table, account = printed(name)
    assert (len(table), table["value"].sum()) == (count, total)
    assert said in account


def test_a_bare_year_is_the_water_year_itself(read, shared):
    dates = read(shared / "samples/sta08167000.txt").maxima.set_index("year")["date"]
    assert pd.isna(dates[1939])
    assert dates[1940] == pd.Timestamp("1939-10-10")


@pytest.mark.parametrize(
    ("name", "count", "span", "largest"),
    [
        ("WildcatCreek_Discharge_*.txt", 64, (1955, 2019), (1958, 22_100)),
        ("08MG026_daily.csv", 20, (1994, 2019), (2017, 33.6)),
        ("04JD005_Daily_Flow_ts.csv", 49, (1968, 2016), (1992, 382)),
    ],
)
def test_daily_files(printed, name, count, span, largest):
    values = printed(name)[0].set_index("year")["value"]
    assert (len(values), (values.index.min(), values.index.max())) == (count, span)
    assert (values.idxmax(), values.max()) == largest


def test_both_sheets_are_read_and_match_ids_without_their_zero(shared, write):
    path = shared / "samples/KS_1960-2020.xlsx"
    sites = SitesSettings(path=write("id,area\n6866900,1\n", "sites.csv"))
    inputs = read_inputs(RecordsSettings(path=path), sites)
    rows = pd.concat(pd.read_excel(path, sheet_name=None, engine="calamine").values())
    usable = rows[rows["peak_va"].notna() & ~rows["peak_cd"].astype(str).str.contains("[367ACO]")]
    assert inputs.records.account["rows_read"].sum() == len(rows)
    assert sorted(inputs.records.maxima["value"]) == sorted(usable["peak_va"])
    assert inputs.sites.frame["site_id"].tolist() == ["06866900"]
    assert "6866900 in the site table matches 06866900" in describe(inputs)


def test_several_value_columns_are_listed_and_read_once_named(regfreq, printed, shared):
    name = "AMS_table_HYDRA_endelig.csv"
    refusal = regfreq("read", shared / "samples" / name)
    assert refusal.status == 1
    assert "value_q_daily, value_q_culm" in refusal.err
    options = "--site-id regine_area --site-id main_nr --date dt_flood_daily_date --value value_q_daily"
    table, _ = printed(name, *options.split())
    assert table.set_index(["site_id", "year"])["value"]["2.1", 1992] == 11.547069
    assert table["value"].min() >= 0


def test_raw_great_plains_peaks_read_to_the_records(regfreq, shared):
    folder = shared / "networks/great_plains"
    result = regfreq("read", folder / "raw/peaks.csv")
    expected = pd.read_csv(folder / "records.csv", dtype={"site_id": str})
    found = pd.read_csv(io.StringIO(result.out), dtype={"site_id": str})
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
    lines = len((folder / "raw/peaks.csv").read_text().splitlines()) - 1
    assert f"{lines:,} rows read = 51,928 used + {lines - 51_928:,} set aside" in result.err


def test_michigan_needs_one_glob_and_no_site_table(shared):
    inputs = read_inputs(RecordsSettings(path=shared / "networks/michigan/*.txt"), SitesSettings())
    records, sites = inputs.records, inputs.sites.frame
    assert records.account["rows_read"].sum() == 10_070
    assert (len(records.maxima), records.maxima["site_id"].nunique()) == (9_116, 177)
    assert len(records.set_aside) == 10_070 - 9_116
    assert len(sites) == 186
    assert sites["lon"].between(-91, -82).all() and sites["lat"].between(41, 48).all()
    assert (sites["area"].astype(float) > 0).all()


@pytest.mark.parametrize(
    ("network", "gauges", "values", "unlisted"),
    [("atlantic", 45, 2_372, 0), ("great_plains", 1_101, 51_928, 0), ("norway", 530, 18_872, 1)],
)
def test_networks_need_only_their_paths(shared, network, gauges, values, unlisted):
    folder = shared / "networks" / network
    inputs = read_inputs(
        RecordsSettings(path=folder / "records.csv"), SitesSettings(path=folder / "sites.csv")
    )
    maxima = inputs.records.maxima
    plain = pd.read_csv(folder / "records.csv", dtype=str)
    years = plain.iloc[:, 1].str[:4].astype(int)
    expected = sorted(zip(plain.iloc[:, 0], years, map(float, plain.iloc[:, 2]), strict=True))
    assert list(maxima[["site_id", "year", "value"]].itertuples(index=False, name=None)) == expected
    assert (maxima["site_id"].nunique(), len(maxima)) == (gauges, values)
    assert len(set(maxima["site_id"]) - set(inputs.sites.frame["site_id"])) == unlisted


def test_water_years_are_inferred_for_the_llano(read, shared):
    records = read(shared / "networks/published/llano.csv")
    assert len(records.values) == 88
    assert "years start in October" in records.said and "inferred" in records.said


@pytest.mark.parametrize("name", ["cascades.csv", "appalachia.csv"])
def test_published_lmoments(read, shared, name):
    path = shared / "networks/published" / name
    found = read(path).lmoments
    expected = pd.read_csv(path, dtype={"site_id": str}).sort_values("site_id", ignore_index=True)
    pd.testing.assert_frame_equal(found, expected[found.columns])
