import numpy as np
import pandas as pd
import pytest

from regfreq import InputError
from regfreq.estimators.ungauged import regression
from regfreq.estimators.ungauged.floods import leave_one_out_scores, outside_gauged_range, ungauged_floods
from regfreq.estimators.ungauged.regression import IndexRegression
from regfreq.regions.features import site_features

NOISE = 0.1


def world(count, seed):
    """A power law of area, a pattern in space that no plane fits, and noise."""
    rng = np.random.default_rng(seed)
    facts = pd.DataFrame(
        {
            "area": rng.lognormal(5, 1, count),
            "lon": rng.uniform(0, 6, count),
            "lat": rng.uniform(45, 49, count),
        }
    )
    log_index = 0.8 * np.log(facts["area"]) + 0.6 * np.sin(1.5 * facts["lon"]) * np.cos(1.5 * facts["lat"])
    return site_features(facts, ["log(area)", "lon", "lat"]), (
        log_index + rng.normal(0, NOISE, count)
    ).to_numpy()


@pytest.fixture(scope="module")
def fitted():
    return IndexRegression(*world(250, 1), np.zeros(250))


def test_new_sites_are_predicted_nearly_down_to_the_noise_with_honest_bounds(fitted):
    features, truth = world(1000, 2)
    found = fitted.predict(features)
    assert np.sqrt(((found.mean - truth) ** 2).mean()) < 1.4 * NOISE
    assert 0.85 < (np.abs(found.mean - truth) < 1.645 * found.spread).mean() < 0.95


def test_leave_one_out_never_sees_the_sites_own_value(fitted, monkeypatch):
    before = fitted.leave_one_out().mean
    monkeypatch.setattr(fitted, "_values", fitted._values + 5 * (np.arange(250) == 17))
    after = fitted.leave_one_out().mean
    assert after[17] == pytest.approx(before[17], abs=1e-6)
    assert np.abs(after - before).max() > 0.1


def test_a_large_network_is_predicted_from_neighbours_almost_as_well(fitted, monkeypatch):
    exact = fitted.leave_one_out().mean
    monkeypatch.setattr(regression, "_EXACT_SITES", 150)
    monkeypatch.setattr(regression, "_CELL_SITES", 30)
    local = IndexRegression(fitted._features, fitted._values + fitted._level, fitted._sampling_variance)
    assert 0 < np.abs(local.leave_one_out().mean - exact).mean() < NOISE / 4
    together, alone = local.predict(fitted._features), local.predict(fitted._features.rows(np.arange(3)))
    assert alone.mean == pytest.approx(together.mean[:3], abs=1e-8)


def test_too_few_gauges_are_refused():
    with pytest.raises(InputError, match="at least 9 gauges"):
        IndexRegression(*world(8, 1), np.zeros(8))


def test_the_warning_names_what_is_out_of_range():
    targets = pd.DataFrame({"area": [150, 1e6, 150], "lon": [3, 3, 9], "lat": 47})
    found = outside_gauged_range(world(250, 1)[0], site_features(targets, ["log(area)", "lon", "lat"]))
    assert found == ["", "log(area)", "position"]


def test_errors_of_index_flood_and_growth_add_in_quadrature():
    floods = ungauged_floods(10 * np.exp([0, -0.3, 0.3]), 2 * np.exp([[0], [-0.4], [0.4]]))
    assert floods[:, 0] == pytest.approx(20 * np.exp([0, -0.5, 0.5]))


def test_scores():
    table = pd.DataFrame({"observed": [1, 8], "predicted": [2, 4], "lower": [0.5, 2], "upper": [3, 6]})
    assert leave_one_out_scores(table) == pytest.approx({"sites": 2, "factorial_error": 2, "coverage": 0.5})
