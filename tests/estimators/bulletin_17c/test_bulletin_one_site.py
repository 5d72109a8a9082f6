import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from regfreq import FitError, InputError
from regfreq.estimators.bulletin_17c import bulletin_17c

LOGS = stats.pearson3.ppf(np.random.default_rng(0).permutation(np.arange(0.5, 40)) / 40, 0.4, 3, 0.25)
PEAKS = pd.DataFrame({"year": range(1971, 2011), "value": 10**LOGS})
WITH_OLD = pd.concat([PEAKS, pd.DataFrame({"year": [1900], "value": [9000]})])


def period(start=1871, end=1970, lower=6000):
    return pd.DataFrame({"start_year": start, "end_year": end, "lower": lower}, index=range(np.size(start)))


def test_a_complete_record_has_its_sample_moments():
    fit, moments = bulletin_17c(PEAKS), (stats.skew(LOGS, bias=False), LOGS.mean(), LOGS.std(ddof=1))
    assert (fit.skew, fit.mean, fit.sd, fit.low_outliers) == pytest.approx((*moments, 0))
    floods = fit.quantiles([100, 10])
    assert list(floods) == ["return_period", "quantile", "lower", "upper"]
    assert list(floods["quantile"]) == pytest.approx(10 ** stats.pearson3.ppf([0.99, 0.9], *moments))


def test_skews_are_weighted_inversely_to_their_mean_square_errors():
    fit = bulletin_17c(PEAKS, regional_skew=-0.2, skew_error=0.35)
    assert fit.skew == pytest.approx(
        np.average([fit.station_skew, -0.2], weights=[0.35**2, fit.station_skew_error**2])
    )
    assert bulletin_17c(PEAKS, regional_skew=-0.2, skew_error=0).skew == pytest.approx(-0.2)


def test_the_size_of_a_low_outlier_does_not_matter():
    fits = [
        bulletin_17c(PEAKS.assign(value=np.r_[low, PEAKS["value"][2:]])) for low in ([0, 0], [0, 1], [2, 5])
    ]
    assert fits[0] == fits[1] == fits[2]
    assert fits[0].low_outliers == 2


def test_history_narrows_the_limits_however_its_period_is_written():
    fit = bulletin_17c(WITH_OLD, period())
    old, plain = (one.quantiles(100).iloc[0] for one in (fit, bulletin_17c(PEAKS)))
    assert old["upper"] / old["lower"] < 0.8 * plain["upper"] / plain["lower"]
    for same in period(end=2010), period([1500, 1871, 1971], [1870, 1970, 2020], [np.inf, 6000, 0]):
        assert bulletin_17c(WITH_OLD, same).quantiles(100).iloc[0].tolist() == pytest.approx(old.tolist())


def test_ten_thousand_years_of_palaeofloods_fix_the_chance_of_their_threshold():
    old = pd.DataFrame({"year": np.arange(-8000, 1900, 1000), "lower": 10_000, "upper": np.inf})
    fit = bulletin_17c(pd.concat([PEAKS, old]), period(-8029, 1970, 10_000))
    assert fit.quantiles(1000)["quantile"].item() == pytest.approx(10_000, rel=0.05)


@settings(max_examples=6)
@given(st.integers(0, 10**6), st.integers(12, 80), st.floats(-2, 2), st.sampled_from([0, 0.2]))
def test_floods_are_ordered_and_follow_the_unit(seed, n, skew, dry):
    rng = np.random.default_rng(seed)
    flows = 10 ** stats.pearson3.rvs(skew, 2, 0.5, size=n, random_state=rng) * (np.arange(n) >= dry * n)
    fit, scaled = (bulletin_17c({"year": range(n), "value": flows * unit}) for unit in (1, 0.0283))
    assert [scaled.mean - np.log10(0.0283), scaled.skew] == pytest.approx([fit.mean, fit.skew], abs=1e-6)
    lower, flood, upper = fit.quantiles([2, 100])[["lower", "quantile", "upper"]].to_numpy().T
    assert ((lower > 0) & (lower < flood) & (flood < upper) & np.isfinite(upper)).all()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([], "fewer than the 10 peaks"),
        ([5, 6, 7, 8, 9], "fewer than the 10 peaks"),
        ([0] * 12, "fewer than 5 measured"),
        ([0] * 9 + [1, 2, 3], "fewer than 5 measured"),
        ([7] * 12, "fewer than 3 distinct"),
    ],
)
def test_a_record_without_a_fit_says_why(values, message):
    with pytest.raises(FitError, match=message):
        bulletin_17c({"year": range(len(values)), "value": values})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"peaks": PEAKS[["year"]]}, "needs the columns year, and value"),
        ({"peaks": "peaks.csv"}, "must be a data frame"),
        ({"peaks": PEAKS.assign(site_id=PEAKS["year"])}, "several sites"),
        ({"peaks": PEAKS.assign(value="high")}, "must be numbers"),
        ({"peaks": PEAKS.assign(year=1990)}, "in 1990 there are two peaks"),
        ({"peaks": PEAKS.assign(value=-1)}, "in 1971 the flow is negative"),
        ({"peaks": PEAKS.assign(value=np.nan)}, "in 1971 the flow is missing"),
        ({"peaks": PEAKS.assign(value=np.nan, lower=2, upper=1)}, "lower is above upper"),
        ({"thresholds": period(-999999999)}, "start_year -999999999, which is not a year"),
        ({"thresholds": period(end=2999)}, "end_year 2999, which is not a year"),
        ({"thresholds": period(1960, 1950)}, "start_year is after end_year"),
        ({"thresholds": period([1900, 1920], [1930, 1940])}, "in 1920 two periods overlap"),
        ({"thresholds": period().drop(columns="lower")}, "needs start_year, end_year and lower"),
        ({"regional_skew": 0.1}, "Give both or neither"),
        ({"regional_skew": np.nan, "skew_error": 0.3}, "regional_skew must be"),
        ({"regional_skew": 0, "skew_error": -1}, "skew_error must be"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        bulletin_17c(**{"peaks": PEAKS} | arguments)


@pytest.mark.parametrize("arguments", [([1],), ([0.01],), (["rare"],), ([100], 90)])
def test_impossible_periods_and_confidence_are_refused(arguments):
    with pytest.raises(InputError, match="must be"):
        bulletin_17c(PEAKS).quantiles(*arguments)
