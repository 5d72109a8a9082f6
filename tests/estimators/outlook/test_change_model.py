import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from regfreq.errors import InputError
from regfreq.estimators.outlook.conditions import Conditions
from regfreq.estimators.outlook.curves import PERIODS, Curves
from regfreq.estimators.outlook.detection import regional_change
from regfreq.estimators.outlook.layers import NETWORK, SITE
from regfreq.estimators.outlook.model import Change, Move
from regfreq.estimators.outlook.panel import log_floods
from regfreq.estimators.outlook.series import Fit, Ratios, Series, persistence
from regfreq.simulation.network import simulate_network

GEV = stats.genextreme(-0.15, 100, 35)
ASKED = np.array([2.0, 10, 100, 1000])


def fitted(made, conditions=None, change=lambda years, logs: logs):
    years, logs = log_floods(made.records, made.sites["site_id"])
    logs, regions = change(years[:, None], logs), made.truth.drop_duplicates("site_id")["region"].to_numpy()
    return Change(years, logs, logs, regions - 1, conditions or Conditions())


def sentence(made):
    return regional_change(made.records, made.truth.drop_duplicates("site_id").astype({"region": str}))


def move(shift=0.0, stretch=1.0, blur=0.0, variance=0.0):
    return Move(*np.broadcast_arrays(*map(np.atleast_2d, (shift, stretch, blur, variance, 0.0))))


def test_a_series_path_is_the_gaussian_process_posterior():
    rng, years, ahead = np.random.default_rng(1), np.r_[0:12, 15:30], np.arange(30, 36)
    series = Series(years, rng.normal(size=27), years - 14.0, rng.uniform(0.3, 1, 27))
    mean, covariance = Fit(series, Ratios(0.3, 1e-3)).path(ahead, ahead - 14.0)

    def prior(a, b):
        return 1e5 + 0.3 * persistence(a, b) + 1e-3 * np.outer(a - 14, b - 14)

    gain = prior(ahead, years) @ np.linalg.inv(prior(years, years) + np.diag(1 / series.precision))
    steps, exact = np.diff(np.eye(6), axis=0), prior(ahead, ahead) - gain @ prior(years, ahead)
    assert steps @ mean == pytest.approx(steps @ gain @ series.values, abs=1e-5)
    ratio = np.diag(steps @ covariance @ steps.T) / np.diag(steps @ exact @ steps.T)
    assert ratio == pytest.approx(ratio[0], rel=1e-4)  # the weather's variance


@pytest.mark.parametrize("correlation", [0.0, 0.6])
def test_the_shared_slope_is_unbiased_and_its_error_counts_correlation(correlation):
    rng, years, found = np.random.default_rng(1), np.arange(1970, 2020), []
    for _ in range(20):
        weather = np.sqrt(correlation) * rng.normal(size=(50, 1)) + np.sqrt(1 - correlation) * rng.normal(
            size=(50, 10)
        )
        logs = 0.005 * years[:, None] + 0.3 * weather
        found.append(Change(years, logs, logs, np.zeros(10, int), Conditions()).slopes[NETWORK, :, 0])
    slope, variance = np.array(found).T
    exact = 0.3 * np.sqrt((correlation + (1 - correlation) / 10) / (50 * years.var()))
    assert slope.mean() == pytest.approx(0.005, abs=3 * exact / np.sqrt(20))
    assert np.sqrt(np.median(variance)) == pytest.approx(exact, rel=0.2)


def test_regions_that_change_in_opposite_ways_keep_their_own_slopes():
    made, truth = simulate_network(40, 2, correlation=0.2), np.repeat([0.01, -0.01], 20)
    assert fitted(made, change=lambda years, logs: logs + truth * years).slopes[SITE, 0] == pytest.approx(
        truth, abs=0.004
    )
    sign = np.where(made.records["site_id"] <= "SIM020", 1, -1.6)  # they cancel in the weighted mean
    made.records["value"] *= np.exp(0.01 * sign * (made.records["year"] - 2000))
    assert "in region" in sentence(made)


def test_change_is_reported_where_it_is_and_seldom_where_it_is_not():
    assert "across the network have fallen by about" in sentence(simulate_network(20, regional_trend=-10))
    alarms = [bool(sentence(simulate_network(12, 2, correlation=0.7, seed=seed))) for seed in range(60)]
    assert np.mean(alarms) <= 0.07


def test_no_sentence_without_records_or_from_one_site():
    made = simulate_network(1, regional_trend=30)
    assert sentence(made) == ""
    assert regional_change(made.records[:0], made.truth[:1]) == ""


def test_the_growth_curve_changes_only_where_the_spread_does():
    made = simulate_network(30, 1, years=(70, 70), correlation=0.2)

    def widening(years, logs):
        return (logs - logs.mean(axis=0)) * np.exp(0.01 * (years - years.mean()))

    assert not fitted(made).spread_slopes.any()
    change = fitted(made, change=widening)
    assert change.spread_slopes[SITE, 0] == pytest.approx(0.01, abs=0.003)
    near, far = change.under(np.array([2024.0, 2500.0])).stretch.T
    assert near == pytest.approx(np.exp(0.345), rel=0.1) and far == pytest.approx(2, rel=0.03)


def test_shared_decades_widen_the_outlook_and_the_bounds():
    calm, swinging = (fitted(simulate_network(20, decades=size)) for size in (0, 0.25))
    assert swinging.ahead(20).blur.mean() > 3 * calm.ahead(20).blur.mean() > 0
    # Near the middle of each record the slope's error does not count.
    least = [one.under(np.arange(1980.0, 2020)).shift_variance.min(axis=1) for one in (calm, swinging)]
    assert least[0].max() < 1e-4 and least[1].min() > 1e-3


def test_a_covariate_that_is_the_year_in_other_units_changes_nothing():
    made, years = simulate_network(10, regional_trend=8), np.arange(1900, 2025)
    plain, other = fitted(made), fitted(made, Conditions(pd.Series(3 - years / 50, years)))
    assert other.ahead(20).shift == pytest.approx(plain.ahead(20).shift)
    assert other.under(np.array([3 - 41.0])).shift == pytest.approx(plain.under(np.array([2050.0])).shift)


def test_the_outlook_ignores_the_covariate_after_the_record():
    made, years = simulate_network(10, regional_trend=8), np.arange(1900, 2060)
    calm, wild = (pd.Series(np.where(years > 2024, late, years**2.0), years) for late in (0, 1e9))
    assert (
        fitted(made, Conditions(calm)).ahead(20).shift == fitted(made, Conditions(wild)).ahead(20).shift
    ).all()


def test_an_index_that_only_swings_continues_at_its_mean_with_its_scatter():
    index = pd.Series(np.random.default_rng(3).normal(5, 2, 30), np.arange(1995, 2025))
    values, variances = Conditions(index).continued(np.array([2024, 2040]))
    assert values == pytest.approx([index[2024], index.mean()])
    assert variances[0] == 0 and variances[1] > 0.9 * index.var()


def test_a_covariate_must_cover_the_records_and_vary():
    made, years = simulate_network(5, years=(40, 40)), np.arange(1990, 2024)
    with pytest.raises(InputError, match=r"heat\.csv has no value for 1985 to 1989, 2024, which the records"):
        fitted(made, Conditions(pd.Series(1.0 * years, years), "heat.csv"))
    with pytest.raises(InputError, match="same value in every year"):
        fitted(made, Conditions(pd.Series(1.0, np.arange(1900, 2030))))


@pytest.mark.parametrize("dry", [0.0, 0.6])
def test_a_blurred_flood_has_its_chance_by_numerical_integration(dry):
    def floods(periods):
        return np.nan_to_num(GEV.isf(1 / periods / (1 - dry)))[None].clip(0)

    def miss(flow, period):
        z = np.linspace(-7, 7, 281)
        chance = integrate.trapezoid(stats.norm.pdf(z) * GEV.sf(flow * np.exp(-0.1 - 0.2 * z)), z)
        return (1 - dry) * chance - 1 / period

    found = Curves(floods(PERIODS)).moved(floods(ASKED), move(0.1, blur=0.04))[0, 0]
    assert found[1:] == pytest.approx(
        [optimize.brentq(miss, 50, 2000, (T,), 0.01) for T in ASKED[1:]], rel=0.003
    )
    assert (found[0] == 0) == (dry > 0)


def test_risk_is_the_product_of_the_yearly_chances():
    curves, floods = Curves(GEV.isf(1 / PERIODS)[None]), GEV.isf(1 / ASKED)[None]
    shifts = 0.3 + 0.005 * np.arange(50)
    exact = 1 - GEV.cdf(floods.T * np.exp(shifts[0] - shifts)).prod(axis=1)
    assert curves.risk(floods, ASKED, move(shifts))[0] == pytest.approx(exact, rel=0.01)
    assert curves.risk(floods, ASKED, move(0 * shifts))[0] == pytest.approx(1 - (1 - 1 / ASKED) ** 50)


def test_the_errors_of_curve_and_move_add_in_quadrature():
    floods = GEV.isf(1 / ASKED) * np.exp([0, -0.3, 0.3])[:, None, None]
    shifted = move(0.1, variance=(0.4 / stats.norm.ppf(0.95)) ** 2)
    bounds = Curves(GEV.isf(1 / PERIODS)[None]).bounds(floods, shifted, 0.9)[:, 0, 0]
    assert bounds == pytest.approx(floods[0] * np.exp([[-0.4], [0.6]]))


def test_a_suspect_record_changes_as_its_region_does():
    made = simulate_network(4, correlation=0, seed=2)
    slip = (made.records["site_id"] <= "SIM002") & (made.records["year"] > 2005)
    made.records.loc[slip, "value"] *= 35
    sites = made.truth.drop_duplicates("site_id").assign(suspect=[True, True, False, False])
    years, logs = log_floods(made.records, sites["site_id"])
    change = Change(years, logs, logs, np.zeros(4, int), Conditions(), sites["suspect"].to_numpy())
    assert np.abs(change.slopes[SITE, 0]).max() < 0.005 < fitted(made).slopes[SITE, 0, 0]
