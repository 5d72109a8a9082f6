"""The estimator `threshold` in whole studies, and its pictures."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import regfreq
from regfreq.report.figures.threshold import draw_peaks, draw_sensitivity
from regfreq.simulation.daily import DailyRegion

QUICK = {"tests": {"nsim": 200}, "bounds": {"nsim": 200}, "return_periods": [1.05, 2, 100]}
REGION = DailyRegion(6, seed=3)


def run(records, sites=None, threshold=(), **settings):
    threshold = {"enabled": True, **dict(threshold)}
    return regfreq.Study(records, sites, threshold=threshold, **QUICK | settings).run()


def floods(results, method="threshold"):
    rows = results.estimates[results.estimates["method"] == method]
    return rows.set_index(["site_id", "return_period"])[["lower", "quantile", "upper"]]


def of_site(results, name, site="SIM001"):
    return results.tables[name][results.tables[name]["site_id"] == site]


@pytest.fixture(scope="module")
def records():
    return REGION.records((20, 25))


@pytest.fixture(scope="module")
def results(records):
    return run(records)


def test_floods_are_near_the_truth_and_in_order(results):
    found = floods(results)
    truth = REGION.truth([1.05, 2, 100], 2000).set_index(["site_id", "return_period"])["quantile"]
    assert np.log(found["quantile"] / truth).abs().max(skipna=False) < 0.3
    assert (found.diff(axis=1).iloc[:, 1:] >= 0).all(axis=None)
    assert (found.groupby("site_id").diff().dropna() > 0).all(axis=None)


def test_the_tables_give_the_flood_by_hand(results, records):
    site, region = results.tables["threshold_sites"].iloc[0], results.tables["threshold_regions"].iloc[0]
    rate = (0.99 ** -region["clustering"] - 1) / region["clustering"]
    flood = site["threshold"] + site["alpha"] * (1 - (rate / site["fitted_rate"]) ** site["k"]) / site["k"]
    assert floods(results).loc[("SIM001", 100), "quantile"] == pytest.approx(flood)
    peaks = of_site(results, "peaks")
    gauged = records[records["site_id"] == "SIM001"].set_index("date")["value"]
    assert peaks["value"].tolist() == gauged[pd.to_datetime(peaks["date"])].tolist()
    assert len(peaks) == site["peaks"] == pytest.approx(2 * site["years"], abs=1.5)
    assert np.isfinite([site["discordancy"], region["h1"]]).all()
    chosen = of_site(results, "threshold_sensitivity").query("chosen")
    assert chosen[["threshold", "quantile"]].to_numpy().tolist() == [
        pytest.approx([site["threshold"], flood])
    ]


def test_a_flood_under_the_threshold_is_read_from_the_annual_maxima(results):
    gauged = np.quantile(of_site(results, "annual_maxima")["value"], 1 - 1 / 1.05, method="weibull")
    assert floods(results).loc[("SIM001", 1.05), "quantile"] == pytest.approx(gauged)
    assert results.tables["notes"]["note"].str.contains("lie under the threshold.*SIM001").any()


def test_annual_maxima_alone_are_refused(results):
    with pytest.raises(regfreq.InputError, match="need a daily or finer series"):
        run(results.tables["annual_maxima"][["site_id", "year", "value"]])


def test_a_site_without_a_series_or_without_peaks_gets_a_reason(records, tmp_path):
    lake = records[records["site_id"] == "SIM001"].assign(
        site_id="LAKE", value=lambda one: one["value"] + 1e5
    )
    pd.concat([records, lake]).to_csv(tmp_path / "daily.csv", index=False)
    annual = {"site_id": "OLD", "year": range(1950, 1970), "value": np.geomspace(5, 20, 20)}
    pd.DataFrame(annual).to_csv(tmp_path / "annual.csv", index=False)
    results = run(tmp_path / "*.csv")
    reasons = (
        results.tables["missing_estimates"].query("method == 'threshold'").set_index("site_id")["reason"]
    )
    assert sorted(reasons.index) == ["LAKE", "OLD"]
    assert "annual maxima only" in reasons["OLD"] and "threshold.trough" in reasons["LAKE"]


def test_a_river_that_is_dry_in_most_years_has_no_two_year_flood(records):
    dry = (records["site_id"] == "SIM001") & (records["date"].dt.year % 4 > 0)
    found = floods(run(records.assign(value=records["value"].mask(dry, 0))))
    assert found.loc[("SIM001", 2), "quantile"] == 0 < found.loc[("SIM001", 100), "lower"]


def test_each_pooling_group_has_its_own_shape(records):
    sites = pd.DataFrame({"site_id": REGION.site_ids, "lon": np.arange(6.0) ** 1.2, "lat": 50.0})
    tables = run(records, sites, regions={"method": "influence", "station_years": 50, "min_size": 3}).tables
    assert tables["threshold_sites"]["region"].tolist() == REGION.site_ids
    assert tables["threshold_regions"]["sites"].max() < 6 and tables["threshold_sites"]["k"].nunique() > 1


def test_the_pictures_show_the_tables(results):
    left, right = Figure().subplots(1, 2)
    peaks, moves = of_site(results, "peaks"), of_site(results, "threshold_sensitivity")
    hydrograph = of_site(results, "hydrographs")
    assert len(hydrograph) <= 300 and hydrograph["high"].max() == peaks["value"].max()
    _, dots, line = draw_peaks(left, hydrograph, peaks.astype({"date": str}), 12.5, "m3/s")
    assert dots.get_ydata().tolist() == peaks["value"].tolist() and list(line.get_ydata()) == [12.5, 12.5]
    assert dots.get_xdata() == pytest.approx(pd.to_datetime(peaks["date"]).dt.year + 0.5, abs=0.51)
    curve = draw_sensitivity(right, moves, 0.9)[0]
    assert curve.get_xydata().tolist() == sorted(moves[["threshold", "quantile"]].to_numpy().tolist())
    assert draw_peaks(left, hydrograph[:0], peaks[:0], None) == draw_sensitivity(right, moves[:0], 0.9) == []


def test_the_st_john(shared):
    """The example of CSHShydRology: 158 peaks over 1,000 m3/s, and a 100-year flood of 4,282.9."""
    daily = pd.read_csv(shared / "worked/threshold/st_john_daily.csv").query("'1927' < date < '2015'")
    results = run(daily.assign(site_id="01AD002"), threshold={"peaks_per_year": 1.8, "separation_days": 14})
    assert results.tables["threshold_sites"]["threshold"][0] == pytest.approx(1000, abs=10)
    assert floods(results).loc[("01AD002", 100), "quantile"] == pytest.approx(4282.9, rel=0.01)


@pytest.mark.networks
@pytest.mark.parametrize("reading", [{}, {"season": [6, 8]}, {"mean_days": 7, "year_start_month": 11}])
def test_the_danube_agrees_with_its_annual_maxima(shared, reading):
    results = run({"path": shared / "networks/danube/daily.csv", **reading}, return_periods=[2, 10])
    maxima, found = results.tables["annual_maxima"], floods(results)["quantile"].unstack()
    for period in (2, 10):
        exceeded = maxima["value"] > maxima["site_id"].map(found[period])
        # One flood year, shared by all gauges, moves this share by 0.02.
        assert len(found) == 31 and exceeded.mean() == pytest.approx(1 / period, abs=0.03)
