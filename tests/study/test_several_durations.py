"""Whole studies with several durations."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from regfreq import Study
from regfreq.errors import InputError
from regfreq.simulation.rain import simulate_rain
from regfreq.study.plan import Context, after
from regfreq.study.tables.remarks import for_all_durations

QUICK = {"tests": {"nsim": 100}, "bounds": {"nsim": 100}, "return_periods": [2, 10, 100]}
NETWORK = simulate_rain(24, (10, 60, 1440), daily=8)
UNGAUGED = pd.DataFrame({"site_id": ["U1"], "lon": [-29.3], "lat": [40.5], "elevation": [500]})
KEYS = ["site_id", "duration", "return_period"]


def study(records=NETWORK.records, **settings):
    regions = {"features": ["elevation", "lon", "lat"]} | settings.pop("regions", {})
    return Study(records, NETWORK.sites, regions=regions, **QUICK | settings)


def assert_consistent(ddf):
    for column in ("depth", "lower", "upper"):
        table = ddf.pivot(index=["site_id", "return_period"], columns="duration", values=column)
        assert table.notna().all(axis=None)
        assert (np.diff(table) >= 0).all()
        assert (np.diff(table / table.columns) <= 0).all()
        assert (ddf.groupby(KEYS[:2])[column].diff().dropna() >= 0).all()
    assert ddf["depth"].between(ddf["lower"], ddf["upper"]).all()


@pytest.fixture(scope="module")
def plain():
    return study(ungauged=UNGAUGED, variable="rainfall").run().tables


@pytest.fixture(scope="module")
def awkward():
    """With a slip, a duration too new to use, and options."""
    records = NETWORK.records.copy()
    slip = records.eval("site_id == 'RAIN03' and year == 2020 and duration == 10")
    records.loc[slip, "value"] *= 10
    recent = records.query("duration == 1440 and year > 2020").assign(duration=1500.0)
    settings = {
        "design": {"method": "at_site"},
        "screening": {"exclude": ["RAIN01"]},
        "lmoments": {"trim": [1, 0]},
        "regions": {"freeze": True, "count": 2},
    }
    return study(pd.concat([records, recent]), **settings).run().tables


def test_every_site_has_consistent_curves_that_are_its_design_values(plain):
    ddf = plain["ddf"]
    assert set(ddf["site_id"]) == {*NETWORK.sites["site_id"], "U1"}
    assert_consistent(ddf)
    np.testing.assert_allclose(ddf["intensity"], 60 * ddf["depth"] / ddf["duration"], rtol=1e-8)
    for name in ("design_floods", "estimates"):
        both = ddf.merge(plain[name].query("method == 'recommended'"), "left", KEYS)
        np.testing.assert_allclose(both["depth"], both["quantile"], rtol=1e-8)


def test_daily_gauges_borrow_short_durations_with_wider_bounds_that_hold_the_truth(plain):
    ddf = plain["ddf"].merge(NETWORK.truth)
    assert (ddf["borrowed"] == ((ddf["site_id"] > "RAIN16") & (ddf["duration"] < 1440))).all()
    ddf["held"], ddf["width"] = ddf["quantile"].between(ddf["lower"], ddf["upper"]), ddf.eval("upper / lower")
    kinds = ddf.query("duration == 10").groupby("borrowed")[["held", "width"]].mean()
    assert kinds["held"].min() > 0.75
    assert kinds.loc[False, "width"] < kinds.loc[True, "width"] < 2
    assert plain["set_aside"].empty
    assert plain["notes"]["note"].str.contains("at 8 of the gauges, which borrow").any()


def test_the_formula_has_the_error_that_it_states(plain):
    table = plain["ddf"].merge(plain["idf"])
    error = table.eval("a * return_period**m / (duration + b)**c / intensity - 1").abs()
    np.testing.assert_allclose(
        error.groupby(table["site_id"]).max(), plain["idf"]["largest_error"], atol=1e-7
    )
    assert plain["idf"]["rms_error"].max() < 0.1


def test_a_site_has_one_region_and_each_duration_its_own_tests(awkward):
    used = awkward["sites"].query("status == 'used'")
    assert (used.groupby("site_id")["region"].nunique() == 1).all()
    assert awkward["regions"].groupby("duration").size().tolist() == [2, 2, 2]
    assert awkward["frozen_regions"]["site_id"].is_unique


def test_another_design_method_is_made_consistent_and_borrows_the_recommended(awkward):
    design = awkward["design_floods"]
    assert_consistent(awkward["ddf"])
    assert "RAIN01" not in set(design["site_id"])
    assert ((design["method"] == "recommended") == design["borrowed"]).all()
    (said,) = set(design.loc[design["site_id"] == "RAIN20", "attention"])
    assert "At 10min to 1h: The chosen estimate" in said


def test_a_slip_at_one_duration_is_named_and_withheld(awkward):
    assert ["RAIN03", 2020] in awkward["suspects"][["site_id", "year"]].to_numpy().tolist()
    assert set(awkward["sites"].query("suspect")["site_id"]) == {"RAIN03"}


def test_a_duration_that_no_gauge_can_serve_is_named(awkward):
    assert awkward["notes"]["note"].str.contains("no gauge has a usable record of 25h").any()


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"threshold": {"enabled": True}}, "threshold.enabled"),
        ({"historical": pd.DataFrame({"site_id": ["RAIN01"], "year": [1900], "value": [200]})}, "historical"),
    ],
)
def test_what_needs_one_duration_is_refused_on_reading(settings, key):
    with pytest.raises(InputError, match=f"{key}.*the records have several"):
        study(**settings).run()


def test_a_lone_gauge_gets_curves_though_it_is_a_suspect():
    records = NETWORK.records.query("site_id == 'RAIN01' and duration > 10")
    tables = (
        Study(records.assign(value=records["value"].mask(records["year"] == 2020, 5000)), **QUICK)
        .run()
        .tables
    )
    assert tables["sites"]["suspect"].all()
    assert_consistent(tables["ddf"])


def test_a_remark_that_few_durations_make_is_dropped_and_the_others_name_theirs():
    suspect, trend = "Suspect data: 9.5 in 1 h. Check it.", "It has a trend: up by {}%. Find the cause."
    remarks = {
        "A": [suspect, suspect, f"{suspect} {trend.format(60)}", f"{suspect} {trend.format(70)}"],
        "B": ["", trend.format(60), "", ""],
    }
    design = pd.DataFrame(remarks, pd.Index([10, 60, 360, 1440], name="duration"))
    design = design.melt(ignore_index=False, var_name="site_id", value_name="attention").reset_index()
    found = for_all_durations(design.assign(method="recommended", borrowed=False))
    assert found == {"A": f"{suspect} At 6h to 24h: {trend.format(70)}", "B": ""}


def test_the_simulated_depths_are_exceeded_as_often_as_their_truth_says():
    network = simulate_rain(10, daily=0, years=(1000, 1000))
    both = network.records.merge(network.truth.query("return_period == 10"))
    assert (both["value"] > both["quantile"]).groupby(both["duration"]).mean().between(0.08, 0.12).all()


def test_the_example_is_the_simulated_network():
    config = Study.from_config(Path(__file__).parents[2] / "config/rainfall.yaml").config
    read, made = after(["ingest"], config, {}, Context())["records"], simulate_rain().records
    assert len(read) == len(made) == len(made.merge(read[list(made)]))


@pytest.mark.networks
def test_validation_scores_each_duration_with_pooling_groups_and_change(shared):
    settings = {"regions": {"method": "influence", "station_years": 150}, "change": {"enabled": True}}
    tables = study(validation={"enabled": True, "splits": 2}, **settings).run().tables
    scores = tables["validation"].query("method == 'recommended'")
    assert scores["duration"].fillna(0).tolist() == [0, 10, 60, 1440]
    assert scores["test_values"].iloc[0] == scores["test_values"].iloc[1:].sum()
    assert tables["validation_ungauged"]["site_id"].is_unique
    assert_consistent(tables["ddf"])


@pytest.mark.networks
def test_the_wupper_needs_no_settings(shared):
    folder = shared / "networks/rain_wupper"
    tables = Study(folder / "maxima.csv", folder / "sites.csv", **QUICK).run().tables
    assert_consistent(tables["ddf"])
    assert "85" in set(tables["suspects"]["site_id"])
    assert tables["sites"].query("site_id == '85'")["suspect"].all()
    remarks = tables["design_floods"].drop_duplicates(["site_id", "attention"])
    assert remarks["site_id"].is_unique
    assert (remarks["attention"] != "").mean() < 0.15


@pytest.mark.networks
def test_flood_volumes_of_the_danube(shared):
    folder = shared / "networks/danube"
    records = {"path": folder / "daily.csv", "durations": ["1d", "3d", "7d"]}
    ddf = Study(records, folder / "sites.csv", **QUICK).run().tables["ddf"]
    assert_consistent(ddf)
    weekly = pd.read_csv(folder / "daily.csv", index_col=0, parse_dates=True).rolling(7).sum()
    medians = weekly.groupby(weekly.index.year).max().median()
    found = ddf.query("duration == 10080 and return_period == 2").set_index("site_id")["depth"]
    np.testing.assert_allclose(found, medians[found.index], rtol=0.1)
