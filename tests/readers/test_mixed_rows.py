"""Rows of different series are never pooled, gap marks are never data, and ordinary tables still read."""

import shlex

import pandas as pd
import pytest

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers import Inputs, read_records, summarise

YEARS = range(2001, 2013)
FLOWS = [41.5, 63.2, 38.9, 77.1, 52.4, 45.8, 90.3, 58.6, 49.7, 66.0, 35.2, 71.9]


def table(header, *patterns):
    """Each pattern gives twelve rows, from y (year), q (flow), h (level) and n (0 to 11)."""
    lines = [
        pattern.format(
            y=year, later=year - 20, q=flow, h=round(flow / 20, 2), n=year - 2001, half="ab"[year > 2006]
        )
        for pattern in patterns
        for year, flow in zip(YEARS, FLOWS, strict=True)
    ]
    return "\n".join([header, *lines, ""])


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (table("site,year,what,value", "A,{y},stage,{h}", "A,{y},flow,{q}"), "--where what=flow"),
        (table("site,year,Typ,value", "A,{y},Q,{q}", "B,{y},W,{h}"), "--where Typ=Q"),
        (table("site,year,kind,value", "A,{y},min,{h}", "A,{y},max,{q}"), "--where kind=max"),
        (table("site,year,k,value", "A,{y},1,{q}", "A,{y},2,{h}"), "--where k=1"),
        (
            table("site,year,a,b,value", "A,{y},x,u,{q}", "A,{y},x,v,{h}", "A,{y},y,u,{n}", "A,{y},y,v,{y}"),
            "--where a=x --where b=u",
        ),
        (table("site,year,value,unit", "A,{y},{h},m", "B,{y},{q},m3/s"), "--where unit=m3/s"),
        ("site,variable,2001,2002\nA,level,1,2\nA,flow,41.5,63.2\n", "--where variable=flow"),
        (
            table("site,year,what,value", "A,{y},it's flow,{q}", "A,{y},other,{h}"),
            "--where 'what=it'\"'\"'s flow'",
        ),
    ],
)
def test_the_advice_is_a_selection_that_gives_the_flows(regfreq, write, text, flags):
    refusal = regfreq("read", path := write(text)).err
    assert f"as in {flags}." in refusal and "largest" not in refusal
    values = [
        float(line.split(",")[2]) for line in regfreq("read", path, *shlex.split(flags)).out.split()[1:]
    ]
    assert values == FLOWS[: len(values)] and len(values) >= 2


@pytest.mark.parametrize(
    "text",
    [
        table("asema,year,flow", "Kemi,{y},{q}", "Oulu,{y},{h}"),
        table("asema,date,flow", "Kemi,{y}-03-04,{q}", "Oulu,{y}-05-06,{h}"),
        table("asema,year,flow", "Kemi,{y},{q}", "Oulu,{later},{h}"),
        table("asema,year,virtaama", "4711,{y},{q}", "39001,{later},{h}"),
        table("asema,year,flow", "FI001,{y},{q}", "FI002,{later},{q}"),
    ],
)
def test_a_second_site_under_an_unknown_name_is_asked_about(read, text):
    with pytest.raises(InputError, match=r"set records\.columns\.site_id: \['asema'\]"):
        read(text)
    assert len(read(text, columns={"site_id": ["asema"]}).values) == 24


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("year,flow,observer", "{y},{q},Smith {half}"),
        ("year,flow,rating_id", "{y},{q},R10{half}"),
        ("event_id,year,flow", "E{n},{y},{q}"),
        ("record_no,year,flow", "{n},{y},{q}"),
        ("site,year,flow,stage,type", "A,{y},{q},{h},{half}"),
        ("site,year,flow,valid", "A,{y},{q},yes"),
        ("year,flow,lat,lon", "{y},{q},45.1,8.2"),
        ("site,year,month,day,flow", "A,{y},,,{q}"),
    ],
)
def test_ordinary_columns_stop_nothing(read, header, row):
    records = read(table(header, row))
    assert (records.maxima["value"].tolist(), len(records.site_ids)) == (FLOWS, 1)


def test_a_season_does_not_split_the_peaks_of_water_years(read):
    dates = [f"{year - 1}-11-05,autumn" if year % 2 else f"{year}-03-05,spring" for year in range(1980, 2000)]
    assert (
        len(read("date,when,flow\n" + "".join(f"{date},{at}\n" for at, date in enumerate(dates))).values)
        == 20
    )


@pytest.mark.parametrize(
    ("name", "good", "bad"), [("Excluded", "", "x"), ("is_valid", 1, 0), ("status", "ok", "Rejected")]
)
def test_rejected_rows_are_set_aside_unless_asked_for(read, name, good, bad):
    text = f"year,flow,{name}\n2001,5,{good}\n2002,6,{bad}\n"
    assert read(text).reasons == {3: f"the file rejects it, under '{name}'"}
    assert len(read(text, where={name: [good, bad]}).values) == 2


def test_where_takes_what_yaml_makes_of_a_cell_and_refuses_a_misspelt_column(read):
    text = "year,flow,code,checked\n2001,5,00060,no\n2002,6,00065,no\n2003,7,00060,yes\n"
    assert read(text, where={"code": 60, "Checked": False}).values == [("records", 2001, 5)]
    with pytest.raises(InputError, match=r"no column 'cheked', which records\.where names"):
        read(text, where={"cheked": "no"})


@pytest.mark.parametrize(
    "names", ["Tmax,Tmin,Wind", "P,T,E", "winter,summer", "Niederschlag,Temperatur,Sonne", "a (°C),b (%)"]
)
def test_variables_are_no_sites(read, names):
    with pytest.raises(InputError, match=r"records\.columns\.value"):
        read(table(f"year,{names}", "{y}" + ",{q}" * (names.count(",") + 1)))


def test_rivers_with_the_names_of_weather_are_sites(read, tmp_path):
    assert len(read(table("year,Wind River,Snow Creek,Rain Brook", "{y},{q},{h},{q}")).site_ids) == 3
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for name in ("Wind River", "Snow"):
            pd.DataFrame({"year": YEARS, "flow": FLOWS}).to_excel(book, sheet_name=name, index=False)
    assert read(path).site_ids == ["Snow", "Wind River"]


def test_a_large_river_and_a_dry_one_are_sites(read):
    days = pd.date_range("2001-01-01", "2001-12-31")
    for cell in ("{}000", "0"):
        rows = (f"{day:%Y-%m-%d},{cell.format(at % 40 + 10)},{at}\n" for at, day in enumerate(days))
        assert read("date,Ohio,Wabash\n" + "".join(rows)).site_ids == ["Ohio", "Wabash"]


@pytest.mark.parametrize(
    ("header", "row", "cells"),
    [
        ("DATA_TYPE,YEAR,PEAK_CODE,MONTH,DAY,PEAK", "{},{{y}},{},5,,{}", ("Q", "H", "H", "L")),
        (
            "DATA_TYPE_EN,DATE,PEAK_CODE_EN,PEAK",
            "{},{{y}}-05-12T07:30,{},{}",
            ("Discharge", "Water Level", "Maximum", "Minimum"),
        ),
    ],
)
def test_canadian_peak_tables_give_the_largest_flows(read, header, row, cells):
    flow, level, high, low = cells
    kinds = [(flow, high, "{q}"), (flow, low, "{h}"), (level, high, "{n}")]
    records = read(table(f"STATION_NUMBER,{header}", *("09ZZ001," + row.format(*kind) for kind in kinds)))
    assert (records.maxima["value"].tolist(), records.units) == (FLOWS, "m3/s")
    assert len(records.set_aside) == 24 and records.set_aside["value"].isna().all()


def test_usgs_daily_minima_are_never_used(read):
    def days(*statistics):
        rows = (
            f"USGS-01000001,00060,0000{statistic},{day:%Y-%m-%d},{10 * statistic}\n"
            for day in pd.date_range("2000-10-01", "2001-09-30")
            for statistic in statistics
        )
        return "monitoring_location_id,parameter_code,statistic_id,time,value\n" + "".join(rows)

    assert read(days(2, 3)).values == [("01000001", 2001, 30)]
    with pytest.raises(InputError, match="daily minima"):
        read(days(2))
    with pytest.raises(InputError, match="the rows differ in 'statistic_id'"):
        read(days(1, 3))


def test_files_of_flow_and_of_level_are_not_pooled(read, write):
    paths = [write(table(f"year,{name}", "{y},{q}"), f"{name}.csv") for name in ("flow", "stage")]
    with pytest.raises(InputError, match=r"flow\.csv holds flow, but stage\.csv holds level"):
        read(paths)


@pytest.mark.parametrize("marks", [[-1], [9999], [999, 999], [-283.14], [-0.283] * 3, [2831.4] * 3, [1e20]])
def test_gap_marks_are_told_from_the_rest_of_the_record(read, marks):
    records = read(
        table("year,flow", "{y},{q}") + "".join(f"{1990 + at},{mark}\n" for at, mark in enumerate(marks))
    )
    assert records.maxima["value"].tolist() == FLOWS
    assert set(records.reasons.values()) == {f"taken for a gap mark ({marks[0]:g})"}


@pytest.mark.parametrize(
    "values", [[999], [5000], [99.9], [9999, 12000], [-1, -2.5, -0.3], [95, 95, 95], [0, 0, 0]]
)
def test_values_that_only_look_like_marks_are_kept(read, values):
    text = table("year,flow", "{y},{q}") + "".join(
        f"{1990 + at},{one}\n" for at, one in enumerate([*values, 120])
    )
    assert read(text).set_aside.empty


def test_a_trace_of_rain_is_no_gap(read):
    days = pd.date_range("2001-01-01", "2001-12-31")
    text = "".join(f"{day:%Y-%m-%d},{[0, -1, 0, at][at % 4]}\n" for at, day in enumerate(days))
    assert read("date,rain\n" + text).values == [("records", 2001, 363)]


def test_peaks_on_the_first_day_close_the_empty_year_in_turn(read):
    dates = ["2000-02-01", "2001-10-01", "2002-10-01", "2003-03-01", "2004-10-01"]
    records = read(
        "date,flow\n" + "".join(f"{date},{at}\n" for at, date in enumerate(dates)), year_start_month=10
    )
    assert records.maxima["year"].tolist() == [2000, 2001, 2002, 2003, 2005]


def test_the_summary_stays_short(write):
    paths = [write(f"year,flow\n2001,5\n2002,-{'9' * (2 + at % 5)}\n", f"{at}.csv") for at in range(10)]
    lines = summarise(Inputs(read_records(RecordsSettings(path=paths)), None)).splitlines()
    assert lines[0].startswith("Result: 10 annual maxima at 10 of 10 sites")
    assert (lines[1], len(lines)) == ("10 files or sheets: 20 rows read = 10 used + 10 set aside", 6)
