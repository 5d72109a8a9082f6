from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

from regfreq.cli import app
from studies import example_config, run_study

DATA = Path(__file__).parents[2] / "data"
COLUMNS = {
    "quantiles": "site_id region return_period index_flood growth_factor quantile lower upper flags",
    "estimates": "site_id return_period method distribution quantile lower upper",
    "annual_maxima": "site_id year value",
    "set_aside": "file line site_id reason",
    "trends": "site_id mk_z mk_p sen_slope pettitt_p pettitt_year lag1 flagged",
    "sites": "site_id status reason region n l1 l2 t t3 t4 t5 discordancy discordant",
    "regions": "region n_sites station_years t t3 t4 h1 h2 h3 z_glo z_gev z_gno z_pe3 z_gpa selected",
    "growth_curves": "region distribution return_period growth_factor lower upper",
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_study(
        tmp_path_factory.mktemp("example"), example_config(ungauged={"path": DATA / "ungauged.csv"})
    )


@pytest.fixture(scope="module")
def truth():
    return pd.read_csv(DATA / "truth.csv", keep_default_na=False)


@pytest.mark.parametrize("name", COLUMNS)
def test_tables_start_with_their_public_columns(results, name):
    expected = COLUMNS[name].split()
    assert [column for column in results[name] if column in expected] == expected


def test_the_example_recovers_its_regions_trend_and_discordant_site(results, truth):
    sites, trends, truth = results["sites"], results["trends"], truth.drop_duplicates("site_id")
    assert sites["region"].tolist() == [f"R0{region}" for region in truth["region"]]
    assert (
        trends.loc[trends["flagged"], "site_id"].tolist()
        == truth.query("feature == 'trend'")["site_id"].tolist()
    )
    assert (
        sites.loc[sites["discordant"], "site_id"].tolist()
        == truth.query("feature == 'discordant'")["site_id"].tolist()
    )


def test_quantiles_match_a_computation_with_lmoments3(results):
    import lmoments3
    from lmoments3 import distr

    records = pd.read_csv(DATA / "records.csv").merge(results["sites"][["site_id", "region"]])
    values = records[records["region"] == "R02"].groupby("site_id")["value"]
    l1, l2, t3 = np.array([lmoments3.lmom_ratios(one.to_numpy(), 3) for _, one in values]).T
    fitted = distr.gev.lmom_fit(lmom_ratios=[1, *np.average([l2 / l1, t3], axis=1, weights=values.size())])
    found = results["quantiles"].query("region == 'R02' and return_period == 100")
    assert found["quantile"].to_numpy() == pytest.approx(l1 * stats.genextreme.ppf(0.99, **fitted), rel=1e-5)


def test_every_estimate_is_ordered_and_near_the_truth(results, truth):
    estimates = results["estimates"]
    assert estimates.groupby("method")["site_id"].nunique().to_dict() == dict.fromkeys(
        ["index_flood_gev", "index_flood_selected", "at_site", "blended", "predictive"], 60
    ) | {"ungauged": 3, "recommended": 63}
    assert estimates["quantile"].between(estimates["lower"], estimates["upper"]).all()
    assert (
        (estimates.groupby(["site_id", "method"])[["quantile", "lower", "upper"]].diff().dropna() > 0)
        .all()
        .all()
    )
    both = estimates.merge(
        truth.query("feature == '' and return_period == 100"), on=["site_id", "return_period"]
    )
    assert np.log(both["quantile_x"] / both["quantile_y"]).abs().groupby(both["method"]).median().max() < 0.12


def test_quantiles_carry_the_flags_of_their_site_and_region(results):
    flags = results["quantiles"].drop_duplicates("site_id").set_index("site_id")["flags"]
    assert flags[["SIM001", "SIM041", "SIM046"]].tolist() == ["", "heterogeneous", "discordant;heterogeneous"]


def test_ungauged_sites_follow_the_law_that_made_the_network(results):
    found, facts = results["ungauged"], pd.read_csv(DATA / "ungauged.csv")
    assert found["region"].tolist() == ["R01", "R02", "R03"]
    assert found["outside_range"].tolist() == ["", "", "log(area)"]
    assert (
        (0.9 * facts["area"] ** 0.8 * (facts["map"] / 1000) ** 1.2)
        .between(found["lower"], found["upper"])
        .all()
    )
    assert "factorial standard error" in " ".join(results["notes"]["note"])


def test_regfreq_simulate_writes_the_example_and_overwrites_nothing(tmp_path):
    assert CliRunner().invoke(app, ["simulate", str(tmp_path)]).exit_code == 0
    for name in ("records.csv", "sites.csv", "truth.csv"):
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / name), pd.read_csv(DATA / name))
    assert "exists already" in str(CliRunner().invoke(app, ["simulate", str(tmp_path)]).exception)
