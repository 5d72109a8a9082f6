"""The recommended floods of whole studies."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from regfreq import Study
from regfreq.config import paths
from regfreq.distributions import FAMILIES, from_lmoments
from regfreq.estimators.recommended.estimate import estimate
from regfreq.estimators.recommended.fit import fitted
from regfreq.estimators.recommended.ungauged import UngaugedModel
from regfreq.gauges.summary import summarize_sites
from regfreq.regions.features import Features
from regfreq.simulation.moments import Estimator
from regfreq.simulation.network import simulate_network
from regfreq.study.plan import Context, after
from regfreq.study.steps.estimate import evidence_of

CASES = Path(__file__).parents[2] / "cases"
NETWORK = simulate_network(40, spread=0.1, return_periods=[100], seed=5)
RECORDS, SITES, FIRST = NETWORK.records.drop(columns="date"), NETWORK.sites, "SIM001"


def evidence_for(study):
    with paths.frames_as_files(study._frames):
        steps = ["ingest", "screen", "lmoments", "regions", "tests", "choose"]
        return evidence_of(study.config, Context(), after(steps, study.config, {}, Context()))[None]


def evidence(records=RECORDS, sites=SITES, **settings):
    return evidence_for(
        Study(records, sites, **{"return_periods": [2, 100], "tests": {"nsim": 100}} | settings)
    )


def floods(evidence):
    rows = estimate(evidence).rows
    assert np.isfinite(rows[["lower", "quantile", "upper"]]).all(axis=None)
    assert ((rows["lower"] <= rows["quantile"]) & (rows["quantile"] <= rows["upper"])).all()
    return rows.set_index(["return_period", "site_id"]).sort_index()


def case(name, file="config", **settings):
    config = Study.from_config(CASES / name / f"{file}.yaml").config
    return evidence_for(Study(**dict(config) | settings))


@pytest.fixture(scope="module")
def plain():
    return floods(evidence())


def test_it_is_near_the_truth_and_its_bounds_hold_it(plain):
    truth, found = NETWORK.truth.set_index("site_id")["quantile"], plain.loc[100]
    assert np.log(found["quantile"] / truth).std() < 0.12
    assert truth.between(found["lower"], found["upper"]).mean() > 0.8
    assert set(found["distribution"]) == {"mixture"}


def test_the_tail_follows_the_parent():
    tails = {}
    for parent in ("glo", "gpa"):
        network = simulate_network(20, years=(70, 80), correlation=0, distribution=parent, seed=2)
        tails[parent] = fitted(evidence(network.records, None)).floods.belief.centre[0, 3]
    assert tails["glo"] < -0.6
    assert tails["gpa"] > 0.3


def test_clusters_and_pooling_groups_do_not_move_it_but_given_regions_do(plain):
    assert floods(evidence(regions={"method": "influence"})).equals(plain)
    sites = SITES.assign(basin=np.repeat(["a", "b"], 20))[["site_id", "basin"]]
    given, none = (
        floods(evidence(sites=sites, regions=regions)).loc[100, "quantile"]
        for regions in ({"method": "column", "column": "basin"}, {"method": "single"})
    )
    truth = NETWORK.truth.set_index("site_id")["quantile"]
    assert np.log(given / truth).std() < np.log(none / truth).std()


def test_a_family_governs_its_region_and_the_ungauged_sites_there():
    sites = SITES.assign(basin=np.repeat(["a", "b"], 20))
    settings = {"sites": sites, "regions": {"method": "column", "column": "basin"}}
    settings["ungauged"] = sites.iloc[[0, -1]].assign(site_id=["Ua", "Ub"])
    auto, chosen = (floods(evidence(**settings, distribution=d)).loc[100] for d in ("auto", {"b": "nor"}))
    governed = chosen["distribution"] == "nor"
    assert list(chosen.index[governed]) == [*SITES["site_id"][20:], "Ub"]
    assert (chosen["quantile"] < 0.9 * auto["quantile"])[governed].all()
    assert chosen.loc[~governed, "quantile"].to_numpy() == pytest.approx(auto.loc[~governed, "quantile"])


def test_trimming_leaves_it_alone(plain):
    assert floods(evidence(lmoments={"trim": [1, 1]}))["quantile"].to_numpy() == pytest.approx(
        plain["quantile"]
    )


@pytest.mark.parametrize(("trim", "last"), [((0, 0), "t5"), ((0, 0), "t4"), ((0, 1), "t5")])
def test_a_table_of_lmoments_gives_much_the_same(plain, trim, last):
    table = summarize_sites(RECORDS, Estimator(trim), True).loc[:, :last].drop(columns=["n_zero", "l2"])
    given = evidence(table, lmoments={"trim": trim})
    assert (floods(given)["quantile"] / plain["quantile"]).between(0.8, 1.25).all()
    assert estimate(given).tables["sites"]["record_chance"].isna().all()


def test_a_single_site_has_wider_bounds_than_in_a_network(plain):
    alone = floods(evidence(RECORDS[RECORDS["site_id"] == FIRST], None)).loc[100, FIRST]
    pooled = plain.loc[100, FIRST]
    assert alone["upper"] / alone["lower"] > pooled["upper"] / pooled["lower"]
    assert alone["lower"] < pooled["quantile"] < alone["upper"]


@pytest.mark.parametrize("slip", ["copy", "feature"])
def test_a_slip_hardly_moves_the_other_sites(plain, slip):
    records, sites, own = RECORDS.copy(), SITES.copy(), RECORDS["site_id"] == FIRST
    if slip == "copy":
        records = pd.concat([records, records[own].assign(site_id="COPY")])
        sites = pd.concat([sites, sites[:1].assign(site_id="COPY")])
    else:
        sites.loc[0, "area"] *= 1e6
    moved = (floods(evidence(records, sites))["quantile"] / plain["quantile"]).dropna()
    assert moved.drop(FIRST, level="site_id").between(0.97, 1.03).all()


def test_a_suspects_record_reaches_no_other_site():
    def others(records):
        given = evidence(records)
        given.sites["suspect"] = given.sites["site_id"] == FIRST
        given.tables["suspects"] = pd.DataFrame({"site_id": [FIRST], "year": np.nan, "kind": "duplicate"})
        return floods(given)["quantile"]

    changed = others(RECORDS.assign(value=RECORDS["value"] ** np.where(RECORDS["site_id"] == FIRST, 2, 1)))
    ratio = changed / others(RECORDS)
    assert ratio.drop(FIRST, level="site_id").to_numpy() == pytest.approx(1, abs=1e-9)
    assert ratio[100, FIRST] > 2


def test_a_doubted_value_counts_for_its_own_site_alone():
    slipped = RECORDS.assign(value=RECORDS["value"] * np.where(RECORDS.index == 0, 1000, 1))
    ratio = floods(evidence(slipped))["quantile"] / floods(evidence(RECORDS[1:]))["quantile"]
    assert ratio.drop(FIRST, level="site_id").to_numpy() == pytest.approx(1, abs=1e-6)
    assert ratio[100, FIRST] > 2


def test_other_units_reach_neither_gauged_nor_ungauged_sites():
    slipped = RECORDS.assign(value=RECORDS["value"] * np.where(RECORDS["site_id"] == FIRST, 1000, 1))
    place = SITES[:1].assign(site_id="U")
    clean, found = (floods(evidence(one, ungauged=place)).loc[100, "quantile"] for one in (RECORDS, slipped))
    assert (found / clean)[SITES["site_id"]].to_numpy() == pytest.approx([1000, *[1] * 39], rel=1e-6)
    assert found["U"] == pytest.approx(clean["U"], rel=0.1)


def test_peaks_that_are_limits_count_as_limits(plain):
    records = RECORDS.assign(value=RECORDS["value"].astype(object))
    own = RECORDS.loc[RECORDS["site_id"] == FIRST, "value"]
    limit = own.quantile(0.7)
    records.loc[own.index[own < limit], "value"] = f"<{limit}"
    given, whole = evidence(records), plain.loc[2, FIRST]
    as_limits = floods(given).loc[2, FIRST]
    as_exact = floods(evidence(RECORDS.assign(value=own.clip(limit).combine_first(RECORDS["value"]))))
    assert as_limits["lower"] < whole["quantile"] < as_limits["upper"]
    assert as_exact.loc[(2, FIRST), "lower"] > whole["upper"]
    assert estimate(given).tables["sites"]["censored_peaks"][0] == (own < limit).sum()

    records.loc[own.index, "value"] = [f"<{value}" for value in own]
    assert FIRST in estimate(evidence(records)).notes[-1]


def test_a_large_historical_flood_raises_the_rare_floods_and_hardly_the_common_ones():
    for name in ("history_lower_bound", "history_upper_bound"):
        given = case(name)
        ratio = (floods(given)["quantile"] / floods(case(name, "control"))["quantile"]).xs("S00", level=1)
        assert 0.98 < ratio[2] < 1.02 < ratio[100] < 1.2
    chances = estimate(given).tables["sites"]["record_chance"]
    assert chances[0] < 0.01 < 0.05 < chances[1:].min()


def test_for_no_family_does_a_historical_record_flood_lower_the_100_year_flood():
    records = RECORDS[RECORDS["site_id"] <= "SIM003"].groupby("site_id").tail(12)
    largest = records.groupby("site_id")["value"].max()
    history = pd.DataFrame(
        {"site_id": largest.index, "year": 1700, "value": largest.to_numpy() * [1.01, 2, 50]}
    )
    with_history, without = evidence(records, None, historical=history), evidence(records, None)
    for family in ("auto", *FAMILIES):
        for one in (with_history, without):
            one.config.__dict__["distribution"] = family
        ratio = fitted(with_history).curves.quantiles([100]) / fitted(without).curves.quantiles([100])
        assert ratio.min() > 0.95, family
        assert ratio[2] > 1, family


def test_an_ungauged_site_among_gauges_that_run_dry():
    assert floods(case("ungauged_dry_years")).loc[(100, "U0"), "quantile"] == pytest.approx(546, rel=0.07)


def test_ungauged_floods_are_smooth_and_the_same_in_any_block():
    given = evidence(ungauged=SITES[:1].assign(site_id="U"))
    model, gauges = UngaugedModel(given), given.features_of(given.sites, given.config.ungauged)
    line = Features(np.linspace(gauges.values[0], gauges.values[-1], 2000), gauges.names)
    found = model.predict(line)
    assert np.abs(np.diff(np.log(found.floods), axis=1)).max() < 0.005
    assert model.predict(line.rows(np.arange(7, 10))).floods == pytest.approx(found.floods[:, 7:10])
    growth = found.floods[0, [0, -1], 1] / found.index[0, [0, -1]]
    true = [from_lmoments("gev", [1, *ratios]).ppf(0.99) for ratios in ((0.15, 0.1), (0.24, 0.2))]
    assert (growth / true > 0.95).all()
    assert (growth / true < 1.35).all()


def test_an_ungauged_site_that_lacks_a_feature_gets_a_reason():
    found = estimate(evidence(ungauged=SITES[:2].assign(site_id=["U1", "U2"], area=[np.nan, 300])))
    assert found.missing == [("U1", "recommended", "no index flood: the site lacks log(area)")]
    assert set(found.rows["site_id"]) - set(SITES["site_id"]) == {"U2"}


@pytest.mark.networks
def test_the_grand_river_is_not_told_that_its_record_cannot_happen(shared):
    given = evidence(shared / "networks/michigan/pk*.txt", None, return_periods=[100, 1000])
    found, peaks = floods(given).xs("04113000", level=1), given.series.query("site_id == '04113000'")["value"]
    assert (peaks > found.loc[100, "quantile"]).sum() <= 3
    assert peaks.max() < found.loc[1000, "quantile"] < 1.5 * peaks.max()
