"""No bad site or region stops a study, or becomes a silent NaN."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from regfreq import InputError
from studies import run_study

AWKWARD = {
    "constant": [5] * 10,
    "dry": [0] * 12,
    "one_flood": [0] * 9 + [40],
    "one_above": [1] * 9 + [40],
    "two_values": [3, 7] * 6,
    "negative": [-3, 4, 8, 2, 9, 5, 7, 1, 6, 12],
    "short": [4, 8, 6],
    "ephemeral": [0] * 14 + [3, 9, 4, 20, 6, 11],
    "=SUM(A1)": [31, 40, 22, 58, 27, 35, 44, 29, 71, 38],
}


def write_records(folder, series):
    rows = [
        (site, 1980 + year, value) for site, values in series.items() for year, value in enumerate(values)
    ]
    pd.DataFrame(rows, columns=["site_id", "year", "value"]).to_csv(folder / "records.csv", index=False)
    return {"records": {"path": "records.csv"}}


def ordinary(count):
    return {
        f"0{site}.10": stats.genextreme.rvs(-0.1, 100, 25, 30, random_state=site).round(1)
        for site in range(count)
    }


def assert_accounted_for(results):
    sites, estimates, missing = results["sites"], results["estimates"], results["missing_estimates"]
    used = sites.loc[sites["status"] == "used", "site_id"]
    assert (sites.loc[sites["status"] != "used", "reason"] != "").all()
    assert set(results["quantiles"]["site_id"]) == set(used)
    assert np.isfinite(estimates[["quantile", "lower", "upper"]]).all().all()
    assert (estimates["lower"] >= 0).all()
    assert len(estimates.drop_duplicates(["site_id", "method"])) + len(missing) == 6 * len(used)
    assert (missing["reason"] != "").all()


@pytest.mark.parametrize(
    "lmoments", [{}, {"zero_flows": "plain"}, {"trim": [1, 1]}, {"pwm": "plotting_position"}]
)
def test_awkward_series(tmp_path, lmoments):
    results = run_study(tmp_path, write_records(tmp_path, ordinary(12) | AWKWARD) | {"lmoments": lmoments})
    assert_accounted_for(results)
    reasons = results["sites"].set_index("site_id")["reason"]
    for site, cause in {
        "constant": "no spread",
        "dry": "no spread",
        "negative": "negative",
        "short": "too short",
    }.items():
        assert cause in reasons[site]
        assert site in results["set_aside"]["site_id"].tolist()
    own_fits = set(results["estimates"].query("method == 'at_site'")["site_id"])
    assert not own_fits & {"one_flood", "one_above", "two_values"}
    assert {"=SUM(A1)", "00.10"} <= own_fits
    assert "\n'=SUM(A1)," in (results.folder / "quantiles.csv").read_text()
    assert "there is no site table, so all sites form one region" in results["notes"]["note"].tolist()


def test_a_mostly_dry_site_has_a_two_year_flood_of_zero(tmp_path):
    results = run_study(tmp_path, write_records(tmp_path, ordinary(6) | {"ephemeral": AWKWARD["ephemeral"]}))
    floods = results["estimates"].query("site_id == 'ephemeral'").set_index("return_period")
    assert (floods.loc[2, "quantile"] == 0).all()
    assert floods.loc[2, "flags"].str.contains("zero_quantile").all()
    assert (floods.loc[100, "quantile"] > 10).all()


@pytest.mark.parametrize("count", [1, 2, 4])
def test_a_tiny_network_says_what_was_not_tested(tmp_path, count):
    results = run_study(tmp_path, write_records(tmp_path, ordinary(count)))
    assert_accounted_for(results)
    assert "D is not defined" in results["regions"]["notes"][0]


def test_a_region_with_no_curve_stops_no_other(tmp_path):
    series = ordinary(6) | {f"odd{site}": [1] * 11 + [40 + site] for site in range(5)}
    pd.DataFrame({"site_id": list(series), "basin": ["good"] * 6 + ["odd"] * 5}).to_csv(
        tmp_path / "sites.csv", index=False
    )
    settings = {"sites": {"path": "sites.csv"}, "regions": {"method": "column", "column": "basin"}}
    results = run_study(tmp_path, write_records(tmp_path, series) | settings)
    assert_accounted_for(results)
    assert results["sites"]["status"].tolist() == ["used"] * 6 + ["excluded"] * 5
    assert "no growth curve" in results["sites"]["reason"].iloc[-1]


def test_identical_sites_do_not_break_the_correlation(tmp_path):
    assert_accounted_for(
        run_study(tmp_path, write_records(tmp_path, dict.fromkeys("abcdef", ordinary(1)["00.10"])))
    )


def test_no_usable_site_is_an_error_that_gives_the_reasons(tmp_path):
    with pytest.raises(InputError, match=r"(?s)no usable site.*no spread.*too short"):
        run_study(tmp_path, write_records(tmp_path, {name: AWKWARD[name] for name in ("constant", "short")}))
