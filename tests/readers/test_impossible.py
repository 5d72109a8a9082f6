"""What cannot be true is named and never used."""

import numpy as np
import pytest

from regfreq.errors import InputError


def record(years):
    return "site,year,value\n" + "".join(f"A,{year},{at + 1}\n" for at, year in enumerate(years))


@pytest.mark.parametrize(
    ("slip", "reason"),
    [
        (2109, "a date or year in the future (2109)"),
        (1019, "1019 is centuries before the rest of the record"),
    ],
)
def test_a_mistyped_year_is_set_aside(read, slip, reason):
    records = read(record([2017, 2018, slip, 2020]))
    assert records.maxima["year"].tolist() == [2017, 2018, 2020]
    assert records.reasons == {4: reason}


def test_dates_put_in_the_wrong_century_are_set_aside(read):
    dates = [f"{year}-05-01" for year in [*range(2060, 2069), *range(1969, 2000)]]
    assert read(record(dates).replace("year", "date")).maxima["year"].tolist() == list(range(1969, 2000))


@pytest.mark.parametrize("years", [range(1990, 2101), range(2171, 2201), range(1001, 1100)])
def test_the_years_of_a_model_are_kept(read, years):
    assert read(record(years)).maxima["year"].tolist() == list(years)


@pytest.mark.parametrize(
    ("name", "cell", "cause"),
    [("t", 20.26, "in percent"), ("t", -0.2, "between 0 and 1"), ("l2", 60, "the mean")],
)
def test_an_impossible_spread_is_refused(read, name, cell, cause):
    with pytest.raises(InputError, match=f"line 2: '{cell}' is no possible {name}.*{cause}"):
        read(f"site_id,n,l1,{name},t3,t4\nA,50,51.9,{cell},0.17,0.18\n")


def test_peaks_that_are_set_aside_keep_year_and_value(read):
    text = "site_no,peak_dt,peak_va,peak_cd\n01000001,1990-11-01,100,6\n01000001,1992-03-01,,\n"
    left = read(text + "01000001,1993-03-01,5,\n", units="m3/s").set_aside
    np.testing.assert_allclose(left[["year", "value"]], [[1991, 2.8316846592], [1992, np.nan]])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("site_no,peak_dt,peak_va,peak_cd", "01000001,{}-03-01,{},{}"),
        (
            "monitoring_location_id,parameter_code,time,water_year,value,qualifier",
            "USGS-01000001,00060,{0}-03-01,{0},{1},{2}",
        ),
    ],
)
def test_limits_reach_the_flags_as_codes(read, header, row):
    cells = [
        (5, "4"),
        (5, "LESSTHAN"),
        (5, "Less than"),
        ("<5", ""),
        (5, "8"),
        (5, "GREATERTHAN"),
        (">5", ""),
    ]
    text = "\n".join([header, *(row.format(1990 + at, *own) for at, own in enumerate(cells))])
    assert read(text).maxima["flags"].tolist() == list("4444888")
