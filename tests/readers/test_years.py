"""Dates become years, and series become the maxima of their years."""

import numpy as np
import pandas as pd
import pytest

from regfreq.errors import InputError


def peaks(*dates):
    return "site,date,value\n" + "".join(f"A,{date},{at + 1}\n" for at, date in enumerate(dates))


def years(records):
    return records.maxima.sort_values("value")["year"].tolist()


def test_a_year_is_labelled_by_its_end(read):
    text = peaks("1976-09-30", "1977-10-01")
    assert years(read(text)) == [1976, 1977]
    assert years(read(text, year_start_month="10")) == [1976, 1978]


@pytest.mark.parametrize(
    ("witness", "expected"), [("25/03/1980", [1977, 1980]), ("03/25/1980", [1978, 1980])]
)
def test_one_date_settles_the_order_of_its_column(read, witness, expected):
    assert years(read(peaks("11/04/1977", witness), year_start_month=10)) == expected


def test_the_order_is_asked_for_only_where_it_changes_a_year(read):
    text = peaks("11/04/1977", "03/05/1980")
    assert years(read(text)) == [1977, 1980]
    assert read(text).maxima["date"].isna().all()
    with pytest.raises(InputError, match=r"line 2.*records\.date_order"):
        read(text, year_start_month=10)
    assert years(read(text, year_start_month=10, date_order="mdy")) == [1978, 1980]


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["25/03/1980", "26/03/1981", "03/25/1982"], "line 4.*another order"),
        (["1977-02-30"], "line 2: the date cannot be read"),
        (["25/03/68"], "century_from"),
        (["28244", "1939"], "line 3.*a year or a spreadsheet's day number"),
    ],
)
def test_doubtful_dates_are_refused(read, dates, message):
    with pytest.raises(InputError, match=message):
        read(peaks(*dates))


def test_years_of_two_digits_follow_the_setting(read):
    assert years(read(peaks("25/03/68", "25/03/05"), century_from=1950)) == [1968, 2005]


def test_water_years_are_inferred_and_said(read):
    records = read(peaks("1977-03-01", "1977-11-05", "1979-09-20", "1979-10-02"))
    assert years(records) == [1977, 1978, 1979, 1980]
    assert "years start in October" in records.said and "inferred" in records.said


def test_a_start_that_the_dates_leave_open_is_asked_for(read):
    dates = [f"{year}-{month}-15" for year in (1970, 1972, 1974) for month in ("02", "08")]
    with pytest.raises(InputError, match=r"records\.year_start_month"):
        read(peaks(*dates, "1980-05-15"))


def test_a_second_peak_is_listed_or_refused(read):
    text = peaks("1977-03-01", "1977-03-20", "1978-04-01")
    records = read(text)
    assert records.values == [("A", 1977, 2), ("A", 1978, 3)]
    assert records.reasons == {2: "a second peak in its year; the largest is kept"}
    with pytest.raises(InputError, match="two peaks in 1977"):
        read(text, duplicates="error")


def test_monthly_values_are_no_annual_maxima(read):
    with pytest.raises(InputError, match="Monthly or weekly"):
        read(peaks(*pd.date_range("1977-01-01", periods=24, freq="MS").date))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1977,1976-11-01,1\n1978,1978-02-01,2", [1977, 1978]),
        ("1976,1976-11-01,1\n1977,1978-02-01,2", [1977, 1978]),
        ("1977,1977-01-01,1\n1978,1979-01-01,2", [1977, 1978]),
    ],
    ids=["labelled by the end", "labelled by the start", "a flood over the new year"],
)
def test_years_beside_dates(read, rows, expected):
    assert years(read(f"year,date,value\n{rows}\n")) == expected


@pytest.fixture(scope="module")
def flows():
    """Four years and a bit, with short gaps and one long one."""
    random = np.random.default_rng(3)
    days = pd.date_range("1999-08-01", "2004-01-20", name="date")
    series = pd.Series(random.lognormal(3, 1, len(days)).round(3), days, name="flow")
    return series[random.random(len(days)) > 0.02].drop(
        pd.date_range("2002-01-10", "2002-03-31"), errors="ignore"
    )


def by_hand(flows, start, months, mean_days):
    calendar = pd.date_range("1998-01-01", "2005-12-31")
    calendar = calendar[calendar.month.isin(months)]
    maxima = {}
    for year, days in calendar.groupby(calendar.year + ((calendar.month >= start) & (start > 1))).items():
        values = flows.reindex(days)
        if values.notna().mean() >= 0.9:
            maxima[year] = values.rolling(mean_days).mean().max()
    return maxima


@pytest.mark.parametrize(
    ("settings", "start", "months"),
    [
        ({}, 1, range(1, 13)),
        ({"year_start_month": 10}, 10, range(1, 13)),
        ({"season": ["4", "9"]}, 1, range(4, 10)),
        ({"season": [11, 2]}, 11, [11, 12, 1, 2]),
    ],
)
@pytest.mark.parametrize("mean_days", [1, 7])
def test_daily_maxima_agree_with_a_plain_loop(read, flows, settings, start, months, mean_days):
    records = read(flows.sample(frac=1, random_state=1).to_csv(), mean_days=mean_days, **settings)
    found = records.maxima.set_index("year")["value"].to_dict()
    assert len(found) >= 3
    assert found == pytest.approx(by_hand(flows, start, months, mean_days), rel=1e-12)
    assert records.account["rows_read"].sum() == len(flows)


def test_a_series_in_several_files_is_one_record(read, write, flows):
    table = flows.reset_index().assign(site="A")
    parts = [write(table[at : at + 500].to_csv(index=False), f"{at}.csv") for at in range(0, len(table), 480)]
    assert read(parts).values == read(table.to_csv(index=False)).values


@pytest.mark.parametrize(("days", "kept"), [(329, True), (328, False)])
def test_a_year_needs_nine_tenths_of_its_days(read, days, kept):
    text = peaks(*pd.date_range("2001-01-01", periods=days).date)
    records = read(text)
    assert records.values == [("A", 2001, days)] * kept
    assert ("incomplete years of site A: 2001" in records.said) != kept
    assert read(text, min_completeness=0.8).values == [("A", 2001, days)]


def test_sub_daily_values_count_days_and_keep_their_peak(read):
    times = pd.date_range("2001-01-01", "2002-06-30", freq="6h", name="time")
    series = pd.Series(1.0, times, name="flow")
    series["2001-05-05 18:00"] = 41
    assert read(series.to_csv()).values == [("records", 2001, 41)]
    assert read(series.to_csv(), mean_days=2).values == [("records", 2001, 6)]


def test_settings_that_do_not_fit_the_series_are_refused(read, flows):
    with pytest.raises(InputError, match="needs a daily series"):
        read(peaks("1977-03-01"), mean_days=3)
    with pytest.raises(InputError, match=r"cuts records\.season in two"):
        read(flows.to_csv(), season=[8, 11], year_start_month=10)
