import numpy as np
import pandas as pd
import pytest

from regfreq.errors import InputError

PEAKS = """\
# U.S. Geological Survey
agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht
5s\t15s\t10d\t6s\t8s\t33s\t8s
USGS\t01234567\t1869-07\t\t\t\t42.3
USGS\t01234567\t1918-00-00\t\t90000\t2,7,Bm\t
USGS\t01234567\t1939\t\t3820\t\t
USGS\t01234567\t1939-10-10\t04:30\t7520\t5\t14.8
USGS\t01234567\t1941-04-27\t\t15400\t2,6\t
USGS\t01234567\t1941-11-00\t\t0\tBd\t
USGS\t01234567\t\t\t60\t\t
USGS\t01234567\t1900-06-01\t\t99000\t3,7\t
"""
CARDS = """\
Z04999000                       USGS
H04999000       4630360900430002626053SW04020101200            1154.3
N04999000       MADE-UP RIVER NEAR NOWHERE, MI
Y04999000
304999000       1904       90007
304999000       19550411   3620                8.59
304999000       19551112   22402E              6.36
404999000       19560301   1000
304999000       19570421   54206
304999000       195812     2090B
"""


def test_usgs_peaks(read):
    records = read(PEAKS)
    assert records.values == [("01234567", 1939, 3820), ("01234567", 1940, 7520), ("01234567", 1942, 0)]
    assert records.maxima["flags"].tolist() == ["", "5", "Bd"]
    assert records.historical.values.tolist() == [["01234567", 1918, 90000]]
    assert records.units == "ft3/s"
    assert records.reasons == {
        4: "no value",
        5: "USGS code 7 (historic)",
        8: "USGS code 6 (regulated)",
        10: "no date",
        11: "USGS code 3 (dam failure), 7 (historic)",
    }


@pytest.mark.parametrize("code", "123456789ACDEFOR")
def test_each_peak_code_is_set_aside_or_flagged(read, code):
    records = read(f"site_no,peak_dt,peak_va,peak_cd\n01234567,1977-04-29,5,{code}\n")
    assert records.maxima["flags"].tolist() == ([] if code in "367ACO" else [code])


@pytest.mark.parametrize("codes", [["5", "3"], "5, 3", [5, 3]])
def test_the_codes_to_exclude_are_a_setting(read, codes):
    assert read(PEAKS, exclude_codes=codes).maxima["year"].tolist() == [1918, 1939, 1941, 1942]


def test_a_misspelt_code_is_refused(read):
    with pytest.raises(ValueError, match="no USGS peak code"):
        read(PEAKS, exclude_codes=["regulated"])


def test_usgs_peaks_after_a_spreadsheet(read):
    records = read(
        "site_no,peak_dt,peak_va,peak_cd\n1234567,10/13/1939,7520,NA\n1234567,4/2/1941,15400,6.0\n"
    )
    assert records.values == [("01234567", 1940, 7520)]
    assert "1234567 is read as 01234567" in records.said


def usgs_days(site, columns, cells):
    days = pd.date_range("2000-10-01", "2001-09-30").strftime("%Y-%m-%d")
    rows = "".join(f"USGS\t{site}\t{day}\t{cells(at)}\n" for at, day in enumerate(days))
    widths = "\t14n\t10s" * (len(columns.split()) // 2)
    return f"# Data for {site}\nagency_cd\tsite_no\tdatetime\t{columns}\n5s\t15s\t20d{widths}\n{rows}"


def test_usgs_daily_values_of_sites_with_different_columns(read):
    first = usgs_days("01000001", "7_00060_00003\t7_00060_00003_cd", lambda at: f"{at or 'Eqp'}\tA")
    columns = "8_00065_00003\t8_00065_00003_cd\t9_00060_00003\t9_00060_00003_cd"
    second = usgs_days("01000002", columns, lambda at: f"999\tA\t{400 - at}\tP")
    stage_only = usgs_days("01000003", "5_00065_00003\t5_00065_00003_cd", lambda at: "3\tA")
    records = read(first + second + stage_only)
    assert records.values == [("01000001", 2001, 364), ("01000002", 2001, 400)]
    assert set(records.reasons.values()) == {"no value (Eqp)", "no column of flow (parameter 00060)"}


def test_usgs_local_time_repeats_an_hour_in_autumn(read):
    text = "site_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd\n"
    text += "01000001\t2020-11-01 01:30\tEDT\t7\tA\n01000001\t2020-11-01 01:30\tEST\t8\tA\n"
    records = read(text, min_completeness=0)
    assert (records.values, records.reasons) == ([("01000001", 2021, 8)], {})


def test_water_data_peaks_leave_out_stages(read):
    records = read(
        "monitoring_location_id,parameter_code,time,water_year,value,unit_of_measure,qualifier\n"
        "USGS-01000001,00060,1976-11-02,1977,500,ft^3/s,\"['ESTIMATED', 'NEWWORD']\"\n"
        "USGS-01000001,00065,1976-11-02,1977,900,ft,\n"
        "USGS-01000001,00060,1978-03-02,1978,600,ft^3/s,6\n"
    )
    assert records.values == [("01000001", 1977, 500)]
    assert records.maxima["flags"].tolist() == ["2;NEWWORD"]
    assert records.reasons == {3: "not a flow (parameter 00060)", 4: "USGS code 6 (regulated)"}


def test_watstore_cards_carry_their_site(read):
    records = read(CARDS)
    assert records.values == [("04999000", 1955, 3620), ("04999000", 1956, 2240), ("04999000", 1959, 2090)]
    assert records.historical.values.tolist() == [["04999000", 1904, 9000]]
    assert sorted(records.reasons) == [5, 8, 9]
    site = records.sites.iloc[0]
    assert (site["lon"], site["lat"]) == pytest.approx((-90.075, 46.51))
    assert (site["name"], site["area"], site["elev"]) == ("MADE-UP RIVER NEAR NOWHERE, MI", "200", "1154.3")


def test_a_card_that_ends_inside_its_flow_is_refused(read):
    with pytest.raises(InputError, match="line 10"):
        read(CARDS[:-4])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("99001.am", "99001,2000,41.25 99001,2001,37.9 99001,2004,52.675 99001,2005,64.02"),
        ("99002.am", "99002,1971,7.31 99002,1973,9.045"),
        ("9990001_Q_Day.Cmd.txt", "9990001,2001,71.5 9990001,2002,64.25 9990001,2004,55.125"),
    ],
)
def test_formats_are_known_by_content(regfreq, made_up, write, name, expected):
    result = regfreq("read", write((made_up / f"made_up_{name}").read_bytes(), "download.xlsx"))
    assert result.out.split() == ["site_id,year,value", *expected.split()]


def test_nrfa_rejected_years_are_listed(read, made_up):
    assert read(made_up / "made_up_99001.am").reasons == dict.fromkeys([13, 14], "the NRFA rejects this year")


def test_grdc_carries_its_site_and_lists_incomplete_years(read, made_up):
    records = read(made_up / "made_up_9990001_Q_Day.Cmd.txt")
    assert "incomplete years of site 9990001: 2000, 2003" in records.said
    facts = records.sites.loc[0, ["name", "lon", "lat", "area", "elev"]].tolist()
    assert facts == ["MADE-UP RIVER at MÜHLE", 8.5, 50.25, "812.0", "104.5"]


def test_grdc_with_fewer_lines_than_promised_is_refused(read, made_up):
    text = (made_up / "made_up_9990001_Q_Day.Cmd.txt").read_bytes()
    with pytest.raises(InputError, match="promises 9000"):
        read(text.replace(b"# DATA", b"# Data lines: 9000\n# DATA"))


def test_agencies_in_different_units_are_converted_with_their_areas(read, made_up, write):
    files = [write(CARDS), made_up / "made_up_9990001_Q_Day.Cmd.txt"]
    with pytest.raises(InputError, match=r"records\.units"):
        read(files)
    records = read(files, units="m3/s")
    assert records.values[0] == ("04999000", 1955, pytest.approx(102.50698, rel=1e-6))
    np.testing.assert_allclose(records.sites["area"].astype(float), [517.99762, 812], rtol=1e-6)


def test_canadian_daily_flow_is_parted_from_level(read):
    days = pd.date_range("2001-01-01", "2001-12-31").strftime("%Y/%m/%d")
    rows = [f"08XX001,{kind},{day},{at * kind},\n" for kind in (1, 2) for at, day in enumerate(days)]
    title = "\ufeff\ufeffDaily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n"
    records = read(
        f"{title} ID,PARAM,Date,Value,SYM\n{''.join(rows)}\nDISCLAIMER\nNo warranty, of any kind.\n"
    )
    assert (records.values, records.units) == ([("08XX001", 2001, 364)], "m3/s")
    assert len(records.set_aside) == 365 + 2


@pytest.mark.parametrize(
    "text",
    [
        " ID,PARAM,Year,MM--DD,MAX,SYM,MM--DD,MIN,SYM\n08XX001,1,1977,04--29,66.5,B,01--01,2,\n"
        "08XX001,2,1978,04--29,3.5,,01--01,1,\n",
        "STATION_NUMBER,Date,Parameter,Value,Symbol\n08XX001,1977-04-29,Flow,66.5,B\n"
        "08XX001,1978-04-29,Level,3.5,NA\n",
    ],
)
def test_canadian_annual_extremes(read, text):
    records = read(text)
    assert (records.values, list(records.reasons)) == ([("08XX001", 1977, 66.5)], [3])
    assert records.maxima["flags"].tolist() == ["B"]
