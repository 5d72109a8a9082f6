import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from regfreq import FitError, InputError, fit

YEARS = np.arange(1941, 2021)


def record(seed, slope=0.5, widening=0.0, k=-0.1):
    t = YEARS - 1980
    return stats.genextreme.rvs(k, 100 + slope * t, 20 * np.exp(widening * t), random_state=seed)


def estimates(fitted):
    return np.array([term.estimate for term in fitted.terms])


def test_fremantle_has_its_published_fits(shared):
    """Coles (2001), section 6.3.1. His xi is -k."""
    sea = pd.read_csv(shared / "worked/trend/fremantle.csv").eval("t = year - 1896")
    trend = fit(sea["sea_level_m"], "gev", covariates=sea["t"])
    location, slope, log_scale, k = estimates(trend)
    found = round(location, 2), round(slope, 5), round(np.exp(log_scale), 3), round(-k, 3)
    assert found == (1.38, 0.00203, 0.124, -0.125)
    assert round(trend.log_likelihood, 3) == 49.913
    both = fit(sea["sea_level_m"], "gev", covariates=sea[["t", "soi"]])
    assert (round(both.terms[2].estimate, 3), round(both.log_likelihood, 3)) == (0.055, 53.899)
    assert both.terms[2].p_value == approx(stats.chi2.sf(2 * (53.899 - 49.913), 1), rel=0.002)


@pytest.mark.parametrize("k", [-0.3, 0.0, 0.25])
def test_the_fit_is_the_peak_of_scipy_s_likelihood_and_the_errors_its_curvature(k):
    x, t = record(1, widening=0.008, k=k), (YEARS - 1980) / 40
    fitted = fit(x, "gev", covariates={"t": t}, scale_covariates={"t": t})

    def loss(b):
        return -stats.genextreme.logpdf(x, b[4], b[0] + b[1] * t, np.exp(b[2] + b[3] * t)).sum()

    peak, errors = estimates(fitted), np.array([term.standard_error for term in fitted.terms])
    assert -loss(peak) == approx(fitted.log_likelihood, abs=1e-8)
    assert optimize.approx_fprime(peak, loss, 1e-6 * errors) * errors == approx(np.zeros(5), abs=1e-4)
    steps = np.diag(errors / 300)
    curvature = [
        [loss(peak + a + b) - loss(peak + a - b) - loss(peak - a + b) + loss(peak - a - b) for a in steps]
        for b in steps
    ]
    assert np.diag(np.linalg.inv(curvature)) ** 0.5 * 2 / 300 == approx(np.ones(5), rel=1e-3)
    steady = fit(x, "gev", "mle").logpdf(x).sum()
    assert fitted.stationary_log_likelihood == approx(steady, abs=1e-6)
    assert fitted.p_value == approx(stats.chi2.sf(2 * (-loss(peak) - steady), 2), rel=1e-5)


def test_units_and_origins_change_no_flood():
    x = record(2)
    plain = fit(x, "gev", covariates={"year": YEARS}, scale_covariates={"year": YEARS})
    seconds = pd.DataFrame({"time": 1e12 - YEARS * 3e7})
    other = fit(1e6 * x + 5e9, "gev", covariates=seconds, scale_covariates=seconds)
    flood = other.at(time=1e12 - 2030 * 3e7).ppf(0.99)
    assert (flood - 5e9) / 1e6 == approx(plain.at(year=2030).ppf(0.99), rel=1e-7)
    assert other.likelihood_ratio == approx(plain.likelihood_ratio, abs=1e-6)
    assert (plain.extrapolated(year=2020), plain.extrapolated(year=2030)) == ([], ["year"])


def test_a_planted_trend_is_found_within_its_errors():
    slopes = [fit(record(seed), "gev", covariates=YEARS).terms[1] for seed in range(30)]
    scores = np.array([(slope.estimate - 0.5) / slope.standard_error for slope in slopes])
    assert abs(scores.mean()) < 0.5
    assert 0.7 < scores.std() < 1.4


@pytest.mark.parametrize(
    ("error", "arguments", "message"),
    [
        (InputError, {"family": "glo"}, "not glo by mle"),
        (InputError, {"method": "lmom"}, "not gev by lmom"),
        (InputError, {"trim": (1, 1)}, "trimming applies to L-moments"),
        (InputError, {"covariates": {}}, "there is no covariate"),
        (InputError, {"covariates": {"soi": YEARS[1:]}}, "'soi' needs a name and 80 values"),
        (InputError, {"covariates": {"soi": YEARS * np.nan}}, "'soi' must hold a number for each year"),
        (InputError, {"covariates": pd.Series(YEARS, YEARS)}, "another index"),
        (InputError, {"scale_covariates": {"year": YEARS + 1}}, "other values"),
        (FitError, {"covariates": {"soi": YEARS * 0}}, "'soi' never changes"),
        (FitError, {"covariates": np.column_stack([YEARS, 2 * YEARS])}, "follows from the others"),
        (FitError, {"x": record(1)[:11], "covariates": YEARS[:11]}, "need at least 12 years"),
        (FitError, {"x": 3.0 * YEARS}, "no maximum"),
    ],
)
def test_what_cannot_be_fitted_is_named(error, arguments, message):
    with pytest.raises(error, match=message):
        fit(**{"x": pd.Series(record(1)), "family": "gev", "covariates": {"year": YEARS}} | arguments)
