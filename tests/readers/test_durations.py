"""Durations come from columns, cells, sheets or a series, and are always delivered as totals."""

import numpy as np
import pandas as pd
import pytest

from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.errors import InputError
from regfreq.readers import read_inputs, read_records

DEPTHS = [(2001, 10, 8), (2001, 60, 15), (2001, 1440, 48), (2002, 10, 5), (2002, 60, 12), (2002, 1440, 72)]
ROWS = "A,2001,8,15,48\nA,2002,5,12,72\n"
RATES = "A,2001,48,15,2\nA,2002,30,12,3\n"


def depths(records):
    return [tuple(row) for row in records.maxima[["year", "duration", "value"]].round(9).to_numpy()]


def long(header, cells):
    rows = (f"A,{year},{cells[at % 3]},{value}\n" for at, (year, _, value) in enumerate(DEPTHS))
    return f"site,year,{header},depth\n" + "".join(rows)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"site,year,{names}\n{ROWS}"
            for names in (
                "min10,min60,min1440",
                "10min,1h,24 h",
                "10,60,1440",
                "10',1 ora,24 ore",
                "X10.min,X1.hr,X1.day",
                "max_10m_mm,max_1h_mm,max_24h_mm",
                "P 10 min (mm),P 1 hour (mm),P 24 hours (mm)",
            )
        ),
        "year,24h,1h,10min,24h_date\n2001,48,15,8,2001-05-01\n2002,72,12,5,2002-07-09\n",
        f"site,year,10min,1h,24h\n{RATES}",
        f"site,year,10min (mm/h),1h (mm/h),24h (mm/h)\n{RATES}",
        "year,P10min,P1h,P24h,I10min,I1h,I24h\n2001,8,15,48,48,15,2\n2002,5,12,72,30,12,3\n",
        long("duration", ["10min", "1 h", "1d"]),
        long("duration", [10, 60, 1440]),
        long("Dauer [min]", [10, 60, 1440]),
        "site,duration,2001,2002\nA,10min,8,5\nA,1h,15,12\nA,24h,48,72\n",
        long("duration", ["10min", "1h", "24h"])
        .replace("A,", "")
        .replace("site,", "")
        .replace("depth", "G101"),
    ],
)
def test_every_layout_gives_the_same_depths(read, text):
    records = read(text)
    assert depths(records) == DEPTHS
    assert len(records.site_ids) == 1


def test_what_was_assumed_is_said(read):
    assert "fall with duration" in read(f"site,year,10min,1h,24h\n{RATES}").said
    assert "rise with duration" in read(f"site,year,10min,1h,24h\n{ROWS}").said
    assert read(f"site,year,10min,1h,24h\n{RATES}", units="mm/h").units == "mm"
    with pytest.raises(InputError, match="said to be in mm/h, but they rise"):
        read(f"site,year,10min (mm/h),1h (mm/h),24h (mm/h)\n{ROWS}")


def test_the_setting_names_columns_or_keeps_some(read):
    named = {"a": "10min", "b": "1h", "c": "24h"}
    assert depths(read(f"site,year,a,b,c\n{ROWS}", durations=named)) == DEPTHS
    one = read(f"site,year,10min,1h,24h\n{RATES}", durations=["24h"])
    assert one.values == [("A", 2001, 48), ("A", 2002, 72)]
    assert "duration" not in one.maxima and one.set_aside["value"].isna().all()
    with pytest.raises(InputError, match="no values for 2h"):
        read(f"site,year,10min,1h,24h\n{ROWS}", durations=["1h", "2h"])


def test_bare_numbers_that_leave_a_doubt_are_asked_about(read):
    text = long("duration", [1, 3, 7])
    with pytest.raises(InputError, match="no duration with a unit"):
        read(text)
    assert depths(read(text, durations={1: "10min", 3: "1h", 7: "1d"})) == DEPTHS


def test_sheets_that_are_durations_are_one_site(read, tmp_path):
    with pd.ExcelWriter(path := tmp_path / "Avon.xlsx") as book:
        for name, values in {"10 min": [8, 5], "1h": [15, 12], "24h": [48, 72]}.items():
            pd.DataFrame({"year": [2001, 2002], "rain": values}).to_excel(book, sheet_name=name, index=False)
    records = read(path)
    assert (depths(records), records.site_ids) == (DEPTHS, ["Avon"])


def test_what_only_looks_like_durations_is_read_as_before(read):
    assert read("year,H1,H2,H3\n2001,1,2,3\n").site_ids == ["H1", "H2", "H3"]
    floods = "".join(f"A,{2000 + at},{at},{at % 5 + 1}\n" for at in range(20))
    assert len(read(f"site,year,peak,duration\n{floods}").maxima.columns) == 5


def test_a_bad_cell_is_named_with_its_own_column(read):
    with pytest.raises(InputError, match="line 3: the value is not a number, 'about 12' under '1h'"):
        read("site,year,10min,1h\nA,2001,,15\nA,2002,5,about 12\nA,2003,6,14\n")


def test_blank_cells_are_no_rows_and_negative_depths_are_named(read):
    records = read("site,year,10min,1h,24h\nA,2001,,-10,48\nA,2002,5,12,72\n")
    assert records.reasons == {2: "a negative depth marks a gap (-10)"}
    assert records.account["rows_read"].sum() == 5


@pytest.fixture(scope="module")
def rain():
    random = np.random.default_rng(5)
    hours = pd.date_range("2001-01-01", "2002-12-31 23:00", freq="h", name="time")
    wet = random.random(len(hours)) < 0.1
    return pd.Series((random.exponential(2, len(hours)) * wet).round(1), hours, name="rain")[
        random.random(len(hours)) > 0.01
    ]


def test_sliding_totals_agree_with_pandas_and_are_corrected(read, rain):
    plain = read(rain.to_csv(), durations=["1h", "6h", "2d"], correct_fixed_times=False).maxima
    for row in plain.itertuples():
        assert row.value == pytest.approx(rain[str(row.year)].rolling(f"{row.duration:g}min").sum().max())
    corrected = read(rain.to_csv(), durations=["1h", "6h", "2d"])
    expected = (plain["value"] * ([8 / 7, 48 / 47, 384 / 383] * 2)).groupby(plain["year"]).cummax()
    assert corrected.maxima["value"].tolist() == pytest.approx(expected.tolist())
    assert "Weiss" in corrected.said


def test_a_corrected_depth_never_falls_with_duration(read):
    days = pd.Series(0.0, pd.date_range("2001-01-01", "2001-12-31", name="date"), name="rain")
    days["2001-06-01"] = 70
    assert read(days.to_csv(), durations=["1d", "2d"]).maxima["value"].tolist() == pytest.approx([80, 80])
    with pytest.raises(InputError, match="readings every 24h give no total over 1h"):
        read(days.to_csv(), durations=["1h", "1d"])


def test_flows_add_up_to_volumes(read):
    days = pd.Series(1.0, pd.date_range("2001-01-01", "2001-12-31", name="date"), name="Q (m3/s)")
    days["2001-06-01":"2001-06-02"] = [10, 6]
    records = read(days.to_csv(), durations=["1d", "3d"])
    assert (records.maxima["value"].tolist(), records.units) == ([10 * 86400, 17 * 86400], "m3")


def test_the_series_is_kept_on_request(write, rain):
    table = pd.concat([rain, rain.iloc[:5].shift(-100, "D")]).reset_index().assign(site="007")
    settings = RecordsSettings(path=write(table.to_csv(index=False)))
    assert read_records(settings).daily is None
    sites = SitesSettings(path=write("id,area\n0007,1\n", "sites.csv"))
    daily = read_inputs(settings, sites, keep_series=True).records.daily
    assert list(daily["site_id"].cat.categories) == ["0007"]
    assert daily["value"].tolist() == rain.tolist() and daily["year"].tolist() == rain.index.year.tolist()


def test_the_command_prints_durations(regfreq, write):
    path = write(f"site,year,a,b,c\n{ROWS}")
    out = regfreq("read", path, "--durations", "a=10min", "--durations", "c=1d").out
    assert out.splitlines()[:3] == ["site_id,year,duration,value", "A,2001,10,8", "A,2001,1440,48"]
    assert "is no duration" in regfreq("read", path, "--durations", "1h,soon").err


@pytest.mark.networks
@pytest.mark.parametrize(("network", "gaps"), [("rain_canada", 3), ("rain_wupper", 0), ("rain_swiss", 0)])
def test_the_rain_networks_need_no_settings(read, shared, network, gaps):
    path = shared / "networks" / network / "maxima.csv"
    cells = pd.read_csv(path, dtype={"site": str}).set_index(["site", "year"]).stack().dropna()
    records = read(path)
    assert (
        records.maxima["value"].tolist()
        == cells[cells >= 0].sort_index(level=[0, 1], sort_remaining=False).tolist()
    )
    assert len(records.set_aside) == gaps


def test_short_durations_that_began_late_are_still_durations(tmp_path):
    rows = [("A", year, 1440, 50 + year % 7) for year in range(1970, 2020)]
    rows += [
        ("A", year, minutes, minutes / 3 + year % 3) for year in range(2015, 2020) for minutes in (10, 60)
    ]
    pd.DataFrame(rows, columns=["site_id", "year", "duration", "value"]).to_csv(
        tmp_path / "a.csv", index=False
    )
    maxima = read_records(RecordsSettings(path=tmp_path / "a.csv")).maxima
    assert maxima["duration"].value_counts().to_dict() == {1440: 50, 10: 5, 60: 5}
