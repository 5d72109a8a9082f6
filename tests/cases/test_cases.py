"""Made-up studies with one fault that invites a plausible wrong number. control.yaml lacks the fault."""

from functools import cache
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import regfreq
from regfreq.config.load import load_studies
from regfreq.config.schema import Choice
from regfreq.storage import files, layout
from regfreq.study.plan import STEPS, Context, after

HERE = Path(__file__).parent


@cache
def run(case, config="config"):
    return regfreq.Study.from_config(HERE / case / f"{config}.yaml").run()


def flood(results, period=100, site="S00", method="index_flood_gev"):
    rows = results.estimates.set_index(["site_id", "method", "return_period"])
    return rows["quantile"][site, method, period]


def settings(case, config="config"):
    return load_studies(HERE / case / f"{config}.yaml")[""]


def named(results):
    return results.tables["suspects"][["site_id", "kind"]].values.tolist()


def test_history_does_not_run_to_the_lower_bound_of_pearson_iii():
    results = run("history_lower_bound")
    assert set(results.estimates.query("method == 'index_flood_selected'")["distribution"]) == {"pe3"}
    assert 125 < flood(results, method="index_flood_selected") < 140
    assert flood(results, method="recommended") > 125


def test_history_that_the_curve_contradicts_is_flagged_and_moves_nothing():
    results = run("history_upper_bound")
    assert flood(results, 2) == approx(52.5, abs=0.05)
    assert flood(results, 2, method="recommended") == approx(52.5, rel=0.05)
    assert "history_not_used" in results.tables["sites"].set_index("site_id")["flags"]["S00"]
    assert (
        "the flood of 165 is not within the growth curve's bounds"
        in results.tables["historical"]["reason"][0]
    )


@pytest.mark.networks
@pytest.mark.parametrize("case", ["history_lower_bound", "history_upper_bound"])
def test_with_every_family_history_acts_moderately_or_says_why_not(case):
    quick, used = Context(bounds=False), 0
    work = after([step.name for step in STEPS[:5]], settings(case), {}, quick)
    for family in get_args(Choice)[1:]:
        config = settings(case).model_copy(update={"distribution": family})
        curves = after(["choose", "growth"], config, work, quick)["growth"][0]["curves"]
        if outcome := curves.get(family, {}).get("history", {}).get("S00"):
            if outcome["reason"]:
                assert "contradicts" in outcome["reason"], family
            else:
                used += 1
                assert 0.95 < outcome["index_with_history"] / outcome["index_from_sample"] < 1.1, family
                assert outcome["index_with_history"] != approx(outcome["index_by_likelihood"], rel=1e-4), (
                    family
                )
    assert used >= 5


def test_a_flood_above_the_whole_record_hardly_lowers_the_estimate_however_long_its_period():
    config = settings("history_lower_bound")
    work = after([step.name for step in STEPS[:6]], config, {}, Context(bounds=False))
    work["history"] = work["history"].assign(value=131.0, threshold=131.0, historical_years=900.0)
    curves = after(["growth"], config, work, Context(bounds=False))["growth"][0]["curves"]
    outcome = curves["gev"]["history"]["S00"]
    assert 0.95 < outcome["index_with_history"] / outcome["index_from_sample"] < 0.96


def test_an_ungauged_site_runs_dry_as_its_region_does():
    results = run("ungauged_dry_years")
    assert flood(results, site="U0", method="ungauged") == approx(546, rel=0.05)
    assert flood(results, site="U0", method="recommended") == approx(546, rel=0.1)
    rows = results.estimates.query("method == 'ungauged'")
    assert ((rows["lower"] <= rows["quantile"]) & (rows["quantile"] <= rows["upper"])).all()
    assert results.tables["notes"]["note"].str.contains("U0 is taken to be dry").any()


def test_a_year_in_the_future_is_named_and_never_used():
    results = run("future_year_detrend")
    assert results.tables["suspects"].iloc[:, :3].values.tolist() == [["S00", 2109, "impossible_year"]]
    without_the_row = pd.read_csv(HERE / "future_year_detrend/records.csv").query("year != 2109")
    expected = regfreq.Study(**dict(settings("future_year_detrend")) | {"records": without_the_row}).run()
    assert flood(results) == flood(expected)
    assert flood(run("future_year_detrend", "control")) == approx(120, abs=0.5)  # with the year typed right


def test_an_lcv_in_percent_is_refused():
    with pytest.raises(regfreq.InputError, match=r"20\.26"):
        run("lcv_in_percent")
    assert flood(run("lcv_in_percent", "control")) == approx(128, abs=0.5)


@pytest.mark.parametrize("suspect", [True, False])
def test_an_excluded_or_suspect_site_stays_out_of_the_ungauged_regression(suspect, monkeypatch):
    config = dict(settings("excluded_site_in_ungauged"))
    if suspect:
        config["tests"] = {"discordant": "flag", "nsim": 200}
    else:
        monkeypatch.setattr("regfreq.screening.suspects.find.lost_decimal_points", lambda *_: [])
        monkeypatch.setattr("regfreq.screening.suspects.find.other_units", lambda *_: [])
    results = regfreq.Study(**config).run()
    control = run("excluded_site_in_ungauged", "control")
    assert results.tables["sites"]["suspect"].sum() == suspect
    ours, without = (flood(one, site="U0", method="recommended") for one in (results, control))
    assert ours == approx(without, rel=0.03)
    assert results.tables["ungauged"]["index_flood"][0] == approx(
        control.tables["ungauged"]["index_flood"][0]
    )
    assert suspect or flood(results, site="U0", method="ungauged") == approx(302, rel=0.01)


@pytest.mark.networks
def test_an_excluded_site_stays_out_of_the_scores_of_the_regression():
    config = dict(settings("excluded_site_in_ungauged")) | {"validation": {"enabled": True, "splits": 2}}
    scored = regfreq.Study(**config).run().tables["validation_ungauged"]["site_id"]
    assert scored.tolist() == [f"S{number:02}" for number in range(16) if number != 5]


def test_a_swapped_position_is_named_and_changes_no_region():
    results, control = run("swapped_position"), run("swapped_position", "control")
    assert (named(results), named(control)) == ([["S03", "position"]], [])
    assert flood(results) == approx(225, abs=0.5)
    pd.testing.assert_frame_equal(results.quantiles, control.quantiles)
    site = results.tables["sites"].set_index("site_id").loc["S03"]
    assert (site["lon"], site["suspect"]) == (44.5327, True)


@pytest.mark.parametrize("passing", ["exclude", "pin", "gone"])
def test_frozen_regions_outlast_a_passing_change(passing, tmp_path):
    config = settings("freeze_lost_region")
    read = after(["ingest"], config, {}, Context())

    def regions(config, read=read):
        work = after(["screen", "lmoments", "regions"], config, read, Context(folder=tmp_path))
        files.write(tmp_path / layout.table_file("sites"), work["placed"])
        files.write(tmp_path / layout.table_file("frozen_regions"), pd.DataFrame(work["groups"]["frozen"]))
        return work["placed"]["region"].tolist()

    first = regions(config)
    pinned = config.regions.model_copy(update={"pin": {"S04": first[0]}})
    north = {name: read[name][read[name]["site_id"] < "S"] for name in ("records", "facts")}
    changed = {
        "exclude": (settings("freeze_lost_region", "exclude"),),
        "pin": (config.model_copy(update={"regions": pinned}),),
        "gone": (config, read | north),
    }
    assert len(set(regions(*changed[passing])) - {""}) == 1
    assert regions(config) == first
    assert np.unique(first, return_counts=True)[1].tolist() == [12, 5]
