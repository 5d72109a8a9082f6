import numpy as np
import pandas as pd
import pytest

import regfreq
from regfreq.errors import InputError
from regfreq.simulation.network import simulate_network
from studies import QUICK

MADE = simulate_network(16, 2, years=(50, 60), correlation=0.1, regional_trend=12, return_periods=[100])
RECORDS = MADE.records[["site_id", "year", "value"]]
TRUTH = MADE.truth["quantile"].to_numpy()


def run(records=RECORDS, change=None, **settings):
    settings = QUICK | {"return_periods": [2, 100], "regions": {"count": 2}} | settings
    return regfreq.Study(records, MADE.sites, change={"enabled": True} | (change or {}), **settings).run()


def floods(results, year, column="quantile", period=100):
    table = results.tables["changing_floods"]
    return table[(table["year"] == year) & (table["return_period"] == period)][column].to_numpy()


def outlook(results, period=100):
    rows = results.estimates[results.estimates["method"] == "outlook"]
    return rows[rows["return_period"] == period].set_index("site_id")["quantile"]


def covariate(folder, last):
    years = np.arange(1950, last + 1)
    pd.DataFrame({"year": years, "heat": (years - 1950) / 50}).to_csv(folder / "heat.csv", index=False)
    return {"path": folder / "heat.csv", "column": "heat"}


@pytest.fixture(scope="module")
def results():
    return run()


def test_the_planted_trend_is_found_and_carried_forward(results):
    network = results.tables["change_slopes"].iloc[0]
    assert network["percent"] == pytest.approx(12, abs=3 * network["standard_error"])
    assert network["significant"] and network["standard_error"] < 1.5
    assert (floods(results, 2044) / TRUTH).mean() == pytest.approx(1.12**2, rel=0.1)
    assert (floods(results, 2044, "lower") < floods(results, 2044)).all()
    assert (floods(results, 2044) < floods(results, 2044, "upper")).all()
    assert floods(results, 2044, "extrapolated").all() and not floods(results, 2024, "extrapolated").any()
    assert (floods(results, 2024, "risk") > 0.7).all()
    assert (floods(results, 2024) < outlook(results)).all()
    # So clear a trend is hardly damped, and a common flood gains little from doubt.
    halfway = np.sqrt(floods(results, 2024, period=2) * floods(results, 2044, period=2))
    assert (outlook(results, 2) / halfway).mean() == pytest.approx(1, abs=0.04)


def test_a_detrended_record_does_not_count_its_trend_twice(results):
    detrended = run(screening={"trend": "detrend"})
    assert detrended.tables["sites"]["flags"].str.contains("detrended").sum() > 8
    assert (outlook(detrended) / outlook(results)).mean() == pytest.approx(1, abs=0.05)
    assert (floods(detrended, 2044) / floods(results, 2044)).mean() == pytest.approx(1, abs=0.05)


def test_a_covariate_that_ends_with_the_record_serves_the_outlook_but_no_named_year(results, tmp_path):
    found = run(change={"covariate": covariate(tmp_path, 2024)})
    assert outlook(found).to_numpy() == pytest.approx(outlook(results).to_numpy(), rel=1e-4)
    assert floods(found, 2044, "risk") == pytest.approx(floods(results, 2044, "risk"), rel=1e-4)
    assert set(found.tables["change_slopes"]["per"]) == {"unit of heat"}
    with pytest.raises(InputError, match=r"heat\.csv.* no value for 2030, 2050, which change\.years asks"):
        run(change={"covariate": covariate(tmp_path, 2024), "years": [2020, 2030, 2050]})


def test_a_flood_that_is_dry_stays_zero():
    dry = (RECORDS["site_id"] == "SIM001") & (RECORDS["year"] % 3 > 0)
    found = run(RECORDS.assign(value=RECORDS["value"].mask(dry, 0)))
    assert outlook(found, 2)["SIM001"] == 0 < outlook(found)["SIM001"]
    assert np.isfinite(found.tables["changing_floods"].select_dtypes("number")).all(axis=None)


def test_a_table_of_lmoments_has_no_outlook(results):
    found = run(results.tables["sites"][["site_id", "n", "l1", "t", "t3", "t4", "t5"]])
    assert outlook(found).empty and found.tables["changing_floods"].empty


def test_an_ungauged_twin_of_a_gauge_changes_as_it_does_in_the_chosen_family():
    places = MADE.sites[:2].assign(site_id=["twin", "lost"], area=[MADE.sites["area"][0], np.nan])
    found = run(ungauged=places, distribution="glo")
    rows = found.estimates.query("return_period == 100").set_index(["method", "site_id"])
    rise = outlook(found) / rows.loc["recommended", "quantile"]
    assert rise["twin"] == pytest.approx(rise["SIM001"], rel=0.1) and rise["twin"] > 1.2
    assert "lost" not in outlook(found) and set(rows.loc["outlook", "distribution"]) == {"glo"}
    lower, middle, upper = (floods(found, 2044, column)[-1] for column in ("lower", "quantile", "upper"))
    assert lower < middle < upper and lower < floods(found, 2044)[0] < upper
