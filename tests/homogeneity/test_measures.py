import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import regfreq
from regfreq.homogeneity.choice import selected
from regfreq.homogeneity.discordancy import critical_discordancy, discordancy
from regfreq.homogeneity.pool import Pool
from regfreq.simulation.cells import Sampler, look_up
from regfreq.simulation.moments import Estimator, site_ratios
from regfreq.simulation.streams import stream


def table_of(samples, trim=(0, 0)):
    l1, l2, t3, t4, t5 = regfreq.lmoments(samples, trim=trim).T
    return pd.DataFrame({"n": samples.shape[1], "l1": l1, "t": l2 / l1, "t3": t3, "t4": t4, "t5": t5})


def gev_region(seed, k=-0.1, sites=20, years=40, trim=(0, 0)):
    return table_of(stats.genextreme.rvs(k, 100, 30, (sites, years), random_state=seed), trim)


@given(st.integers(5, 40), st.integers(0, 10**6))
def test_discordancy_is_the_textbook_quadratic_form(sites, seed):
    ratios = np.random.default_rng(seed).normal(0.2, 0.05, (sites, 3))
    centred = ratios - ratios.mean(axis=0)
    expected = sites / 3 * np.einsum("ia,ab,ib->i", centred, np.linalg.inv(centred.T @ centred), centred)
    assert discordancy(ratios) == pytest.approx(expected)


@pytest.mark.parametrize("sites", range(5, 15))
def test_critical_discordancy_is_the_f_distribution_bound(sites):
    f = stats.f.isf(0.1 / sites, 3, sites - 4)  # Hosking and Wallis (1997), equation 3.4
    assert critical_discordancy(sites) == pytest.approx((sites - 1) * f / (sites - 4 + 3 * f), abs=6e-4)


def test_undefined_statistics_come_with_a_note():
    four, one = (
        regfreq.region_tests(gev_region(1, sites=4), 100),
        regfreq.region_tests(gev_region(1, sites=1), 100),
    )
    assert four.discordancy.isna().all()
    assert "D is not defined" in " ".join(four.notes)
    assert np.isnan(one.h).all()
    assert "H is not defined" in " ".join(one.notes)


@pytest.mark.parametrize("trim", [(0, 0), (1, 1), (2, 0)])
def test_h_and_z_are_standard_in_homogeneous_regions(trim):
    found = [regfreq.region_tests(gev_region(seed, trim=trim), 200, seed, trim=trim) for seed in range(80)]
    h, z = np.array([one.h[0] for one in found]), np.array([one.z["gev"] for one in found])
    assert abs(h.mean()) < 0.5
    assert 0.7 < h.std() < 1.4
    assert abs(z.mean()) < 0.5


def test_two_populations_are_heterogeneous():
    sites = gev_region(1)
    sites.loc[:9, "t"] *= 1.6
    assert regfreq.region_tests(sites, 500).h[0] > 4


def test_above_the_glo_curve_the_glo_is_simulated():
    sites = gev_region(1)
    sites[["t3", "t4"]] += [0.20, 0.25] - sites[["t3", "t4"]].mean()
    found = regfreq.region_tests(sites, 500)
    assert found.simulated_from.name == "glo"
    assert "simulated from the GLO" in found.notes[0]
    assert np.isfinite(found.h).all()


def test_a_heavy_tail_comes_back_with_hoskings_sign():
    regions = [Pool.from_table(gev_region(seed, k=-0.25)) for seed in range(20)]
    shapes = [regfreq.from_lmoments("gev", region.lmoments).params["k"] for region in regions]
    assert max(shapes) < -0.1
    assert np.mean(shapes) == pytest.approx(-0.25, abs=0.05)


def test_the_smallest_accepted_z_is_selected_else_the_wakeby():
    assert selected({"glo": 1.5, "gev": -0.4, "gpa": np.nan}) == "gev"
    assert selected({"glo": 1.65, "gev": -3.0}) == "wak"


@pytest.mark.parametrize(("kind", "share"), [("record_length", 0.2), ("equal", 0.5), ("capped", 5 / 13)])
def test_weights(kind, share):
    sites = pd.DataFrame({"n": [25, 100], "t": [0.3, 0.2], "t3": 0.1, "t4": 0.1})
    assert Pool.from_table(sites, kind).lmoments[1] == pytest.approx(0.2 + 0.1 * share)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"t": np.nan}, "must be numbers"),
        ({"n": 2}, "n must be"),
        ({"t": -0.1}, "above 0"),
        ({"t3": "x"}, "text"),
    ],
)
def test_a_bad_table_is_refused(change, message):
    with pytest.raises(regfreq.InputError, match=message):
        regfreq.region_tests(gev_region(1).assign(**change))


@pytest.mark.parametrize(
    "arguments", [{"correlation": 1.0}, {"correlation": np.eye(3)}, {"return_periods": [1]}, {"nsim": 1}]
)
def test_bad_arguments_of_growth_bounds_are_refused(arguments):
    with pytest.raises(regfreq.InputError):
        regfreq.growth_bounds(gev_region(1), **arguments)


def test_growth_rmse_matches_a_plain_simulation():
    sites = gev_region(1, sites=8, years=30)
    parent = regfreq.from_lmoments("gev", Pool.from_table(sites).lmoments)
    matrix = 0.5 + 0.5 * np.eye(8)
    scores = stats.multivariate_normal(cov=matrix).rvs((4000, 30), random_state=1).swapaxes(1, 2)
    l1, l2, t3 = np.moveaxis(regfreq.lmoments(parent.ppf(stats.norm.cdf(scores)), 3), -1, 0)
    regional = np.column_stack([np.ones(4000), (l2 / l1).mean(axis=1), t3.mean(axis=1)])
    errors = regfreq.distributions.batch_quantiles("gev", regional, [0.99]) - parent.ppf(0.99)
    for correlation in (0.5, matrix):
        table = regfreq.growth_bounds(sites, "gev", [100], correlation, nsim=4000)
        assert table["rmse"][0] == pytest.approx(np.sqrt((errors**2).mean()), rel=0.07)


def test_simulated_sites_are_correlated_only_in_common_years():
    years = [np.arange(30), np.arange(30), np.r_[15:30, 40:55], np.arange(60, 90)]
    sampler = Sampler(years, np.full((4, 1), np.sqrt(0.6)))
    table = sampler.table(stats.norm.ppf)
    means = [look_up(table, cells).mean(axis=1) for cells in sampler.sorted_cells(stream(1), 5000)]
    assert np.corrcoef(means)[0] == pytest.approx([1, 0.6, 0.3, 0], abs=0.04)
    assert np.std(means, axis=1) == pytest.approx([30**-0.5] * 4, rel=0.04)


@pytest.mark.parametrize("estimator", [Estimator(), Estimator((1, 1)), Estimator(pwm="plotting_position")])
def test_simulated_ratios_are_the_sample_lmoments_of_the_draws(estimator):
    sampler = Sampler.aligned([25])
    table = sampler.table(lambda probability: stats.gumbel_r.ppf(probability, 0, 0.2))
    values = 1.0 + look_up(table, next(sampler.sorted_cells(stream(1), 50))).astype(float)
    if estimator.pwm == "unbiased":
        l1, l2, t3 = regfreq.lmoments(values, 3, estimator.trim).T
    else:
        b0, b1, b2 = regfreq.pwms(values, 3, plotting_position=True).T
        l1, l2, t3 = b0, 2 * b1 - b0, (6 * b2 - 6 * b1 + b0) / (2 * b1 - b0)
    found = next(site_ratios(sampler, table, stream(1), 50, estimator, 3))
    assert found == pytest.approx(np.array([l2 / l1, t3]), abs=1e-5)


@pytest.mark.parametrize("values", [[5] * 8, [1, 2, 3], [1, 2, 3, 4, 5, np.nan], [-9, -3, -4, -1, -7]])
def test_site_lmoments_names_a_site_that_cannot_be_pooled(values):
    with pytest.raises(regfreq.InputError, match="site 007"):
        regfreq.site_lmoments(pd.DataFrame({"site_id": "007", "value": values}))
