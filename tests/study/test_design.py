"""design_floods.csv: which estimate a site gets, and what it is asked to look at."""

import numpy as np
import pandas as pd
import pytest

import regfreq
from regfreq.simulation.network import simulate_network
from studies import QUICK

NETWORK = simulate_network(24, 2, trends=0, discordant=0, years=(40, 60), seed=3)
UNGAUGED = NETWORK.sites.head(2).assign(site_id=["near", "huge"], area=[NETWORK.sites["area"][0], 1e6])
NUMBERS = ["quantile", "lower", "upper"]


def run(records=NETWORK.records, **settings):
    given = QUICK | {"return_periods": [10, 100], "regions": {"count": 2}} | settings
    return regfreq.Study(records.drop(columns="date", errors="ignore"), NETWORK.sites, **given).run()


def attention(results):
    floods = results.design_floods.query("attention != ''")
    return dict(zip(floods["site_id"], floods["attention"], strict=True))


def test_every_site_gets_the_recommended_flood_beside_the_index_flood():
    results = run(ungauged=UNGAUGED)
    floods, estimates = results.design_floods, results.estimates
    assert floods["site_id"].unique().tolist() == [*NETWORK.sites["site_id"], "huge", "near"]
    assert floods[NUMBERS].equals(estimates.query("method == 'recommended'")[NUMBERS].reset_index(drop=True))
    textbook = estimates.query("method in ['index_flood_gev', 'ungauged']")["quantile"]
    assert floods["index_flood_gev"].tolist() == textbook.tolist()
    assert list(attention(results)) == ["huge"]
    assert "outside the gauged range in log(area)" in attention(results)["huge"]


def test_an_engineer_chooses_for_the_study_and_for_a_site():
    design = {"method": "index_flood_gev", "sites": {"SIM002": "at_site", "near": "at_site"}}
    results = run(ungauged=UNGAUGED, design=design, distribution={"R02": "glo"})
    floods = results.design_floods.query("return_period == 100").set_index("site_id")
    assert floods.loc[["SIM001", "SIM002", "huge", "near"], ["method", "chosen_for"]].to_numpy().tolist() == [
        ["index_flood_gev", "study"],
        ["at_site", "site"],
        ["ungauged", "study"],
        ["recommended", "site"],
    ]
    own = regfreq.fit(NETWORK.records.query("site_id == 'SIM002'")["value"], "gev")
    assert floods.at["SIM002", "quantile"] == pytest.approx(own.ppf(0.99), rel=1e-4)
    assert "(At-site GEV) does not exist here" in floods.at["near", "attention"]
    assert results.tables["regions"].set_index("region").at["R02", "selected"] == "glo"
    chosen = results.estimates.query("method == 'recommended'").groupby("site_id")["distribution"].first()
    assert chosen["SIM024"] == "glo" != chosen["SIM001"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"design": {"method": "best"}}, "design.method: 'best' is no method"),
        ({"design": {"method": "outlook"}}, "'outlook' is not computed"),
        ({"design": {"sites": {"x": "at_site"}}}, "design.sites: there is no site 'x'"),
        ({"distribution": {"R09": "glo"}}, "there is no region 'R09'"),
        ({"return_periods": list(range(2, 100_002))}, "return_periods: .* at most 1000 items.{0,200}$"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(settings, message):
    with pytest.raises(regfreq.InputError, match=message):
        run(**settings)


def test_a_lone_trend_is_the_sites_and_a_shared_one_the_regions():
    records = NETWORK.records.copy()
    rising = (records["site_id"] == "SIM003") | (records["site_id"] > "SIM012")
    records["value"] *= np.where(rising, np.exp(0.04 * (records["year"] - 2024)), 1)
    results = run(records)
    assert [site for site, words in attention(results).items() if "has a trend" in words] == ["SIM003"]
    assert "risen" in attention(results)["SIM003"]
    assert results.tables["regions"]["attention"].str.contains("Values have risen").tolist() == [False, True]


def test_a_site_that_lost_most_of_its_peaks_is_named():
    lost = (NETWORK.records["site_id"] == "SIM005") & (NETWORK.records["year"] < 2010)
    peaks = pd.DataFrame({
        "site_no": NETWORK.records["site_id"],
        "peak_dt": NETWORK.records["year"].astype(str) + "-05-01",
        "peak_va": NETWORK.records["value"],
        "peak_cd": np.where(lost, "6", ""),
    })  # fmt: skip
    assert f"{lost.sum()} of its " in attention(run(peaks))["SIM005"]
