import numpy as np
import pandas as pd
import pytest
from scipy import stats

import regfreq
from regfreq.distributions import batch_cdf, batch_quantiles
from regfreq.estimators.blended.calibration import Calibration
from regfreq.estimators.blended.curves import curves_of
from regfreq.estimators.blended.dependence import Dependence
from regfreq.estimators.blended.estimate import blended_posterior
from regfreq.estimators.blended.floods import blended_bounds, blended_quantiles, predictive_quantiles
from regfreq.estimators.blended.network import Network
from regfreq.estimators.blended.sampling_error import SamplingError
from regfreq.gauges.correlation import column_scores
from regfreq.gauges.summary import summarize_sites, wet_matrix
from regfreq.regions.features import Features, site_features
from regfreq.simulation.moments import Estimator
from regfreq.simulation.network import simulate_network

HUNDRED = np.array([100.0])


class Blend:
    def __init__(self, count, **truth):
        made = simulate_network(count, years=(20, 60), return_periods=[100], **truth)
        self.truth, self.sites = made.truth, summarize_sites(made.records, Estimator(), True)
        self.features = site_features(made.sites, ["log(area)", "lon", "lat"])
        self.regions, self.values = made.truth["region"].to_numpy() - 1, wet_matrix(made.records, self.sites)
        self.posterior, self.calibration = blended_posterior(
            self.sites, made.records, self.features, self.regions
        )
        self.zero_share = (self.sites["n_zero"] / self.sites["n"]).to_numpy()

    def network(self):
        n = (self.sites["n"] - self.sites["n_zero"]).to_numpy()
        return Network(n, self.sites[["l1", "t", "t3"]].to_numpy(), self.regions, self.features, self.values)

    def error(self, quantiles):
        return np.sqrt((np.log(np.ravel(quantiles) / self.truth["quantile"]) ** 2).mean())


@pytest.fixture(scope="module")
def mixed():
    return Blend(1200, spread=0.18)


def test_blending_beats_both_the_site_and_the_region(mixed):
    sites = mixed.sites
    regional = sites.groupby(mixed.regions)[["t", "t3"]].transform("mean")
    pooled = batch_quantiles(
        "gev", np.column_stack([sites["l1"], sites["l1"] * regional["t"], regional["t3"]]), [0.99]
    )
    alone = batch_quantiles("gev", sites[["l1", "l2", "t3"]], [0.99])
    blended = mixed.error(blended_quantiles(mixed.posterior, mixed.zero_share, HUNDRED))
    assert blended < 0.9 * min(mixed.error(pooled), mixed.error(alone))


def test_blended_bounds_hold_the_truth_about_nine_times_in_ten(mixed):
    lower, upper = blended_bounds(
        mixed.posterior, mixed.network().n, mixed.sites["n_zero"].to_numpy(), HUNDRED, 0.9, 1
    )[..., 0]
    assert 0.86 < mixed.truth["quantile"].between(lower, upper).mean() < 0.94


def test_the_predictive_flood_is_exceeded_once_in_a_hundred_years(mixed):
    floods = predictive_quantiles(mixed.posterior, mixed.zero_share, HUNDRED, mixed.calibration)
    l1, t, t3 = mixed.truth[["l1", "t", "t3"]].to_numpy().T
    assert 1 - batch_cdf("gev", np.column_stack([l1, l1 * t, t3]), floods).mean() == pytest.approx(
        0.01, rel=0.15
    )


def test_predictive_floods_solve_the_mixture(mixed):
    periods, rows = np.array([2.0, 100, 1000]), np.arange(0, 1200, 100)
    floods = predictive_quantiles(mixed.posterior, np.zeros(1200), periods, Calibration())[rows]
    curves = curves_of(mixed.posterior, rows, np.random.default_rng(1).normal(size=(3, 40_000)))
    assert curves[:, None].exceedance(floods[..., None]).mean(axis=2) * periods == pytest.approx(1, rel=0.02)


def test_a_sites_own_weight_follows_the_heterogeneity_and_its_record(mixed):
    assert (
        Blend(100, regions=1).posterior.own_weight[:, 0].mean()
        < 0.25
        < 0.6
        < mixed.posterior.own_weight[:, 0].mean()
    )
    assert np.corrcoef(mixed.sites["n"], mixed.posterior.own_weight[:, 0])[0, 1] > 0.5


def test_calibration_raises_the_tail_where_floods_are_heavier_than_the_gev():
    heavier = Blend(1200, distribution="glo", correlation=0)
    floods = [
        predictive_quantiles(heavier.posterior, heavier.zero_share, HUNDRED, one)
        for one in (Calibration(), heavier.calibration)
    ]
    l1, t, t3 = heavier.truth[["l1", "t", "t3"]].to_numpy().T
    before, after = (
        1 - batch_cdf("glo", np.column_stack([l1, l1 * t, t3]), flood).mean() for flood in floods
    )
    assert before > 0.0115
    assert abs(after - 0.01) < abs(before - 0.01) / 2


def test_calibration_inverts_its_own_law():
    real = np.array([0.9, 0.5, 0.04, 0.01, 0.001])
    nominal = 1 - Calibration(1.2, 0.9).nominal(1 - real)
    assert nominal[:2] == pytest.approx(real[:2])
    assert 0.05 * 1.2 * (nominal[2:] / 0.05) ** 0.9 == pytest.approx(real[2:])


def test_correlation_is_found_within_regions_and_not_between(mixed):
    between = Dependence.estimated(mixed.network(), column_scores(mixed.values)).between(np.arange(200))
    same = mixed.regions[:200, None] == mixed.regions[:200]
    assert between[same & ~np.eye(200, dtype=bool)].mean() == pytest.approx(0.4, abs=0.04)
    assert between[~same].mean() < 0.02


def test_leaving_out_a_year_matches_computing_it_again():
    values = stats.gumbel_r.rvs(100, 20, (12, 1), random_state=1)
    values[3] = np.nan

    def logged(sample):
        l1, l2, t3 = regfreq.lmoments(sample[np.isfinite(sample)], 3)
        return np.array([np.log(l1), np.log(l2 / l1), t3])

    whole = logged(values)
    network = Network(
        np.array([11]),
        np.array([[*np.exp(whole[:2]), whole[2]]]),
        np.zeros(1, int),
        Features(np.empty((1, 0)), []),
        values,
    )
    expected = [logged(np.delete(values, year)) - whole for year in range(12)]
    assert network.changes_without_each_year()[:, 0] == pytest.approx(np.array(expected))


def test_sampling_errors_match_a_plain_simulation():
    t, t3, years, correlation = 0.25, 0.2, 30, np.array([[1, 0.7], [0.7, 1]])
    scores = stats.multivariate_normal(cov=correlation).rvs((20_000, years), random_state=1).swapaxes(1, 2)
    samples = regfreq.from_lmoments("gev", [1, t, t3]).ppf(stats.norm.cdf(scores))
    l1, l2, skew = regfreq.lmoments(samples, 3).T
    errors = pd.DataFrame(np.vstack([np.log(l1), np.log(l2 / l1 / t), skew - t3]).T)
    model = SamplingError.of(np.full(2, years), t, t3, np.full(2, t))
    covariance = model.covariance(correlation, np.ones((2, 2))).reshape(6, 6)
    spread = np.sqrt(covariance.diagonal())
    assert model.bias[0] == pytest.approx(errors.mean()[::2].to_numpy(), abs=0.005)
    assert spread == pytest.approx(errors.std().to_numpy(), rel=0.05)
    assert covariance / np.outer(spread, spread) == pytest.approx(errors.corr().to_numpy(), abs=0.04)
