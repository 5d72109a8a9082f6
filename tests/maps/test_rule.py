"""The maps in a results folder, through reruns."""

import json
import subprocess
import sys

import pytest
import yaml

from maps.rainfall import CRS, cells, network


@pytest.mark.networks
def test_only_a_changed_grid_makes_the_maps_again_and_none_removes_them(tmp_path):
    for name, table in zip(("records", "sites", "grid"), (*network(), cells()), strict=True):
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    study = {
        "records": {"path": "records.csv"},
        "sites": {"path": "sites.csv", "crs": CRS},
        "regions": {"features": ["height", "lon", "lat"], "count": 1},
        "tests": {"nsim": 100},
        "bounds": {"nsim": 100},
    }
    results, grid = tmp_path / "results", {"path": "grid.csv"}

    def regfreq(*arguments, **settings):
        (tmp_path / "config.yaml").write_text(yaml.safe_dump(study | settings))
        command = [sys.executable, "-m", "regfreq", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def run(**settings):
        regfreq("run", "config.yaml", "--cores", "1", **settings)
        return {path.name: path.stat().st_mtime_ns for path in results.iterdir()}

    assert "Grid: 12 by 9 cells" in regfreq("check", "config.yaml", grid=grid)
    first = run(grid=grid)
    assert (results / "geotiff/quantile.tif").exists()
    assert "108 cells have values" in (results / "logs/grid.log").read_text()
    inputs = json.loads((results / "provenance.json").read_text())["inputs"]
    assert str((tmp_path / "grid.csv").resolve()) in [one["path"] for one in inputs]

    assert run(grid=grid, title="Another")["grid.nc"] == first["grid.nc"]
    cells()[::13].to_csv(tmp_path / "grid.csv", index=False)
    changed = run(grid=grid, title="Another")
    assert changed["grid.nc"] != first["grid.nc"]
    assert changed["design_floods.csv"] == first["design_floods.csv"]
    assert not list(results.glob("geotiff/*.tif"))
    assert not {"grid.nc", "geotiff"} & set(run(title="Another"))
