import numpy as np
import pandas as pd
import pytest

import regfreq
from regfreq.estimators.evidence import Estimates
from regfreq.estimators.registry import ESTIMATORS, Estimator
from regfreq.simulation.network import simulate_network
from regfreq.validation import held_out
from regfreq.validation.scoring import REFERENCE, in_training, losses, scores
from studies import QUICK


def test_a_year_is_in_the_same_half_at_every_site():
    years = pd.Series(np.tile(np.arange(1900, 2100), 3))
    first, second = (in_training(years, 1, split).reshape(3, -1) for split in (0, 1))
    assert (first == first[0]).all()
    assert 0.4 < first.mean() < 0.6
    assert 0.4 < (first == second).mean() < 0.6


def test_loss_and_skill_by_hand():
    records = pd.DataFrame({"site_id": "a", "year": [1, 2, 3, 4], "value": [10.0, 10, 5, 15]})
    estimates = {REFERENCE: pd.Series({"a": 25.0}), ("low", ""): pd.Series({"a": 12.0})}
    table = losses(records, np.array([True, True, False, False]), estimates, 100)
    reference, low = 0.01 * (20 + 10) / 10, (0.01 * 7 + 0.99 * 3) / 10
    assert table.groupby("method")["loss"].sum().tolist() == pytest.approx([reference, low])
    found = scores(pd.concat([table.assign(split=0), table.assign(split=1)]), 100).iloc[1]
    assert (found["skill"], found["exceedance_ratio"]) == pytest.approx((100 * (1 - low / reference), 50))


def test_the_standard_error_of_the_exceedance_rate_is_binomial_for_independent_years():
    values = np.random.default_rng(1).random(4000)
    records = pd.DataFrame({"site_id": "a", "year": np.arange(4000), "value": values})
    table = losses(records, np.zeros(4000, bool), {REFERENCE: pd.Series({"a": 0.9})}, 10)
    found = scores(pd.concat([table.assign(split=0), table.assign(split=1)]), 10).iloc[0]
    assert found["exceedance_se"] == pytest.approx(np.sqrt(0.1 * 0.9 / 4000), rel=0.1)


def test_true_regions_beat_one_region_and_the_truth_beats_both(monkeypatch):
    network = simulate_network(120, years=(60, 80), return_periods=[100])
    every_way = held_out.ways_of_pooling
    monkeypatch.setattr(held_out, "cuts_of", lambda *given: [])
    monkeypatch.setattr(held_out, "ways_of_pooling", lambda *given: dict([*every_way(*given).items()][:2]))
    truth = network.truth.set_index("site_id")["quantile"]

    def known(evidence):
        return Estimates(
            evidence.rows(truth.index, "truth", "gev", np.outer(truth, np.ones(len(evidence.periods))))
        )

    monkeypatch.setitem(ESTIMATORS, "truth", Estimator({"truth": "Truth"}, known, "none", use="validation"))
    settings = {
        "regions": {
            "features": ["log(map)", "lon", "lat"],
        },
        "distribution": "gev",
    }
    validation = {"enabled": True, "splits": 3}
    study = regfreq.Study(network.records, network.sites, validation=validation, **settings, **QUICK)
    skill = study.run().tables["validation"].set_index(["method", "regions"])["skill"]
    assert (
        skill["truth", ""] > skill["index_flood_gev", "cluster"] > max(skill["index_flood_gev", "single"], 0)
    )
    assert skill["blended", "single"] > skill["index_flood_gev", "single"]
