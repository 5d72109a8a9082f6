import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from distributions.oracles import LLANO
from regfreq import (
    FitError,
    InputError,
    from_lmoments,
    from_params,
    index_flood_with_history,
    plotting_positions,
)

GROWTH = from_lmoments("gev", [1, 0.25, 0.25])
GAUGED = 100 * GROWTH.rvs(20, seed=1)


@pytest.mark.parametrize("floods", [[], [260], [400, 310, np.nan], [np.nan, np.nan]])
def test_the_index_flood_maximises_the_censored_likelihood(floods):
    known = [flood for flood in floods if not np.isnan(flood)]

    def deviance(scale):
        site = stats.genextreme(GROWTH.k, GROWTH.xi * scale, GROWTH.alpha * scale)
        counts = (100 - len(floods)) * site.logcdf(250) + (len(floods) - len(known)) * site.logsf(250)
        return -site.logpdf([*GAUGED, *known]).sum() - counts

    expected = optimize.minimize_scalar(deviance, bounds=(50, 200), options={"xatol": 1e-6}).x
    assert index_flood_with_history(GROWTH, GAUGED, floods, 250, 100) == approx(expected, rel=1e-6)


def test_an_exponential_curve_gives_the_mean():
    growth = from_params("exp", {"xi": 0, "alpha": 1})
    assert index_flood_with_history(growth, GAUGED, [], 250, 0) == approx(GAUGED.mean(), rel=1e-6)


def test_history_brings_the_index_flood_nearer_the_truth():
    threshold, errors = GROWTH.ppf(0.9), []
    for years in GROWTH.rvs((100, 165), seed=2):
        gauged, old = years[:15], years[15:]
        estimate = index_flood_with_history(GROWTH, gauged, old[old >= threshold], threshold, old.size)
        errors.append([estimate - 1, gauged.mean() - 1])
    with_history, without = np.sqrt(np.mean(np.square(errors), axis=0))
    assert with_history < 0.6 * without
    assert abs(np.mean(errors, axis=0)[0]) < 0.02


def test_floods_that_no_scale_can_hold_have_no_index_flood():
    with pytest.raises(FitError, match="within the growth curve's bounds"):
        index_flood_with_history(from_params("uni", {"alpha": 0.5, "beta": 1.5}), [10, 20], [90], 80, 50)


def test_a_likelihood_without_a_peak_has_no_index_flood():
    with pytest.raises(FitError, match="no peak"):
        index_flood_with_history(from_lmoments("pe3", [1, 0.3, 0.5]), [50, 52, 60, 90, 300], [], 1000, 0)


@pytest.mark.parametrize("family", ["pe3", "exp", "wei", "kap", "gpa"])
def test_one_dry_year_at_the_curves_lower_bound_does_not_decide_the_index_flood(family):
    growth = from_lmoments(family, [1, 0.23, 0.3, 0.16])
    gauged = 100 * growth.ppf((np.arange(50) + 0.5) / 50)
    gauged[0] /= 3
    flood = 100 * growth.ppf(0.998)
    assert 1 < index_flood_with_history(growth, gauged, [flood], flood, 70) / gauged.mean() < 1.1


@pytest.mark.parametrize(
    ("floods", "threshold", "years", "message"),
    [
        ([5000], 5000, 50, "has a chance under 0.001"),
        ([], 60, 300, "far below"),
        ([260] * 60, 250, 70, "far above"),
    ],
)
def test_a_history_that_contradicts_the_curve_is_refused(floods, threshold, years, message):
    with pytest.raises(FitError, match=f"contradicts.*{message}"):
        index_flood_with_history(from_lmoments("gum", [1, 0.25]), GAUGED, floods, threshold, years)


def test_without_history_the_positions_are_weibulls():
    gauged, old = plotting_positions([30, 10, 20])
    assert (gauged.tolist(), old.size) == ([0.75, 0.25, 0.5], 0)


def test_the_llano_flood_of_1935_is_the_largest_in_131_years():
    """Asquith (2007), section 3.1."""
    gauged, _ = plotting_positions(LLANO, threshold=9033, historical_years=131 - 88)
    assert gauged[LLANO.argmax()] == approx(131 / 132)
    assert (np.diff(gauged[np.argsort(LLANO, kind="stable")]) > 0).all()


def test_floods_over_a_threshold_share_its_exceedance_probability():
    """Hirsch and Stedinger (1987): 3 floods in 30 years reach the threshold."""
    gauged, old = plotting_positions([10, 70, 20], [90, 60], threshold=50, historical_years=27)
    assert gauged == approx([0.9 / 3, 1 - 0.1 * 2 / 4, 0.9 * 2 / 3])
    assert old == approx([1 - 0.1 / 4, 1 - 0.1 * 3 / 4])


def test_a_flood_of_unknown_size_counts_but_has_no_position():
    gauged, old = plotting_positions([10], [90, np.nan], threshold=50, historical_years=19)
    assert [*gauged, *old] == approx([0.45, 0.95, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([10], [90, 80], 50, 1), "fewer than the 2 historical floods"),
        (([10], [40], 50, 10), "under the threshold"),
        (([10], [], -1, 10), "must be positive"),
        (([], [90], 50, 10), "one site's values"),
        (([10], [], None, 10), "needs a threshold"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        plotting_positions(*arguments)
