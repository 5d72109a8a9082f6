"""The generalized Pareto of a region's excesses, against published fits and known truths."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from regfreq.estimators.shared.intervals import central_interval
from regfreq.estimators.threshold import pareto
from regfreq.estimators.threshold.exceedances import Exceedances, Floods
from regfreq.estimators.threshold.network import Bounding, Group, NetworkFit
from regfreq.estimators.threshold.region import NORMALS, RegionFit
from regfreq.estimators.threshold.series import Series

CENTURY = np.array([100.0])
NORMAL = np.random.default_rng(0).standard_normal((NORMALS, 500))


def exceedances(threshold, excesses, year_of_peak, years):
    rate, rows = len(excesses) / years, np.arange(len(excesses))
    return Exceedances(threshold, rate, rows, excesses, np.arange(years), year_of_peak, np.full(years, rate))


def drawn(rng, xi=0.1, years=20, scale=0.5):
    """The two largest a year of Poisson storms, of which eight a year are over 1."""
    peaks = np.sort(stats.genpareto.rvs(xi, 1, scale, rng.poisson(8 * years), random_state=rng))[::-1]
    count = 2 * years
    return exceedances(peaks[count], peaks[:count] - peaks[count], rng.integers(years, size=count), years)


def true_flood(xi=0.1, scale=0.5):
    return stats.genpareto.isf(-np.log(0.99) / 8, xi, 1, scale)


def fitted(sites):
    return RegionFit(sites, [pareto.Profile.of(site.excesses) for site in sites])


def test_coles_rainfall(shared):
    """Coles (2001), section 4.4.1: every day over 30 mm."""
    rain = pd.read_csv(shared / "worked/threshold/coles_rain_daily.csv")["rain_mm"].to_numpy()
    days = np.flatnonzero(rain > 30)
    site = exceedances(30, rain[days] - 30, days // 365, 49)
    fit = fitted([Exceedances(**vars(site) | {"rate": 365 * len(days) / len(rain)})])
    scale = fit.parameters(0)[1]
    assert (len(days), round(scale, 2), round(fit.xi, 3)) == (152, 7.44, pytest.approx(0.184, abs=0.0011))
    assert stats.genpareto.logpdf(site.excesses, fit.xi, 0, scale).sum() == pytest.approx(-485.1, abs=0.05)
    assert fit.floods(0, CENTURY)[0] == pytest.approx(106.3, rel=0.002)


@pytest.mark.parametrize("xi", [-0.3, 0, 0.4])
def test_one_site_has_the_likelihood_fit_of_scipy(xi):
    excesses = stats.genpareto.rvs(xi, 0, 3, 120, random_state=np.random.default_rng(1))
    shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    assert pareto.likeliest_shape([pareto.Profile.of(excesses)]) == pytest.approx(shape, abs=1e-3)
    assert pareto.best_scale(excesses, np.array([shape]))[0] == pytest.approx(scale, rel=1e-3)


@pytest.mark.parametrize("xi", [-0.2, 0, 0.3])
def test_scores_are_slopes_of_the_log_density(xi):
    def density(log_size, shape):
        return stats.genpareto.logpdf(z, shape, 0, np.exp(log_size) / (1 + shape))

    z, at, h = np.array([0.1, 1, 3.5]), np.log(1 + xi), 1e-4
    slopes = [density(at + h, xi) - density(at - h, xi), density(at, xi + h) - density(at, xi - h)]
    assert pareto.scores(z, xi) == pytest.approx(np.array(slopes) / (2 * h), abs=2e-3)


@pytest.mark.parametrize(
    ("clustering", "none"),
    [
        (0, lambda rate: stats.poisson.pmf(0, rate)),
        (-1 / 3, lambda rate: stats.binom.pmf(0, 3, rate / 3)),
        (0.5, lambda rate: stats.nbinom.pmf(0, 2, 2 / (2 + rate))),
    ],
)
def test_return_periods_are_those_of_annual_maxima(clustering, none):
    periods = np.array([1.5, 2, 100])
    assert none(pareto.yearly_rate(periods, clustering)) == pytest.approx(1 - 1 / periods)


def test_one_flood_every_year_is_told_from_floods_at_random():
    rng = np.random.default_rng(1)
    melt = exceedances(1, rng.exponential(size=40), np.arange(40), 40)
    assert fitted([melt]).clustering == -1
    assert fitted([drawn(rng) for _ in range(100)]).clustering == pytest.approx(0, abs=0.1)


def test_many_short_records_leave_the_shape_unbiased():
    rng = np.random.default_rng(2)
    profiles = [pareto.Profile.of(drawn(rng, -0.1, 10).excesses) for _ in range(600)]
    assert pareto.common_fit(profiles)[0] == pytest.approx(-0.1, abs=0.02)


def test_a_crowd_of_trickles_does_not_make_the_tail_heavy():
    truth = stats.lognorm(1.5)
    excesses = truth.ppf((np.arange(400) + 0.5) / 400)
    xi, (scale,) = pareto.common_fit([pareto.Profile.of(excesses)])
    assert scale * pareto.growth(np.log(200), xi) == pytest.approx(truth.isf(1 / 200), rel=0.1)


def test_a_bounded_tail_lies_above_every_peak():
    excesses = np.append(np.linspace(0.3, 1, 60), 2.5)
    xi, (scale,) = pareto.common_fit([pareto.Profile.of(excesses)])
    assert xi < 0 and scale / -xi > 2.5


def test_alike_sites_lend_each_other_strength_and_an_unlike_one_keeps_its_own():
    rng = np.random.default_rng(3)
    sites = [drawn(rng) for _ in range(40)]
    fit = fitted(sites)
    xi, scales = pareto.common_fit([pareto.Profile.of(site.excesses) for site in sites])
    alone = [site.threshold for site in sites] + scales * pareto.growth(np.log(200), xi)
    assert np.std([fit.floods(site, CENTURY) for site in range(40)]) < 0.7 * alone.std()
    unlike = fitted([drawn(rng, years=100, scale=0.05), *sites])
    assert unlike.floods(0, CENTURY) == pytest.approx(true_flood(scale=0.05), rel=0.06)


def test_bounds_hold_a_known_truth():
    rng, held = np.random.default_rng(4), []
    for _ in range(60):
        fit = fitted([drawn(rng) for _ in range(6)])
        for site in range(6):
            lower, upper = central_interval(fit.draws(site, CENTURY[:, None], NORMAL), 0.8)[:, 0]
            held.append(lower < true_flood() < upper)
    assert 0.75 < np.mean(held) < 0.95


def test_copies_of_one_gauge_do_not_narrow_its_bounds():
    def width(sites):
        return np.log(fitted(sites).draws(0, CENTURY[:, None], NORMAL)).std()

    rng = np.random.default_rng(5)
    site = drawn(rng, years=40)
    assert width([site] * 12) == pytest.approx(width([site]), rel=0.2)
    assert width([site, *(drawn(rng, years=40) for _ in range(11))]) < 0.75 * width([site])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(12))
def test_any_series_gets_ordered_floods_or_a_reason(seed):
    rng, floods = np.random.default_rng(seed), {}
    for site in "ABCD"[: rng.integers(1, 5)]:
        days = np.datetime64("1960") + np.arange(rng.integers(4, 25) * 365).astype("timedelta64[D]")
        wet = rng.random(len(days)) < rng.choice([0.001, 0.01, 1])
        values = wet * rng.lognormal(0, rng.choice([0.05, 1, 3]), len(days)).round(rng.choice([0, 3]))
        year = days.astype("datetime64[Y]").astype(int)
        series = Series(days.astype("datetime64[s]").astype(int), values * 10.0 ** rng.integers(-4, 7), year)
        floods[site] = Floods.of(series, 7, 0.75)
    fit = NetworkFit(floods, {"all": Group(list(floods), list(floods))}, rng.choice([0.5, 2, 12]))
    assert sorted([*fit.places, *fit.reasons]) == list(floods)
    for site in fit.places:
        flood, lower, upper = fit.bounded(site, np.array([1.01, 1.5, 2, 10, 1000]), Bounding(0.9, 100, 1))
        assert np.isfinite(upper).all() and (np.diff([0 * lower, lower, flood, upper], axis=0) >= 0).all()
        assert (np.diff(flood) >= 0).all()
