import numpy as np
import pandas as pd
import pymannkendall
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import regfreq
from regfreq.gauges.correlation import estimated_loadings, mean_correlation
from regfreq.screening.trends import detrended, discoveries, sen_slope


def records_of(matrix):
    site, year = np.indices(np.shape(matrix)).reshape(2, -1)
    return pd.DataFrame({"site_id": site, "year": 1950 + year, "value": np.ravel(matrix)})


@given(st.integers(0, 10**6))
def test_mann_kendall_with_ties_matches_pymannkendall(seed):
    values = np.random.default_rng(seed).gumbel(10, 3, 35).round()
    found, expected = regfreq.trend_tests(records_of([values])).iloc[0], pymannkendall.original_test(values)
    assert found["mk_z"] * np.sqrt(found["variance_inflation"]) == pytest.approx(expected.z)
    assert found["mk_p"] == pytest.approx(2 * stats.norm.sf(abs(found["mk_z"])))
    assert found["sen_slope"] == pytest.approx(expected.slope)


def test_sen_slope_counts_gaps_at_their_length():
    years = np.r_[1950:1960, 2000:2010].astype(float)
    values = np.random.default_rng(1).normal(0.5 * years)
    assert sen_slope(years, values) == pytest.approx(stats.theilslopes(values, years).slope)


def test_serial_correction_keeps_false_alarms_near_their_rate():
    noise = np.random.default_rng(1).normal(size=(400, 80))
    table = regfreq.trend_tests(records_of(signal.lfilter([1], [1, -0.5], noise)[:, 20:]))
    uncorrected = (table["mk_z"].abs() * np.sqrt(table["variance_inflation"]) > 1.96).mean()
    assert uncorrected > 0.18
    assert 0.02 < (table["mk_p"] < 0.05).mean() < 0.09
    assert table["lag1"].mean() == pytest.approx(0.5, abs=0.07)


def test_pettitt_finds_the_last_year_before_a_step():
    values = np.random.default_rng(1).normal(size=50) + 6 * (np.arange(50) >= 20)
    found = regfreq.trend_tests(records_of([values])).iloc[0]
    assert found["pettitt_year"] == 1969
    assert found["pettitt_p"] == pytest.approx(2 * np.exp(-6 * (20 * 30) ** 2 / (50**3 + 50**2)))


@given(st.lists(st.floats(1e-9, 1), min_size=1, max_size=30))
def test_discoveries_match_scipy(p_values):
    rate = 0.0731
    assert (discoveries(np.array(p_values), rate) == (stats.false_discovery_control(p_values) <= rate)).all()


def test_only_the_real_trend_among_many_sites_is_flagged():
    values = np.random.default_rng(2).gumbel(100, 20, (100, 50))
    values[7] += 3 * np.arange(50)
    table = regfreq.trend_tests(records_of(values))
    assert (table["mk_p"] < 0.05).sum() > 1
    assert table.loc[table["flagged"], "site_id"].tolist() == [7]


def test_detrending_scales_to_the_last_year():
    years = np.arange(1980.0, 2020)
    assert detrended(years, 50 * 1.02 ** (years - 2019)) == pytest.approx(np.full(40, 50))


@pytest.mark.parametrize("method", ["log", "normal_scores"])
def test_correlation_is_that_of_the_underlying_normals(method):
    rng = np.random.default_rng(1)
    flows = np.exp(2 * rng.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 3000))
    flows[rng.random(flows.shape) < 0.2] = np.nan
    assert regfreq.cross_correlation(flows, method)[0, 1] == pytest.approx(0.6, abs=0.04)


@pytest.mark.parametrize("truth", [0.0, 0.4, 0.7])
def test_estimated_loadings_are_unbiased_in_short_records(truth):
    rng = np.random.default_rng(1)
    regions = np.sqrt(truth) * rng.normal(size=(150, 25, 1)) + np.sqrt(1 - truth) * rng.normal(
        size=(150, 25, 10)
    )
    assert np.mean([mean_correlation(estimated_loadings(region)) for region in regions]) == pytest.approx(
        truth, abs=0.025
    )
