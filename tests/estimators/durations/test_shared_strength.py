import numpy as np
import pandas as pd
import pytest

from regfreq.estimators.durations.beliefs import smoothed
from regfreq.estimators.durations.formula import COLUMNS, idf_formulas
from regfreq.estimators.durations.levels import Levels, shared_levels
from regfreq.estimators.durations.neighbours import best_scaled, neighbour_weights

MINUTES = np.array([10.0, 60.0, 360.0, 1440.0])
SITES, YEARS, CV = 150, 15, 0.35


def levels_of(seed, common=0.0, scatter=0.06, odd=0.0):
    """The true log means, the samples' and the shared ones. Every third gauge has only the last duration."""
    random = np.random.default_rng(seed)
    points = random.normal(size=(SITES, 2))
    truth = 0.35 * np.log(MINUTES) + 0.1 * points[:, :1] + random.normal(0, scatter, (SITES, 1))
    truth += random.normal(0, 0.02, (SITES, 1)) * np.log(MINUTES / 120)
    truth[1] += odd
    alike = np.linalg.cholesky(np.exp(-np.abs(np.log(MINUTES[:, None] / MINUTES)) / 3))
    storms, own = (random.normal(size=(count, YEARS, 4)) @ alike.T for count in (1, SITES))
    years = CV * (np.sqrt(common) * storms + np.sqrt(1 - common) * own)
    years[::3, :, :3] = np.nan
    sample = Levels(truth + years.mean(axis=1), CV / np.sqrt(YEARS) + 0 * years[:, 0])
    anomalies = years - years.mean(axis=1, keepdims=True)
    return truth, sample, shared_levels(sample, anomalies, MINUTES, points, np.isfinite(sample.mean))


def test_shared_means_are_nearer_the_truth_than_the_samples():
    truth, sample, shared = levels_of(1)
    seen = np.isfinite(sample.mean)
    assert np.std((shared.mean - truth)[seen]) < 0.8 * np.std((sample.mean - truth)[seen])


@pytest.mark.parametrize("common", [0.0, 0.5])
def test_their_spread_is_honest_with_a_record_and_without_even_where_storms_are_shared(common):
    runs = [levels_of(seed, common) for seed in range(6)]
    held = np.array([np.abs(shared.mean - truth) < 1.645 * shared.spread for truth, _, shared in runs])
    seen = np.isfinite(runs[0][1].mean)
    assert 0.83 < held[:, seen].mean() < 0.97
    assert 0.83 < held[:, ~seen].mean() < 0.97


def test_a_gauge_that_is_plainly_wetter_than_its_neighbours_stays_so():
    _, sample, shared = levels_of(1, odd=0.8)
    assert (sample.mean[1] - shared.mean[1]).mean() < 0.1


def test_where_sites_differ_widely_a_gauge_borrows_only_the_ratio():
    truth, sample, shared = levels_of(1, scatter=2.0)
    assert np.std((shared.mean - truth)[np.isnan(sample.mean)]) < 0.2


def test_but_for_the_ridge_the_other_informing_gauges_give_a_plane_exactly(monkeypatch):
    monkeypatch.setattr("regfreq.estimators.durations.neighbours._RIDGE", 0.0)
    points = np.random.default_rng(1).random((200, 2))
    informs = np.arange(200) % 4 > 0
    weights, plane = neighbour_weights(points, informs).toarray(), points @ [1, 2]
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    np.testing.assert_allclose(weights @ plane, plane, atol=1e-8)
    assert np.abs(weights.diagonal()).max() < 1e-9
    assert not weights[:, ~informs].any()


def test_a_feature_that_tells_nothing_gives_way_to_position():
    points = np.random.default_rng(1).normal(size=(300, 3))
    is_position, everyone = np.array([True, True, False]), np.ones(300, bool)
    for column, kept in ((0, False), (2, True)):
        scaled = best_scaled(points, is_position, np.sin(3 * points[:, column]), everyone)
        assert (scaled == points).all() == kept


def test_smoothing_keeps_a_line_and_damps_a_kink():
    minutes, weights = np.array([5, 10, 15, 30, 60, 1440]), np.array([[1.0, 2, 3, 1, 2, 1]])
    line = np.log(minutes)[None, :, None]
    np.testing.assert_allclose(smoothed(line, weights, minutes), line)
    assert 0 < smoothed(np.eye(6)[None, :, 2:3], weights, minutes)[0, 2, 0] < 0.5


def curves(site, minutes, periods, a, m, b, c):
    table = pd.MultiIndex.from_product([minutes, periods]).to_frame(False, ["duration", "return_period"])
    return table.assign(
        site_id=site, intensity=a * table["return_period"] ** m / (table["duration"] + b) ** c
    )


def test_the_formula_is_found_again_from_its_own_curves():
    tables = [
        curves("full", MINUTES, [2, 10, 100], 900, 0.2, 12, 0.75),
        curves("one period", MINUTES, [100], 900, 0, 3, 0.6),
        curves("two durations", MINUTES[:2], [2, 10], 300, 0.15, 0, 0.5),
        curves("one duration", MINUTES[:1], [2, 10], 300, 0.15, 0, 0.5),
        curves("dry", MINUTES, [2], 0, 0, 0, 0),
    ]
    found = idf_formulas(pd.concat(tables))
    assert found["site_id"].tolist() == ["full", "one period", "two durations"]
    expected = [[900, 0.2, 12, 0.75], [900, 0, 3, 0.6], [300, 0.15, 0, 0.5]]
    np.testing.assert_allclose(found[["a", "m", "b", "c"]], expected, rtol=3e-3, atol=1e-6)
    assert list(idf_formulas(tables[-1])) == COLUMNS
