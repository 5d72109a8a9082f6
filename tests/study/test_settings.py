"""Each setting does what it says, from the configuration to the tables."""

from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import regfreq
from regfreq import InputError
from studies import example_config, run_study

DATA = Path(__file__).parents[2] / "data"
TREND, DISCORDANT = "SIM050", "SIM046"
TRUE_REGIONS = ["R01"] * 20 + ["R02"] * 20 + ["R03"] * 20


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("default"), example_config())


@pytest.fixture
def study(tmp_path):
    return lambda **changes: run_study(tmp_path, example_config(**changes))


@pytest.fixture
def facts():
    return pd.read_csv(DATA / "sites.csv")


def site(results, name):
    return results["sites"].set_index("site_id").loc[name]


def values(name):
    return pd.read_csv(DATA / "records.csv").query("site_id == @name")["value"].to_numpy()


def test_trends_discordant_and_listed_sites_can_be_excluded(study, default):
    results = study(screening={"trend": "exclude", "exclude": ["SIM001"]}, tests={"discordant": "exclude"})
    for name, cause in {TREND: "trend", DISCORDANT: "discordant", "SIM001": "screening.exclude"}.items():
        assert cause in site(results, name)["reason"]
        assert name not in results["estimates"]["site_id"].tolist()
    assert results["regions"]["n_sites"].tolist() == [19, 20, 18]
    assert results["regions"]["h1"][2] < 2 < default["regions"]["h1"][2]


def test_detrending_brings_the_index_flood_to_the_true_one_of_the_last_year(study, default):
    truth = pd.read_csv(DATA / "truth.csv").set_index("site_id").loc[TREND, "l1"].iloc[0]
    results = study(screening={"trend": "detrend"})
    assert site(default, TREND)["l1"] < 0.65 * truth
    assert site(results, TREND)["l1"] == pytest.approx(truth, rel=0.25)
    assert results["annual_maxima"].query("site_id == @TREND")["value"].tolist() == values(TREND).tolist()


def test_the_median_as_index_flood(study):
    median = (
        study(index_flood="median")["quantiles"].query("site_id == 'SIM021' and return_period == 2").iloc[0]
    )
    assert (median["growth_factor"], median["quantile"]) == pytest.approx((1, np.median(values("SIM021"))))


def test_equal_weights(study):
    results = study(pooling={"weights": "equal"})
    assert results["regions"]["t"].tolist() == pytest.approx(
        results["sites"].groupby("region")["t"].mean().tolist()
    )


def test_a_study_on_lh_moments(study, default):
    results = study(lmoments={"trim": [2, 0]})
    assert site(results, "SIM001")[["l1", "l2", "t3"]].tolist() == pytest.approx(
        regfreq.lmoments(values("SIM001"), 3, (2, 0))
    )
    ratio = (results["quantiles"]["quantile"] / default["quantiles"]["quantile"])[
        results["quantiles"]["return_period"] == 50
    ]
    assert ratio.median() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("family", ["wak", "gum", "kap"])
def test_a_fixed_distribution_stands_beside_the_unchanged_gev(study, default, family):
    results = study(distribution=family)
    chosen = results["estimates"].query(
        "method == 'index_flood_selected' and site_id == 'SIM021' and return_period == 100"
    )
    region = results["regions"].iloc[1]
    expected = (
        regfreq.from_lmoments(family, [1, *region[["t", "t3", "t4", "t5"]]]).ppf(0.99)
        * values("SIM021").mean()
    )
    assert chosen["quantile"].item() == pytest.approx(expected)
    pd.testing.assert_frame_equal(results["quantiles"], default["quantiles"])


def test_a_family_with_no_fit_is_a_recorded_status(study):
    missing = study(distribution="frechet")["missing_estimates"]
    assert missing["site_id"].tolist()[:20] == [f"SIM{number:03}" for number in range(1, 21)]
    assert missing["reason"].str.contains("t3").all()


def test_regions_by_column_with_a_gap(study, facts, tmp_path):
    facts.assign(Basin=["", *["01"] * 19, *["02"] * 40]).to_csv(tmp_path / "sites.csv", index=False)
    results = study(sites={"path": "sites.csv"}, regions={"method": "column", "column": "basin"})
    assert results["sites"]["region"].tolist() == ["01"] * 20 + ["02"] * 40
    assert site(results, "SIM001")["flags"] == "placed_by_similarity"
    assert "heterogeneous" in results["quantiles"]["flags"].iloc[-1]


def test_regions_by_polygons(study, facts, tmp_path):
    boxes = [shapely.box(-31, 39, -26, 41.3), shapely.box(-31, 41.3, -26, 42.2)]
    geopandas.GeoDataFrame({"zone": ["south", "north"]}, geometry=boxes, crs=4326).to_crs(3857).to_file(
        tmp_path / "zones.gpkg"
    )
    sites = study(regions={"method": "polygons", "polygons": "zones.gpkg", "column": "zone"})["sites"]
    assert sites["region"].tolist() == ["south"] * 40 + ["north"] * 20
    assert sites["flags"].str.contains("outside_polygons").tolist() == (facts["lat"] > 42.2).tolist()


def test_projected_positions_give_the_same_regions_and_a_site_may_lack_a_feature(study, facts, tmp_path):
    points = geopandas.points_from_xy(facts["lon"], facts["lat"], crs=4326).to_crs(32626)
    facts = facts.drop(columns=["lon", "lat"]).assign(x=points.x, y=points.y)
    facts.loc[30, "area"] = np.nan
    facts.to_csv(tmp_path / "sites.csv", index=False)
    results = study(
        sites={"path": "sites.csv", "crs": "EPSG:32626"},
        regions={"features": ["log(area)", "log(map)", "x", "y"]},
    )
    assert results["sites"]["region"].tolist() == TRUE_REGIONS
    assert site(results, "SIM031")[["flags", "missing_features"]].tolist() == ["missing_feature", "log(area)"]


def test_seasonality_alone_can_find_the_regions(study):
    results = study(regions={"features": ["log(area)"], "seasonality": 10})
    assert results["sites"]["region"].tolist() == TRUE_REGIONS


def test_regions_of_influence(study):
    results = study(
        regions={"method": "influence", "station_years": 400}, ungauged={"path": DATA / "ungauged.csv"}
    )
    regions = results["regions"].set_index("region")
    assert len(regions) == 63
    assert regions["station_years"].between(400, 470).all()
    assert np.isfinite(regions[["h1", "z_gev"]]).all().all()
    assert (results["quantiles"]["region"] == results["quantiles"]["site_id"]).all()
    assert results["members"].query("region == 'SIMU01'")["site_id"].max() <= "SIM020"
    assert results["estimates"].query("method == 'ungauged'")["site_id"].nunique() == 3


def test_refinement_is_logged(study):
    steps = study(regions={"refine": True})["refinement"]
    assert steps["site_id"][0] == DISCORDANT
    assert steps["h_before"][0] > 2 > steps["h_after"][0]


def test_frozen_regions_take_in_new_gauges(study, tmp_path):
    frozen = pd.DataFrame(
        {"site_id": [f"SIM{number:03}" for number in range(2, 61)], "region": ["A"] * 19 + ["B"] * 40}
    )
    frozen.to_csv(tmp_path / "frozen.csv", index=False)
    assert study(regions={"freeze": "frozen.csv"})["sites"]["region"].tolist() == ["A"] * 20 + ["B"] * 40


def test_historical_floods_move_their_own_index_flood_alone(study, default, tmp_path):
    (tmp_path / "old.csv").write_text(
        "site_id,year,value\nSIM001,1900,700\nSIM001,1930,760\nSIM001,1955,720\n"
    )
    results = study(historical={"path": "old.csv"})
    changed = results["quantiles"]["quantile"] != default["quantiles"]["quantile"]
    assert set(results["quantiles"]["site_id"][changed]) == {"SIM001"}
    history = results["historical"]
    assert history["historical_years"].tolist() == [82] * 3
    assert history["probability"].tolist() == pytest.approx(1 - np.array([3, 1, 2]) / (82 + 42 + 1))
    assert (
        history["index_by_likelihood"][0]
        < history["index_with_history"][0]
        == results["quantiles"]["index_flood"][0]
    )
    assert "historical" in site(results, "SIM001")["flags"]


def test_a_list_of_old_floods_that_cannot_be_complete_is_not_used(study, default, tmp_path):
    (tmp_path / "old.csv").write_text("site_id,year,value\nSIM001,1900,380\n")
    results = study(historical={"path": "old.csv"})
    assert "the list looks incomplete" in results["historical"]["reason"][0]
    assert "not used at SIM001" in " ".join(results["notes"]["note"])
    assert results["quantiles"]["quantile"].equals(default["quantiles"]["quantile"])


def test_a_table_of_lmoments_gives_the_quantiles_of_its_records(study, default, tmp_path):
    default["sites"][["site_id", "n", "l1", "t", "t3", "t4", "t5"]].to_csv(
        tmp_path / "lmoments.csv", index=False
    )
    results = study(records={"path": "lmoments.csv"})
    # The third region has a year of zero flow, of which L-moments alone know nothing.
    found, expected = (
        one["quantiles"].query("region != 'R03'")["quantile"].tolist() for one in (results, default)
    )
    assert found == pytest.approx(expected, rel=1e-7)
    assert results["missing_estimates"].empty
    assert "taken as independent" in " ".join(results["notes"]["note"])


@pytest.mark.xdist_group("validated")
def test_validation_scores_every_way_of_forming_regions(validated):
    scores = validated["validation"].set_index(["method", "regions"])
    for method in ("index_flood_gev", "index_flood_selected", "blended", "predictive"):
        assert set(scores.loc[method].index) == {"single", "cluster", "refined", "influence"}
    assert scores.loc[("blended", "cluster"), "skill"] != scores.loc[("blended", "single"), "skill"]
    assert scores.loc[("blended", "cluster"), "skill"] > scores.loc[("index_flood_gev", "single"), "skill"]
    assert len(validated["validation_ungauged"]) == 60


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"regions": {"features": ["log(aera)"]}}, "no column 'aera'. Did you mean 'area'"),
        (
            {"regions": {"features": ["name"]}},
            "sites.csv, line 2: 'Simulated gauge 1' in column 'name' is not a number",
        ),
        ({"regions": {"feature_weights": {"lon": 2}}}, "'lon' is not a feature"),
        ({"regions": {"pin": {"SIM999": "R01"}}}, "no site 'SIM999'"),
        ({"regions": {"method": "column"}}, "needs 'column'"),
        ({"screening": {"exclude": ["2.10"]}}, "no site '2.10'"),
        ({"screening": {"min_yeers": 5}}, "unknown key 'min_yeers'. Did you mean 'min_years'"),
        ({"confidence": 90}, "confidence: .* less than or equal to 0.99"),
        ({"ungauged": {"path": DATA / "sites.csv"}}, "also the id of a gauge"),
    ],
)
def test_mistakes_name_their_cause(study, changes, message):
    with pytest.raises(InputError, match=message):
        study(**changes)
