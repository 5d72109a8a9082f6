"""`Study`, `Results` and `open_results`, as used from a notebook."""

import subprocess
import sys
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import regfreq
from regfreq.estimators.evidence import Estimates
from regfreq.estimators.registry import ESTIMATORS, Estimator
from studies import QUICK

ROOT = Path(__file__).parents[2]
SITES = pd.read_csv(ROOT / "data/sites.csv").iloc[::3]
RECORDS = pd.read_csv(ROOT / "data/records.csv").query("site_id in @SITES.site_id")
SETTINGS = QUICK | {"return_periods": [10, 100], "regions": {"count": 2}}


@pytest.fixture(scope="module")
def results():
    return regfreq.Study(RECORDS, SITES, **SETTINGS).run()


def test_frames_give_what_files_give(results, tmp_path):
    for name, frame in {"records": RECORDS, "sites": SITES}.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    from_files = regfreq.Study(tmp_path / "records.csv", str(tmp_path / "sites.csv"), **SETTINGS).run()
    pd.testing.assert_frame_equal(from_files.estimates, results.estimates)

    points = geopandas.points_from_xy(SITES["lon"], SITES["lat"], crs=4326).to_crs(3857)
    sites = geopandas.GeoDataFrame(SITES.drop(columns=["lon", "lat"]), geometry=points).set_index("site_id")
    typed = RECORDS.astype({"date": "datetime64[ns]", "site_id": "category"})
    other = regfreq.Study({"path": typed, "units": "m3/s"}, sites, **SETTINGS).run()
    pd.testing.assert_frame_equal(other.quantiles, results.quantiles)
    assert other.tables["sites"]["lat"].tolist() == pytest.approx(SITES["lat"].tolist())


def test_a_run_writes_nothing_and_needs_neither_snakemake_nor_matplotlib(tmp_path):
    script = f"""
import os, sys, regfreq
written, writing = [], os.O_WRONLY | os.O_RDWR
sys.addaudithook(lambda event, given: event == "open" and given[2] & writing and written.append(given[0]))
print(regfreq.Study({str(ROOT / "data/records.csv")!r}, **{QUICK}).run())
assert set(written) <= {{os.devnull}} and not {{"snakemake", "matplotlib"}} & set(sys.modules), written
"""
    printed = subprocess.check_output([sys.executable, "-B", "-c", script], cwd=tmp_path, text=True)
    assert "60 of 60 sites used" in printed and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: regfreq.Study(RECORDS, return_period=[10]), "Did you mean 'return_periods'"),
        (lambda: regfreq.Study(RECORDS, regions={"count": 0}), "regions.count"),
        (lambda: regfreq.Study(RECORDS.drop(columns="value")).run(), "records .data frame.*value"),
        (lambda: regfreq.Study(RECORDS, SITES, regions={"features": ["slope"]}).run(), "column 'slope'"),
        (lambda: regfreq.Study.from_config(ROOT / "config/batch.yaml"), "give `study`"),
        (lambda: regfreq.trend_tests(RECORDS), "column 'year'"),
        (lambda: regfreq.trend_tests(RECORDS.assign(year="x")), "column 'year'"),
        (lambda: regfreq.open_results(ROOT / "data"), "no completed study"),
    ],
)
def test_a_mistake_is_named(call, named):
    with pytest.raises(regfreq.InputError, match=named):
        call()


def test_plots_go_on_the_users_axes(results):
    site, region, diagram, gauges = Figure().subplots(2, 2).flat
    assert results.plot_site("SIM001", ax=site) is site
    floods = results.quantiles.query("site_id == 'SIM001'")["quantile"].tolist()
    assert floods in [list(line.get_ydata()) for line in site.lines]
    assert results.plot_region("R01", ax=region).get_title() == "Region R01"
    assert results.plot_diagram(ax=diagram).get_xlabel() == "L-skewness"
    drawn = {y for line in results.plot_map(ax=gauges).lines for y in line.get_ydata()}
    assert set(SITES["lat"]) <= drawn
    with pytest.raises(regfreq.InputError, match="no site 'x'"):
        results.plot_site("x", ax=site)


def test_saved_results_open_as_they_were(results, tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/validation.csv").write_text("of an earlier study")
    results.save(tmp_path)
    assert all((tmp_path / name).exists() for name in ("report.html", "study.xlsx", "figures/map.png"))
    opened = regfreq.open_results(tmp_path)
    assert list(opened.tables) == list(results.tables)
    for name, table in results.tables.items():
        pd.testing.assert_frame_equal(opened.tables[name], table)
    assert "20 of 20 sites used" in opened._repr_html_() and "SIM001" in opened._repr_html_()


def test_an_estimator_is_one_line_of_the_registry(monkeypatch):
    def thrice_the_mean(evidence):
        floods = np.outer(3 * evidence.sites["l1"], np.ones(len(evidence.periods)))
        return Estimates(evidence.rows(evidence.sites["site_id"], "toy", "none", floods))

    monkeypatch.setitem(ESTIMATORS, "toy", Estimator({"toy": "Toy"}, thrice_the_mean))
    found = regfreq.Study(RECORDS, validation={"enabled": True, "splits": 2}, **SETTINGS).run()
    toy = found.estimates.query("method == 'toy' and return_period == 100")
    assert toy["quantile"].tolist() == pytest.approx(3 * RECORDS.groupby("site_id")["value"].mean())
    assert found.tables["validation"].query("method == 'toy'")["skill"].notna().tolist() == [True]
