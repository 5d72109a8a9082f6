"""Which peaks are picked, and at what rate."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from regfreq.estimators.threshold.exceedances import Floods
from regfreq.estimators.threshold.picking import DAY, independent_peaks
from regfreq.estimators.threshold.series import Series, site_series


def picked(values, separation=0, trough=0.75, days=None):
    days = np.arange(len(values)) if days is None else np.array(days)
    return independent_peaks(
        (days * DAY).astype(np.int64), np.array(values, float), separation, trough
    ).tolist()


def by_the_stated_rule(days, values, separation, trough):
    def larger(one, other):
        return (values[one], -one) > (values[other], -other)

    def parted(peak, other):
        first, last = sorted((peak, other))
        broken = (np.diff(days[first : last + 1]) > max(separation, 1.5)).any()
        return broken or min(values[first : last + 1]) < trough * values[peak]

    rows = range(len(values))
    peaks = [a for a in rows if values[a] > 0 and all(parted(a, b) for b in rows if larger(b, a))]
    return [a for a in peaks if not any(larger(b, a) and abs(days[a] - days[b]) < separation for b in peaks)]


def series_of(values, time):
    return Series(time.to_numpy().astype("datetime64[s]").astype(np.int64), values, time.year.to_numpy())


def spikes(time, months, seed=1):
    """A flood on the 10th and 25th of each of these months."""
    flooding = np.isin(time.month, months) & np.isin(time.day, [10, 25])
    return np.where(flooding, 10 + np.random.default_rng(seed).exponential(5, len(time)), 0.0)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.sampled_from([1, 1, 1, 1, 2, 9]), st.integers(-1, 9)), min_size=1, max_size=30),
    st.sampled_from([0, 2, 3.5, 7]),
    st.sampled_from([0.5, 0.75, 1]),
)
def test_the_peaks_are_those_of_the_stated_rule(steps, separation, trough):
    days, values = np.cumsum([step for step, _ in steps]), [value for _, value in steps]
    assert picked(values, separation, trough, days) == by_the_stated_rule(days, values, separation, trough)


def test_a_shoulder_of_a_flood_is_no_peak_however_late_it_comes():
    assert picked([1, 100, 80, 70, 62, 61, 80, 59, 79, 1]) == [1, 8]


def test_separation_is_in_days_whatever_the_time_step():
    hourly = np.zeros(24 * 20)
    hourly[[24, 24 * 7, 24 * 15]] = 9, 8, 7
    assert picked(hourly, 7, days=np.arange(len(hourly)) / 24) == [24, 24 * 15]


def test_the_st_john_has_its_published_peaks(shared):
    """158 over 1,000 m3/s, 14 days apart: the example of CSHShydRology."""
    daily = pd.read_csv(shared / "worked/threshold/st_john_daily.csv", index_col=0, parse_dates=True)
    flow = daily.loc["1927":"2014", "flow"]
    assert (Floods.of(series_of(flow.to_numpy(), flow.index), 14, 0.75).values > 1000).sum() == 158


def test_the_threshold_gives_the_rate_asked_for():
    time = pd.date_range("1991", "2010-12-31")
    values = spikes(time, range(1, 13))
    peaks = Floods.of(series_of(values, time), 7, 0.75).over(2.5)
    assert (len(peaks.rows), peaks.rate) == (50, pytest.approx(2.5))
    assert peaks.threshold == np.sort(values)[-51]
    assert peaks.rows.tolist() == np.flatnonzero(values > peaks.threshold).tolist()


@pytest.mark.parametrize(
    ("lost", "peaks"),
    [
        (lambda time: time.year % 2 == 0, 20),
        (lambda time: time.month > 6, 40),  # a season, or a gauge that closes in the dry months
        (lambda time: (time.year % 2 == 0) & (time.month == 4), 20),  # only 4% of the days
    ],
)
def test_a_gap_counts_by_the_floods_that_it_would_have_held(lost, peaks):
    time = pd.date_range("1991", "2010-12-31")
    kept = ~lost(time)
    found = Floods.of(series_of(spikes(time, [4])[kept], time[kept]), 7, 0.75).over(12)
    assert len(found.rows) == peaks - 1  # the smallest is the threshold
    assert found.rate == pytest.approx(2 * (peaks - 1) / peaks)
    assert found.expected.sum() == pytest.approx(len(found.rows))


def test_equal_peaks_stay_together_and_the_threshold_lies_between_rounded_values():
    time = pd.date_range("1991", "2010-12-31")
    values = spikes(time, range(1, 13)).round()
    peaks = Floods.of(series_of(values, time), 7, 0.75).over(2)
    assert peaks.threshold % 1 == 0.5
    assert len(peaks.rows) == (values > peaks.threshold).sum()


def test_a_river_that_never_flows_has_no_peaks():
    time = pd.date_range("1991", "1995-12-31")
    peaks = Floods.of(series_of(np.zeros(len(time)), time), 7, 0.75).over(2)
    assert (len(peaks.excesses), peaks.rate) == (0, 0)


@pytest.fixture
def daily():
    time = pd.date_range("2001", "2008-12-31")
    values = np.random.default_rng(2).lognormal(size=len(time))
    return pd.DataFrame({"site_id": "A", "time": time, "value": values, "year": time.year})


def maxima_of(daily):
    return daily.groupby(["site_id", "year"], as_index=False)["value"].max()


def test_only_the_years_of_the_annual_maxima_are_used(daily):
    maxima = pd.concat([maxima_of(daily)[::2], maxima_of(daily).assign(site_id="B")])
    found = dict(site_series(daily.sample(frac=1, random_state=1), maxima, 1))
    assert found["A"].values.tolist() == daily.loc[daily["year"] % 2 == 1, "value"].tolist()
    assert "annual maxima only" in found["B"]


def test_a_series_is_detrended_as_its_maxima_were(daily):
    level = daily.assign(value=daily["value"] * 1.03 ** (2008 - daily["year"]))
    assert dict(site_series(daily, maxima_of(level), 1))["A"].values == pytest.approx(level["value"])


def test_a_series_is_averaged_as_its_maxima_were(daily):
    daily = daily.drop([40, 41, 900])
    means = daily.set_index("time").groupby("year")["value"].rolling("3D", min_periods=3).mean().dropna()
    maxima = maxima_of(means.reset_index().assign(site_id="A"))
    assert dict(site_series(daily, maxima, 3))["A"].values == pytest.approx(means.to_numpy())


def test_daily_means_are_not_set_beside_instantaneous_peaks(daily):
    maxima = maxima_of(daily)
    maxima["value"] *= np.random.default_rng(3).uniform(1.1, 1.6, len(maxima))
    assert "would not compare" in dict(site_series(daily, maxima, 1))["A"]
