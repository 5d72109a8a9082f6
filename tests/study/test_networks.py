"""`regfreq run` on the real networks."""

import json
import subprocess
import sys

import numpy as np
import pytest
import yaml

from regfreq.storage.files import read_table
from studies import run_study

NETWORKS = {
    "atlantic": (["log(area)", "log(map)", "lon", "lat"], 45, 2372),
    "great_plains": (["log(area)", "log(precip)", "elev", "lon", "lat"], 1101, 51_928),
    "norway": (["log(area)", "elev", "lake_index", "lon", "lat"], 530, 18_872),
    "michigan": (None, 177, 9116),
}


@pytest.mark.networks
@pytest.mark.parametrize("name", NETWORKS)
def test_a_real_network_runs_whole(name, shared, tmp_path):
    (features, gauges, values), folder = NETWORKS[name], shared / "networks" / name
    config = {"records": {"path": str(folder / "pk*.txt")}}
    if features:
        paths = {key: {"path": str(folder / f"{key}.csv")} for key in ("records", "sites")}
        config = paths | {"regions": {"features": features}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    subprocess.run(
        [sys.executable, "-m", "regfreq", "run", "config.yaml", "--cores", "2"], cwd=tmp_path, check=True
    )

    sites, maxima, regions, estimates = (
        read_table(tmp_path / "results" / f"{table}.csv")
        for table in ("tables/sites", "tables/annual_maxima", "tables/regions", "estimates")
    )
    used = sites[sites["status"] == "used"]
    assert (maxima["site_id"].nunique(), len(maxima)) == (gauges, values)
    assert set(maxima["site_id"]) <= set(sites["site_id"])
    assert (sites.drop(used.index)["reason"] != "").all()
    assert len(used) >= (sites["n"] >= 10).sum() - 2
    assert regions["n_sites"].min() >= 5
    assert np.isfinite(regions[["h1", "h2", "h3", "z_gev"]]).all().all()
    for method in ("index_flood_gev", "blended", "predictive"):
        assert set(estimates.loc[estimates["method"] == method, "site_id"]) == set(used["site_id"])
    assert estimates["quantile"].between(estimates["lower"], estimates["upper"]).all()
    assert (tmp_path / "results/report.html").exists()


@pytest.mark.parametrize("name", ["cascades", "atlantic"])
def test_a_study_as_one_region_matches_lmomrfa(name, shared, tmp_path):
    expected = json.loads((shared / "reference/regions.json").read_text())[name]
    path = shared / "networks" / ("published/cascades.csv" if name == "cascades" else "atlantic/records.csv")
    settings = {"bounds": {"nsim": 6000, "correlation": 0.5}, "return_periods": [2, 10, 50, 100, 1000]}
    results = run_study(tmp_path, {"records": {"path": path}, **settings})
    quantiles = results["quantiles"].query("return_period == 100").set_index("site_id")["quantile"]
    assert quantiles.to_dict() == pytest.approx(expected["gev_site_quantiles_t100"], rel=1e-4)
    assert results["sites"].set_index("site_id")["discordancy"].to_dict() == pytest.approx(
        expected["discordancy"], abs=1e-6
    )
    if name == "cascades":  # the reference takes records to overlap fully, as a table of L-moments does
        curve, bounds = (
            results["growth_curves"].query("distribution == 'gev'"),
            expected["gev_growth_bounds_90"][1],
        )
        assert (curve["upper"] - curve["lower"]).tolist() == pytest.approx(
            np.subtract(bounds["upper"], bounds["lower"]), rel=0.1
        )
        assert results["quantiles"]["flags"].str.contains("gev_rejected").all()
