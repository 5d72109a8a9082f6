import subprocess
import sys

import pytest
from typer.testing import CliRunner

from pipeline.runs import CHECKOUT, Finished, Installed
from regfreq.cli import app
from regfreq.pipeline import changes
from regfreq.storage import layout, provenance
from studies import example_config, run_study


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, CHECKOUT]
    subprocess.run(build, check=True, capture_output=True)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", folder / "site"]
    subprocess.run([*install, *folder.glob("*.whl")], check=True, capture_output=True)
    return Installed(folder / "site")


@pytest.fixture(scope="session")
def finished(installed, tmp_path_factory):
    """One whole run, which tests copy. Its path holds what a shell or Snakemake might take for syntax."""
    study = tmp_path_factory.mktemp("run") / 'O\'Neil "$HOME" {study} [1] река'
    installed.run("init", study)
    config = study / "config.yaml"
    quick = config.read_text().replace("\ntests:\n", "\ntests:\n  nsim: 500\n")
    config.write_text(quick + "bounds: {nsim: 300}\nvalidation: {splits: 2}\n")
    return Finished(study, study / "results", installed.run("run", ".", "--cores", 2, cwd=study))


@pytest.fixture(scope="session")
def first(tmp_path_factory):
    """The example in memory, with its tables in a folder as after a first run."""
    study = run_study(tmp_path_factory.mktemp("first"), example_config())
    changes.run(study.job)
    provenance.complete(study.folder, study.config, layout.TABLES, code="")
    return study


@pytest.fixture
def regfreq(tmp_path, monkeypatch):
    """A command in this process, in an empty folder. Returns what it printed, and raises what it raised."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (
        CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output
    )
