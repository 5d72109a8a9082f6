import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from regfreq.estimators.bulletin_17c.covariance import covariance, over_nodes, quadrature
from regfreq.estimators.bulletin_17c.fits import Fits
from regfreq.estimators.bulletin_17c.low_outliers import low_outlier_counts, p_values, statistics
from regfreq.estimators.bulletin_17c.pearson import interval_moments
from regfreq.estimators.bulletin_17c.regional_skew import regional_skew, skew_correlation
from regfreq.estimators.bulletin_17c.samples import Spans

NO_PERIODS = pd.DataFrame(columns=["site", "start_year", "end_year", "lower", "upper"], dtype=int)


def fits_of(logs, low):
    site, year = np.indices(logs.shape).reshape(2, -1)
    flows = 10 ** logs.ravel()
    peaks = pd.DataFrame({"site": site, "year": year, "lower": flows, "upper": flows, "historical": False})
    return Fits.at_stations(peaks, NO_PERIODS, np.full(len(logs), low))


@pytest.mark.parametrize("skew", [-1.3, -0.2, 0, 0.004, 0.9])
@pytest.mark.parametrize("ends", [(-np.inf, -0.7), (-1, 0.5), (1.2, np.inf)])
def test_interval_moments_match_integration(skew, ends):
    probability, moments = interval_moments(*np.array([*ends, skew], float)[:, None], 6)
    z = np.linspace(*np.clip(ends, -35, 35), 40_001)
    expected = integrate.simpson(z ** np.arange(7)[:, None] * stats.pearson3.pdf(z, skew), x=z)
    assert probability * moments[:, 0] == pytest.approx(expected, rel=1e-4)


def test_an_interval_out_of_reach_counts_as_its_nearer_end():
    probability, moments = interval_moments(
        np.array([-np.inf, 3]), np.array([-3, np.inf]), np.array([1.0, -1]), 2
    )
    assert (probability.tolist(), moments[1].tolist()) == ([0, 0], [-3, 3])


@pytest.mark.parametrize("n", [15, 60])
def test_p_values_are_uniform_in_normal_samples(n):
    p = p_values(statistics(np.sort(np.random.default_rng(n).normal(size=(1500, n)))), n)
    assert (p[:, [0, 2, n // 2 - 1]] < 0.1).mean(axis=0) == pytest.approx(0.1, abs=0.03)


def test_a_low_group_is_found_though_its_members_mask_each_other():
    normal = stats.norm.ppf(np.arange(1, 41) / 41)
    samples = [
        normal,
        np.r_[[-8.0] * 8, normal],
        np.r_[[-np.inf] * 50, normal],
        np.r_[-np.inf, 1, 2],
        np.ones(20),
    ]
    assert low_outlier_counts(samples).tolist() == [0, 8, 50, 1, 0]


def test_censored_moments_and_their_covariance_match_simulation():
    truth = np.array([[3], [0.3], [-0.4]])
    logs = stats.pearson3.rvs(-0.4, 3, 0.3, size=(1000, 1000), random_state=1)
    mean, sd, skew = fits_of(logs, 10**2.8).moments
    assert [mean.mean(), sd.mean(), skew.mean()] == pytest.approx(truth[:, 0], abs=0.015)
    expected = covariance(Spans(*np.array([[0]]), *np.array([[2.8], [np.inf], [1000]])), truth)
    assert np.cov([(sd / 0.3) ** 2, mean / 0.3, skew]) == pytest.approx(expected[0], rel=0.2, abs=1e-4)
    nodes, weights = quadrature(truth, expected)
    standard = np.stack([(nodes[1] / 0.3) ** 2, nodes[0] / 0.3, nodes[2]])
    assert over_nodes(standard[:, None], standard, weights)[..., 0] == pytest.approx(expected[0])


def test_limits_hold_the_true_flood_about_as_often_as_they_say():
    rng = np.random.default_rng(2)
    skews = rng.normal(0, 0.3, (500, 1))
    fits = fits_of(stats.pearson3.rvs(skews, 3, 0.3, size=(500, 50), random_state=rng), 0).weighted(0, 0.3)
    lower, upper = fits.limits(np.array([100.0]), 0.9)
    truth = 10 ** stats.pearson3.ppf(0.99, skews, 3, 0.3)
    assert 0.86 < ((lower < truth) & (truth < upper)).mean() < 0.94


@pytest.mark.parametrize("spread", [0, 0.4])
def test_regional_skew_tells_true_differences_from_sampling_error(spread):
    rng = np.random.default_rng(3)
    years = rng.integers(20, 90, 2000)
    logs = stats.pearson3.rvs(rng.normal(-0.3, spread, (2000, 1)), size=(2000, 90), random_state=rng)
    skews = pd.DataFrame(logs).where(np.arange(90) < years[:, None]).skew(axis=1).to_numpy()
    skew, error = regional_skew(skews, years, 0)
    assert skew == pytest.approx(-0.3, abs=0.04)
    assert error == pytest.approx(spread, abs=0.04 if spread else 0.1)


def test_correlated_gauges_tell_less_of_the_regional_skew():
    rng = np.random.default_rng(4)
    values = np.sqrt(0.8) * rng.normal(size=(200, 1)) + np.sqrt(0.2) * rng.normal(size=(200, 30))
    series = (
        pd.DataFrame(values).rename_axis(index="year", columns="site_id").stack().reset_index(name="value")
    )
    assert skew_correlation(series) == pytest.approx(0.8**3, abs=0.08)
    skews, years = rng.normal(0, 0.2, 30), np.full(30, 40)
    assert regional_skew(skews, years, 0.5)[1] > 2 * regional_skew(skews, years, 0)[1]
