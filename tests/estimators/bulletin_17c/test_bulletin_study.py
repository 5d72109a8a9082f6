import numpy as np
import pandas as pd
import pytest

import regfreq

IDS = [f"0411300{site}" for site in range(7)]
YEARS = np.arange(1971, 2011)
QUICK = {"tests": {"nsim": 100}, "bounds": {"nsim": 100}, "return_periods": [10, 100]}


def network():
    flows = (10 ** np.random.default_rng(5).normal(3, 0.25, (7, 40))).round()
    flows[1, :3], flows[2, 1:] = 0, 0
    flows[2, :4] = 100, 200, 400, 800
    return pd.DataFrame({"site_id": np.repeat(IDS, 40), "year": np.tile(YEARS, 7), "value": flows.ravel()})


def run(records, skew=None, **settings):
    results = regfreq.Study(
        records, None, bulletin_17c={"enabled": True, **(skew or {})}, **QUICK, **settings
    ).run()
    floods = results.estimates.query("method == 'bulletin_17c'").set_index("site_id")
    return (
        results,
        results.tables["bulletin_17c"].set_index("site_id"),
        floods[["quantile", "lower", "upper"]],
    )


def test_a_study_gives_each_gauge_its_own_fit_with_one_regional_skew():
    records = network()
    _, table, floods = run(records)
    skew, error = table[["regional_skew", "regional_skew_error"]].iloc[0]
    assert abs(skew) < error < 0.5
    assert table.at[IDS[1], "zeros"] == 3
    for site in IDS[:2]:
        alone = regfreq.bulletin_17c(records[records["site_id"] == site], None, skew, error)
        assert floods.loc[site].to_numpy() == pytest.approx(
            alone.quantiles([10, 100]).to_numpy()[:, 1:], rel=1e-5
        )


def test_usgs_codes_and_the_historical_table_enter_the_fit(tmp_path):
    records = network().loc[lambda table: table["site_id"].isin(IDS[3:5])]
    own = records[records["site_id"] == IDS[3]]
    lines = [
        f"USGS,{site},{year}-05-01,{value},{ {1971: 4, 1972: 8}.get(year, '') }"
        for site, year, value in records.itertuples(index=False)
    ]
    lines += [f"USGS,{IDS[4]},1920-05-01,9000,7"]
    (peaks := tmp_path / "peaks.csv").write_text(
        "\n".join(["agency_cd,site_no,peak_dt,peak_va,peak_cd", *lines])
    )
    (old := tmp_path / "old.csv").write_text(f"site_id,year,value,threshold\n{IDS[3]},1900,8000,6000\n")
    _, table, floods = run(peaks, {"regional_skew": -0.1, "skew_error": 0.4}, historical={"path": old})

    given = own.assign(
        lower=own["value"].mask(own["year"] == 1971, 0), upper=own["value"].mask(own["year"] == 1972, np.inf)
    )
    given = pd.concat([given.drop(columns="value"), pd.DataFrame({"year": [1900], "value": [8000]})])
    alone = regfreq.bulletin_17c(
        given, {"start_year": [1900], "end_year": [1970], "lower": [6000]}, -0.1, 0.4
    )
    assert floods.loc[IDS[3]].to_numpy() == pytest.approx(
        alone.quantiles([10, 100]).to_numpy()[:, 1:], rel=1e-5
    )
    assert table["years"].tolist() == [111, 40]
    assert "use_coded_peaks is off" in table.at[IDS[4], "attention"]
    assert run(peaks, historical={"use_coded_peaks": True})[1]["years"].tolist() == [40, 91]


def test_a_gauge_without_a_fit_has_a_reason_and_few_gauges_give_no_regional_skew():
    records = network().loc[lambda table: table["site_id"].isin(IDS[3:])]
    records = records[(records["site_id"] != IDS[3]) | (records["year"] < 1979)]
    results, table, floods = run(records, screening={"min_years": 8})
    assert set(floods.index) == set(IDS[4:])
    assert "fewer than the 10 peaks" in table.at[IDS[3], "reason"]
    assert IDS[3] in set(results.tables["missing_estimates"].query("method == 'bulletin_17c'")["site_id"])
    assert table["skew"].equals(table["station_skew"])
    assert results.tables["notes"]["note"].str.contains("needs 5 fitted gauges, not 3").any()


def test_lmoments_alone_give_a_reason():
    moments = pd.DataFrame(
        {"site_id": IDS, "n": 40, "l1": 9, "t": np.linspace(0.2, 0.3, 7), "t3": 0.2, "t4": 0.15}
    )
    _, table, floods = run(moments)
    assert floods.empty
    assert table["reason"].str.contains("only their L-moments").all()


@pytest.mark.parametrize(
    ("skew", "message"),
    [
        ({"regional_skew": 0.1}, "go together"),
        ({"skew_error": 0.3}, "go together"),
        ({"regional_skew": "map"}, "give auto, none"),
    ],
)
def test_mistaken_settings_are_named(skew, message):
    with pytest.raises(regfreq.InputError, match=message):
        run(network(), skew)


@pytest.mark.networks
def test_every_michigan_gauge_has_floods_or_a_reason(shared):
    results, table, floods = run(shared / "networks/michigan/pk*.txt", historical={"use_coded_peaks": True})
    assert len(table) == (results.tables["sites"]["status"] == "used").sum() > 150
    assert set(floods.index) == set(table.index[table["reason"].fillna("") == ""])
    assert floods.eval("0 < lower < quantile < upper < 100 * quantile").all()
