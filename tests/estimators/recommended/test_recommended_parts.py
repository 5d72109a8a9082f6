"""The numerical parts of the recommended estimate, each against an independent calculation."""

import numpy as np
import pytest
from scipy import optimize, stats

from regfreq.distributions import FAMILIES, from_lmoments
from regfreq.estimators.blended.calibration import Calibration
from regfreq.estimators.recommended.belief import Belief, normal_scores
from regfreq.estimators.recommended.censoring import completed
from regfreq.estimators.recommended.curves import PredictiveCurves, at_variates
from regfreq.estimators.recommended.errors import sampling_error
from regfreq.estimators.recommended.families import AUTO, VARIATES, curve_table
from regfreq.estimators.recommended.floods import Floods
from regfreq.estimators.recommended.history import History, updated
from regfreq.estimators.shared.gev import gumbel_variate
from regfreq.lmoments import lmoment_weights

CHANCES = np.array([0.5, 0.9, 0.99, 0.999])


def table_quantiles(family, t, t3, h):
    curve = curve_table(family).flows(np.array([np.log(50), np.log(t), t3, h])[:, None])
    return at_variates(curve, gumbel_variate(CHANCES)[None])[0]


def belief_of(spreads, t=0.25, t3=0.17):
    centre = np.array([[np.log(100), np.log(t), t3, 0]])
    return Belief(centre, np.zeros((1, 4)), np.diag(spreads)[None].astype(float), np.zeros(1))


def floods_of(belief, n=50, n_zero=0):
    return Floods(belief, np.array(["gev"]), np.array([n]), np.array([n_zero]), Calibration())


@pytest.mark.parametrize(("family", "h"), [("glo", -1), ("gev", 0), ("gpa", 1)])
def test_the_tail_passes_through_three_named_families(family, h):
    exact = from_lmoments(family, [50, 50 * 0.3, 0.237]).ppf(CHANCES)
    assert table_quantiles(AUTO, 0.3, 0.237, h) == pytest.approx(exact, rel=0.004)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_familys_table_gives_its_own_fit(family):
    t4, t5 = from_lmoments("gev", [1, 1, 0.27]).lmoments(5)[3:]
    exact = from_lmoments(family, [50, 50 * 0.28, 0.27, t4, t5]).ppf(CHANCES)
    assert table_quantiles(family, 0.28, 0.27, 0) == pytest.approx(exact, rel=0.015)
    values = curve_table(family).values
    assert np.isfinite(values).all()
    assert (np.diff(values) >= 0).all()


def test_sampling_errors_are_those_of_simulated_records():
    samples = np.sort(from_lmoments("glo", [1, 0.2, 0.1]).rvs((20_000, 30), seed=1))
    l1, l2, l3, l4 = (samples @ lmoment_weights(30, 4)).T
    error = sampling_error(np.array([30]), np.array([[np.log(0.2), 0.1, -1]]))
    spreads = np.std([np.log(l1) / 0.2, np.log(l2 / l1), l3 / l2, l4 / l2], axis=1)
    assert np.linalg.norm(error.factors[0, :4], axis=1) == pytest.approx(spreads, rel=0.06)
    assert error.bias[0, 2] == pytest.approx((l3 / l2).mean() - 0.1, abs=0.004)


def test_an_uncertain_mean_gives_the_integrals_flood_and_lognormal_bounds():
    curve, (nodes, weights) = from_lmoments("gev", [100, 25, 0.17]), np.polynomial.hermite_e.hermegauss(60)

    def excess(x):
        return 1 - curve.cdf(x / np.exp(0.2 * nodes)) @ weights / weights.sum() - 0.01

    floods, expected = floods_of(belief_of([0.2, 0, 0, 0])), optimize.brentq(excess, 100, 1000)
    assert floods.predictive.quantiles([100]).item() == pytest.approx(expected, rel=0.005)
    certain = floods_of(belief_of([0, 0, 0, 0])).predictive
    assert certain.widened(0.2).quantiles([100]).item() == pytest.approx(expected, rel=0.005)
    true = curve.ppf(0.99) * np.exp(0.2 * stats.norm.ppf([0.5, 0.05, 0.95]))
    assert floods.true_floods(np.array([100.0]), 0.9).ravel() == pytest.approx(true, rel=0.005)


def test_dry_years_lower_the_floods_and_widen_their_bounds():
    curve, floods = from_lmoments("gev", [100, 25, 0.17]), floods_of(belief_of([0, 0, 0, 0]), 50, 30)
    assert floods.predictive.quantiles([2, 100])[0] == pytest.approx([0, curve.ppf(0.975)], rel=0.003)
    wet = 1 - stats.beta(30.5, 20.5).ppf([0.5, 0.95, 0.05])
    assert floods.true_floods(np.array([10.0]), 0.9).ravel() == pytest.approx(
        curve.ppf(1 - 0.1 / wet), rel=0.01
    )


def test_exceedance_undoes_quantiles():
    curves = PredictiveCurves(np.outer([1, 1e6], np.exp(VARIATES / 5)), np.array([0, 0.3]))
    periods = np.array([2, 30, 1e4])
    assert 1 / curves.exceedance(curves.quantiles(periods)) == pytest.approx(np.tile(periods, (2, 1)))


def test_history_gives_the_posterior_of_bayes_rule():
    curve, steps = from_lmoments("gev", [100, 25, 0.17]), np.linspace(-1, 1, 2001)
    scale = np.exp(steps)
    floods = (curve.cdf(420 / scale) - curve.cdf(400 / 1.05 / scale)) * (1 - curve.cdf(330 / scale))
    density = stats.norm.pdf(steps, 0, 0.2) * floods * (0.2 + 0.8 * curve.cdf(330 / scale)) ** 90
    mean = np.average(steps, weights=density)
    history = History(np.array([400, 330.0]), np.array([400, np.inf]), np.array([330.0]), np.array([90]))
    found = updated(belief_of([0.2, 0, 0, 0]), history, 0.2)
    assert found.shift[0, 0] == pytest.approx(mean, abs=0.005)
    spread = np.sqrt(np.average((steps - mean) ** 2, weights=density))
    assert np.linalg.norm(found.factor[0, 0]) == pytest.approx(spread, rel=0.05)


def test_a_larger_historical_flood_never_gives_a_much_lower_curve():
    belief, found = belief_of([0.06, 0.1, 0.04, 0.3]), []
    for flood in (300.0, 500.0, 1e3, 1e4, 1e9):
        history = History(np.array([flood]), np.array([flood]), np.array([flood]), np.array([60]))
        found.append(floods_of(updated(belief, history, 0)).predictive.quantiles([100]).item())
    assert (np.diff(found) > -0.005 * found[0]).all()
    assert found[0] < found[1] < found[-1] < found[0] * 2


@pytest.mark.parametrize("side", ["under", "over"])
def test_censored_peaks_give_back_the_hidden_lmoments(side):
    true = from_lmoments("gev", [100, 30, 0.2]).ppf((np.arange(60) + 0.5) / 60)
    limit = true[24] if side == "under" else true[-7]
    hidden = true < limit if side == "under" else true > limit
    ends = (0, limit) if side == "under" else (limit, np.inf)
    filled, added = completed(*(np.where(hidden, end, true) for end in ends), 0.2)
    weights = lmoment_weights(60, 2)
    assert np.sort(filled) @ weights == pytest.approx(true @ weights, rel=0.02)
    assert np.where(hidden, limit, true) @ weights[:, 1] < 0.87 * true @ weights[:, 1]
    assert (np.linalg.eigvalsh(added) > 0).all()


def test_the_draws_are_standard_normal_in_every_direction():
    directions = np.random.default_rng(1).standard_normal((200, 5))
    along = directions / np.linalg.norm(directions, axis=1, keepdims=True) @ normal_scores()
    assert np.quantile(along, [0.05, 0.95], axis=1, method="hazen").mean(axis=1) == pytest.approx(
        [-1.645, 1.645], abs=0.03
    )
