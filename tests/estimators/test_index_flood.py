"""Bounds against known truths. benchmarks/bounds_coverage.py measures the same far more finely."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import regfreq
from regfreq.estimators.at_site import at_site_quantiles
from regfreq.estimators.index_flood.growth import Region, growth_with_bounds
from regfreq.estimators.shared.gev import GevArray
from regfreq.estimators.shared.intervals import central_interval
from regfreq.gauges.correlation import equal_loadings, estimated_loadings
from regfreq.gauges.summary import summarize_sites, wet_matrix
from regfreq.homogeneity.pool import Pool
from regfreq.simulation.cells import Sampler
from regfreq.simulation.moments import Estimator
from regfreq.simulation.network import simulate_network
from regfreq.simulation.streams import stream

HUNDRED = np.array([100.0])


def growth(records, estimator=None, families=("gev",), median=False, correlation=None, nsim=200):
    sites = summarize_sites(records, estimator or Estimator(), True)
    pool, matrix = Pool.from_table(sites, estimator=estimator), wet_matrix(records, sites)
    loadings = estimated_loadings(matrix) if correlation is None else equal_loadings(len(sites), correlation)
    region = Region(
        pool, Sampler.of_years(matrix, loadings), sites["n_zero"].to_numpy(), np.arange(len(sites)), median
    )
    curves = [regfreq.from_lmoments(family, pool.lmoments, pool.estimator.trim) for family in families]
    found = growth_with_bounds(region, curves, HUNDRED, 0.9, nsim, stream(1, sites["site_id"][0]))
    return found, found[-1].sites[..., 0] * sites["median" if median else "l1"].to_numpy()


@pytest.mark.parametrize(
    ("truth", "analysis"),
    [
        ({"spread": 0.18}, {}),
        ({"spread": 0.0, "correlation": 0.0}, {"median": True}),
        ({"spread": 0.1}, {"estimator": Estimator((1, 1))}),
        ({"spread": 0.1, "distribution": "glo"}, {"families": ("gev", "glo")}),
    ],
)
def test_index_flood_bounds_hold_the_truth_about_nine_times_in_ten(truth, analysis):
    network = simulate_network(1200, years=(20, 60), return_periods=[100], **truth)
    regions = network.records.groupby(
        network.records["site_id"].map(network.truth.set_index("site_id")["region"])
    )
    _, lower, upper = np.hstack([growth(records, **analysis)[1] for _, records in regions])
    assert 0.85 < network.truth["quantile"].between(lower, upper).mean() < 0.95


def test_dry_years_lower_the_quantile_and_stay_within_bounds():
    network = simulate_network(400, years=(50, 50), return_periods=[60], correlation=0, seed=3)
    wet = (
        np.random.default_rng(1).random(len(network.records)) < 0.6
    )  # so the 100-year flood is the wet 60-year
    records = network.records.assign(value=network.records["value"] * wet)
    estimate, lower, upper = np.hstack(
        [growth(part)[1] for _, part in records.groupby(np.arange(len(records)) // 1000)]
    )
    assert np.log(estimate / network.truth["quantile"]).mean() == pytest.approx(0, abs=0.03)
    assert 0.85 < network.truth["quantile"].between(lower, upper).mean() < 0.96


def test_the_spread_between_sites_is_recovered():
    records = simulate_network(200, 1, spread=0.2, skew_spread=0.06, years=(80, 80), correlation=0).records
    assert growth(records)[0][0].spreads == pytest.approx([0.2, 0.06], rel=0.25)


def test_correlation_widens_the_curve_and_another_family_leaves_the_gev_alone():
    records = simulate_network(20).records
    alone, both, linked = (
        growth(records, families=families, correlation=correlation)[0][0]
        for families, correlation in [(["gev"], 0.0), (["gev", "pe3"], 0.0), (["gev"], 0.7)]
    )
    assert (alone.sites == both.sites).all()
    assert np.ptp(linked.curve) > 2 * np.ptp(alone.curve)


@pytest.mark.parametrize(("k", "years"), [(0.1, 15), (-0.25, 40)])
def test_at_site_bounds_miss_one_time_in_twenty_on_each_side(k, years):
    parent = stats.genextreme(k, 100, 20)
    l1, l2, t3 = regfreq.lmoments(parent.rvs((800, years), random_state=1), 3).T
    sites = pd.DataFrame({"n": years, "n_zero": 0, "l1": l1, "l2": l2, "t3": t3})
    _, lower, upper = at_site_quantiles(sites, Estimator(), HUNDRED, 0.9, 1)[..., 0]
    assert [(parent.ppf(0.99) < lower).mean(), (parent.ppf(0.99) > upper).mean()] == pytest.approx(
        [0.05, 0.05], abs=0.025
    )


@given(st.floats(0.02, 0.7), st.floats(-0.3, 0.8), st.floats(0.05, 0.999))
def test_arrays_of_gevs_match_the_single_fit(t, t3, probability):
    curves = GevArray.of(2.0, np.array([t]), np.array([t3]))
    quantile = curves.at(stats.gumbel_r.ppf(probability))
    assert quantile == pytest.approx(
        regfreq.from_lmoments("gev", [2, 2 * t, t3]).ppf(probability), rel=1e-3, abs=1e-3
    )
    assert curves.exceedance(quantile) == pytest.approx(1 - probability)


def test_central_interval_matches_numpy_and_skips_nan():
    draws = np.random.default_rng(1).normal(size=(3, 200))
    draws[1, :50] = np.nan
    assert central_interval(draws, 0.8) == pytest.approx(
        np.nanquantile(draws, [0.1, 0.9], axis=1, method="weibull")
    )
