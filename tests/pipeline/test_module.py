"""The workflow as part of a user's own."""

import os
import shutil
import sys

import pytest

from pipeline.runs import CHECKOUT
from regfreq.pipeline.forks.server import serving
from regfreq.storage.files import read_table

pytestmark = pytest.mark.xdist_group("finished")
SNAKEMAKE = [sys.executable, "-m", "snakemake"]
SNAKEFILE = """
import regfreq

configfile: "study/config.yaml"

rule all:
    input: "lines.txt", "other/results/work/records.parquet"

module configured:
    snakefile: regfreq.snakefile()
    config: config
    prefix: "other"

use rule * from configured as configured_*

module floods:
    snakefile: regfreq.snakefile()
    config: {"records": {"path": "my records.csv"}, "return_periods": [100], "tests": {"nsim": 100}}

use rule * from floods as floods_*

rule count:
    input: "results/quantiles.csv"
    output: "lines.txt"
    shell: "wc -l < {input} > {output}"
"""


def test_the_wheel_runs_as_a_module_of_another_workflow(installed, regfreq, tmp_path, monkeypatch):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    shutil.copy(CHECKOUT / "data/records.csv", tmp_path / "my records.csv")
    regfreq("init", "study")
    options = ["--cores", 2, "--sdm", "conda", "--conda-base-path", "none", "--persistence-backend", "db"]
    monkeypatch.setenv("PYTHONPATH", str(installed.folder))
    with serving(True) as (variables, _):  # only to halve the test's time
        installed.run(*options, program=SNAKEMAKE, cwd=tmp_path, env=os.environ | variables)
    assert not list(tmp_path.glob(".snakemake/conda/*"))
    assert (tmp_path / "other/results/logs/ingest.log").exists()
    assert int((tmp_path / "lines.txt").read_text()) == 61
    assert set(read_table(tmp_path / "results/quantiles.csv")["return_period"]) == {100}
    rest = installed.run(
        "-n", "floods_all", "configured_all", *options, program=SNAKEMAKE, cwd=tmp_path
    ).stdout
    assert "output: results/report.html" in rest and "rule floods_ingest" not in rest
    assert "output: other/results/report.html" in rest and "rule configured_ingest" not in rest


def test_snakemake_finds_no_lint(installed, tmp_path):
    installed.run(
        "--lint", "-s", installed.folder / "regfreq/_workflow/Snakefile", program=SNAKEMAKE, cwd=tmp_path
    )
