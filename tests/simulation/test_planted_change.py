import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from regfreq.cli import app
from regfreq.errors import InputError
from regfreq.simulation.network import simulate_network


def log_factors(**planted):
    plain, changed = (simulate_network(4, 2, years=(1000, 1000), **given) for given in ({}, planted))
    pd.testing.assert_frame_equal(plain.truth, changed.truth)
    return np.log(changed.records["value"] / plain.records["value"]).to_numpy().reshape(4, 1000)


def test_a_seed_gives_the_network_that_it_always_gave():
    assert simulate_network(seed=7).records["value"].sum() == pytest.approx(335544.72, rel=1e-6)


def test_a_regional_trend_ends_at_the_truth():
    factors = np.exp(log_factors(regional_trend=5))
    assert factors[:, -1] == pytest.approx(1)
    assert factors[:, 10:] / factors[:, :-10] == pytest.approx(1.05)


def test_decades_are_shared_slow_and_of_the_size_asked():
    first, neighbour, far, _ = log_factors(decades=0.1)
    assert first == pytest.approx(neighbour)
    assert first.std() == pytest.approx(0.1, rel=0.2)
    assert np.corrcoef(first[1:], first[:-1])[0, 1] == pytest.approx(0.9, abs=0.04)
    assert 0.25 < np.corrcoef(first, far)[0, 1] < 0.75


@pytest.mark.parametrize("planted", [{"regional_trend": -100}, {"decades": -1}, {"decades": np.nan}])
def test_impossible_change_is_refused(planted):
    with pytest.raises(InputError, match="regional trend must be"):
        simulate_network(**planted)


def test_the_command_plants_both(tmp_path):
    options = ["--sites", "5", "--regional-trend", "5", "--decades", "0.2"]
    assert CliRunner().invoke(app, ["simulate", str(tmp_path), *options]).exit_code == 0
    made = simulate_network(5, trends=1, discordant=1, regional_trend=5, decades=0.2).records["value"]
    assert pd.read_csv(tmp_path / "records.csv")["value"].to_numpy() == pytest.approx(made, rel=1e-4)
