import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from regfreq import InputError
from regfreq.diagnostics import design_return_period, exceedance_risk, mean_waiting_time, waiting_time

periods, counts = st.floats(1.1, 1e4), st.integers(1, 6)


@given(periods, st.integers(0, 200), counts)
def test_risk_is_the_binomial_or_poisson_tail(period, years, k):
    assert exceedance_risk(period, years, k) == approx(stats.binom.sf(k - 1, years, 1 / period), rel=1e-9)
    assert exceedance_risk(period, years, k, "poisson") == approx(stats.poisson.sf(k - 1, years / period))


@given(periods, st.floats(0.01, 0.99), counts)
def test_the_wait_is_negative_binomial(period, probability, k):
    wait = stats.nbinom(k, 1 / period, loc=k)
    years = waiting_time(period, probability, k)
    assert wait.cdf(years - 1) < probability <= wait.cdf(years) + 1e-12
    assert mean_waiting_time(period, k) == approx(wait.mean())


def test_the_design_return_period_has_the_risk_asked_for():
    risks = np.array([1e-9, 0.1, 0.9])
    assert exceedance_risk(design_return_period(risks, 50), 50) == approx(risks, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: exceedance_risk(0.01, 50), "over 1 year"),
        (lambda: exceedance_risk(100, 2.5), "years must be a whole number"),
        (lambda: exceedance_risk(100, 50, 0), "at_least"),
        (lambda: exceedance_risk(100, 50, model="normal"), "binomial"),
        (lambda: waiting_time(100, 1), "strictly between"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
