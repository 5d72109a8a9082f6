import numpy as np
import pandas as pd
import pytest

from regfreq.errors import InputError
from regfreq.history.censored import censored_records
from regfreq.history.periods import history_periods
from regfreq.readers import read_historical

SITE = "04113000"
NO_FLOODS = pd.DataFrame(columns=["site_id", "year", "value", "asked"])


def gauged(flags=("", "", "", ""), site=SITE):
    return pd.DataFrame(
        {"site_id": site, "year": [1950, 1951, 1955, 1956], "value": [10.0, 20, 30, 40], "flags": flags}
    )


def listed(maxima, **columns):
    return history_periods(pd.DataFrame({"site_id": SITE, "asked": True} | columns), maxima)


def limits(maxima):
    peaks, _ = censored_records(maxima, history_periods(NO_FLOODS, maxima))
    return list(zip(peaks["lower"], peaks["upper"], strict=True))


@pytest.mark.parametrize(
    "maxima", [gauged(["2;4", "", "8;Bd", "5"]), gauged(["less than", "", "greater than", "4"], "Weir")]
)
def test_limits_become_intervals(maxima):
    assert limits(maxima) == [(0, 10), (20, 20), (30, np.inf), (40, 40)]


@pytest.mark.parametrize(
    "maxima",
    [gauged(["4", "", "8", ""], "39001"), gauged(["4", "1", "8", "1"]), gauged(["4", "", "8", "10"])],
)
def test_grades_of_quality_are_not_peak_codes(maxima):
    assert limits(maxima) == [(10, 10), (20, 20), (30, 30), (40, 40)]


def test_a_period_holds_the_ungauged_years_and_no_flood_counts_twice():
    history = listed(gauged(), year=[1900, 1920, 1956], value=[90, np.nan, 40], threshold=35)
    peaks, thresholds = censored_records(gauged(), history)
    assert peaks[peaks["historical"]].to_numpy()[:, 1:4].tolist() == [[1900, 90, 90], [1920, 35, np.inf]]
    assert len(peaks) == 6
    assert thresholds.to_numpy()[:, 1:].tolist() == [[1900, 1949, 35, np.inf], [1952, 1954, 35, np.inf]]
    assert history["historical_years"].iloc[0] == 53


def test_history_with_a_reason_or_of_another_site_is_left_out():
    for maxima, asked in [(gauged(), False), (gauged(site="other"), True)]:
        peaks, thresholds = censored_records(maxima, listed(gauged(), year=[1900], value=90, asked=asked))
        assert (len(peaks), len(thresholds)) == (4, 0)


def test_a_palaeoflood_period_spans_thousands_of_years(tmp_path):
    (path := tmp_path / "old.csv").write_text(f"site_id,year,value,start_year\n{SITE},-3000,900,-8000\n")
    history = history_periods(read_historical(path).assign(asked=True), gauged())
    assert censored_records(gauged(), history).thresholds.to_numpy()[:, 1:3].tolist() == [[-8000, 1949]]


@pytest.mark.parametrize(("column", "year"), [("start_year", -999999999), ("end_year", 2400)])
def test_an_impossible_year_is_refused(tmp_path, column, year):
    with pytest.raises(InputError, match=f"site {SITE} has {column} {year}, which is not a year"):
        listed(gauged(), year=[1900], value=90, **{column: year})
    (path := tmp_path / "old.csv").write_text(f"site_id,year,value,{column}\n{SITE},1900,90,{year}\n")
    with pytest.raises(InputError, match=f"line 2.*{year}.* is no year"):
        read_historical(path)
