"""What users stored with any release opens in this one."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import regfreq
from regfreq.config.schema import Config
from regfreq.storage import layout
from studies import run_study

STORED = Path(__file__).parent / "stored"


@pytest.fixture(params=range(1, layout.FORMAT_VERSION + 1))
def stored(request):
    return STORED / f"format_{request.param}"


def test_every_setting_that_was_recorded_is_still_accepted(stored):
    recorded = json.loads((stored / "results/provenance.json").read_text())["configuration"]
    assert len(recorded) > 15
    assert Config.model_validate(recorded).return_periods == recorded["return_periods"]


def test_a_stored_folder_opens_whole(stored):
    opened, files = regfreq.open_results(stored / "results"), stored.glob("results/**/*.csv")
    for file in (file for file in files if "work" not in file.relative_to(stored).parts):
        assert opened.tables[file.stem].shape == pd.read_csv(file).shape
    assert opened.plot_site("SIM001", Figure().subplots()).lines
    assert "12 of 12 sites used" in repr(opened)


def test_a_new_year_is_run_into_the_stored_folder(stored, tmp_path):
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "records.csv").open("a") as records:
        records.write("SIM001,2004-05-01,61.5\n")
    done = subprocess.run([sys.executable, "-m", "regfreq", "run", "."], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()

    earlier, now = stored / "results", tmp_path / "results"
    changes = (now / layout.CHANGES).read_text(encoding="utf-8")
    assert "1 added, at 1 site, in 2004" in changes
    assert "The method was index_flood_gev and is recommended" in changes
    assert "- 12 of 24 index-flood GEV quantiles in both runs moved" in changes
    settings = changes.partition("## Settings and software")[2].partition("## ")[0]
    changed = re.findall(r"^\| ([a-z]\S*) ", settings, re.MULTILINE)
    assert not [key for key in changed if not key.startswith("version.") and not key.endswith(".path")]
    for table in [*earlier.glob("*.csv"), *earlier.glob("tables/*.csv")]:
        assert set(pd.read_csv(table)) <= set(pd.read_csv(now / table.relative_to(earlier))), table.name
    before, after = (
        pd.read_csv(folder / layout.QUANTILES).query("region == 'R02'") for folder in (earlier, now)
    )
    assert len(before) > 0
    assert after["quantile"].tolist() == pytest.approx(before["quantile"].tolist(), rel=1e-6)


def test_stored_regions_can_be_frozen(stored, tmp_path):
    config = {
        "records": {"path": stored / "records.csv"},
        "sites": {"path": stored / "sites.csv"},
        "regions": {"freeze": stored / "results"},  # left alone, so few sites would form one region
    }
    earlier = pd.read_csv(stored / "results/tables/sites.csv")
    assert earlier["region"].nunique() > 1
    assert run_study(tmp_path, config)["sites"]["region"].tolist() == earlier["region"].tolist()
