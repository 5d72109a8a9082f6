"""Whole runs and reruns through Snakemake, with regfreq installed from its wheel."""

import hashlib
import os
import resource
import shutil
import signal
import sys
from importlib import metadata

import pandas as pd
import pytest
import yaml

from pipeline.runs import Installed, is_complete, provenance, simulated, tables, wait_until
from regfreq import __version__
from regfreq.config.load import load_studies
from regfreq.storage import layout
from regfreq.storage.files import read_table

pytestmark = pytest.mark.xdist_group("finished")  # so that one worker makes the shared run


def test_the_wheel_runs_a_new_study_outside_the_checkout(installed, finished):
    assert (
        str(installed.folder / "regfreq/_workflow/Snakefile")
        in (finished.results / layout.SNAKEMAKE_LOG).read_text()
    )
    assert is_complete(finished.results)
    assert read_table(finished.results / layout.QUANTILES)["site_id"].nunique() == 60
    assert (installed.folder / "regfreq/_workflow/workflow/profiles/slurm/config.yaml").is_file()


def test_a_run_writes_only_under_the_names_that_are_guarded(finished):
    written = {path.name for path in finished.results.iterdir()}
    optional = {layout.INCOMPLETE, layout.COMPARISON, "ddf.csv", layout.GRID, layout.GEOTIFFS}
    assert written == set(layout.TOP_LEVEL) - optional


def test_inputs_are_not_written_to(installed, finished):
    for original in (installed.folder / "regfreq/_workflow/data").glob("*.*"):
        assert (finished.study / "data" / original.name).read_bytes() == original.read_bytes()


def test_a_run_shows_progress_and_ends_with_a_summary(finished):
    steps = finished.output.stderr.splitlines()
    assert steps[0] == f"[1/{len(steps)}] ingest"
    assert steps[-1] == f"[{len(steps)}/{len(steps)}] provenance"
    lines = finished.output.stdout.splitlines()
    assert lines[0] == "60 of 60 simulated sites used, in 3 regions, and 3 ungauged sites."
    assert {"  1 site discordant", "  1 site with a trend"} <= set(lines)
    assert lines[-1] == "Report: results/report.html"


def test_provenance_holds_what_an_audit_needs(finished):
    record = provenance(finished.results)
    inputs = [finished.study / "data" / name for name in ("records.csv", "sites.csv", "ungauged.csv")]
    assert (record["format_version"], record["seed"]) == (1, 1)
    assert {file["path"]: file["sha256"] for file in record["inputs"]} == {
        str(path): hashlib.sha256(path.read_bytes()).hexdigest() for path in inputs
    }
    assert record["configuration"] == load_studies(finished.config)[""].model_dump(mode="json")
    assert record["versions"]["regfreq"] == __version__
    assert record["versions"]["numpy"] == metadata.version("numpy")
    assert record["tables"] == {
        name: hashlib.sha256(content).hexdigest() for name, content in tables(finished.results).items()
    }


def test_nothing_runs_after_a_touch_or_with_other_cores(installed, finished, tmp_path):
    results = finished.copy(tmp_path)
    stamps = {path: path.stat().st_mtime_ns for path in results.glob("*.*") if path.is_file()}
    for path in [finished.config, *(finished.study / "data").iterdir()]:
        path.touch()
    roundabout = finished.study / "data/../config.yaml"
    assert installed.run("run", roundabout, "--out", results, "--cores", 1).stdout.startswith("Nothing to do")
    assert {path: path.stat().st_mtime_ns for path in stamps} == stamps
    assert installed.planned(roundabout, results) == set()


def test_new_return_periods_do_not_redo_the_tests(installed, finished):
    planned = installed.planned(finished.variant("periods", return_periods=[10, 75]), finished.results)
    assert {"growth", "at_site", "recommend", "blend", "tables", "changes", "report", "provenance"} <= planned
    assert not planned & {"ingest", "screen", "lmoments", "regions", "tests", "choose"}
    assert is_complete(finished.results)


def test_a_new_version_reruns_the_study(installed, finished, tmp_path):
    newer = Installed(shutil.copytree(installed.folder, tmp_path / "site"))
    with (newer.folder / "regfreq/lmoments.py").open("a") as source:
        source.write("# newer\n")
    assert {"ingest", "tests", "growth", "report"} <= newer.planned(finished.config, finished.results)


def test_new_values_at_one_gauge_through_a_kill(installed, finished, tmp_path):
    """One story, since each run costs many seconds."""
    results, records = finished.copy(tmp_path), finished.study / "data/records.csv"
    original = records.read_bytes()
    command = ["run", finished.config, "--out", results, "--cores", 1]
    command += ["--", "--persistence-backend", "db", "--sdm", "conda"]  # neither may make a difference
    try:
        records.write_bytes(original + b"SIM001,2025-03-01,900\n")
        os.utime(records, (1e9, 1e9))  # older than any result
        with installed.start(*command) as first:
            wait_until((results / layout.INCOMPLETE).exists, first)
            snakemake = int((results / layout.RUN_LOCK).read_text().split()[1])
            os.kill(snakemake, signal.SIGSTOP)  # so that it cannot finish before the second run arrives
            second = installed.attempt(*command)
            os.kill(snakemake, signal.SIGCONT)
            wait_until(lambda: "regions" in first.stderr.readline(), first)
            first.kill()
        assert second.returncode == 1
        assert second.stderr.startswith(f"error: another run is writing to {results} (process {snakemake} ")
        assert (results / layout.INCOMPLETE).exists()
        assert not (results / layout.PROVENANCE).exists()
        assert tables(results / layout.COMPLETED) == tables(finished.results)

        installed.run(*command)
        assert tables(results) == installed.afresh(finished.config, tmp_path / "afresh")
    finally:
        records.write_bytes(original)
    assert is_complete(results)

    before, now = (read_table(folder / layout.QUANTILES) for folder in (finished.results, results))
    own = now.loc[now["site_id"] == "SIM001", "region"].iloc[0]
    assert simulated(results, "tests") | simulated(results, "growth") == {own}
    pd.testing.assert_frame_equal(
        *(table[table["region"] != own] for table in (before, now)), check_exact=True
    )
    before, now = (read_table(folder / "tables/regions.csv") for folder in (finished.results, results))
    pd.testing.assert_frame_equal(
        *(table[table["region"] != own] for table in (before, now)), check_exact=True
    )
    assert "- 1 added, at 1 site, in 2025" in (results / layout.CHANGES).read_text()


def test_a_failed_rerun_gives_its_cause_and_marks_the_folder(installed, finished, tmp_path):
    results, records = finished.copy(tmp_path), tmp_path / "bad.csv"
    records.write_text("site_id,year,value\nA,2000,1\nA,2001,high\nA,2002,3\n")
    done = installed.attempt("run", finished.variant("bad", records={"path": str(records)}), "--out", results)
    cause, state = done.stderr.splitlines()
    assert done.returncode == 1
    assert cause.startswith("error: ") and "line 3" in cause and "high" in cause
    assert state == f"{results} is marked incomplete until a run finishes."
    assert (results / layout.INCOMPLETE).exists()
    assert not (results / layout.PROVENANCE).exists()
    assert "Error in rule ingest" in (results / layout.SNAKEMAKE_LOG).read_text()


def test_a_write_that_fails_leaves_no_part_of_a_file(installed, finished, tmp_path):
    results = finished.copy(tmp_path)
    (results / layout.ESTIMATES).unlink()
    limit = len(tables(finished.results)[layout.ESTIMATES]) - 1
    done = installed.attempt(
        *("run", finished.config, "--out", results),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert done.returncode == 1
    assert "Make room" in done.stderr and "Traceback" not in done.stderr
    assert not (results / layout.ESTIMATES).exists()
    assert not list(results.rglob(".partial-*"))
    assert not is_complete(results)


@pytest.mark.networks
def test_validation_scores_reach_the_report_and_stay_there(installed, finished, tmp_path):
    results = finished.copy(tmp_path)
    done = installed.run("validate", finished.config, "--out", results)
    best = read_table(results / layout.VALIDATION).nlargest(1, "skill").iloc[0]
    assert (
        f"Best on the random years: {best['method']}" in done.stdout
        and f"by {best['skill']:.1f}%" in done.stdout
    )
    assert "Leaving out each of 60 gauges" in done.stdout
    assert f"Figure: {results}/figures/validation.png" in done.stdout
    assert "] report" in done.stderr and "] tests" not in done.stderr
    assert is_complete(results)

    assert installed.run("run", finished.config, "--out", results).stdout.startswith("Nothing to do")


def test_a_batch_plans_each_study_in_its_own_folder_with_plain_snakemake(installed, finished, tmp_path):
    config = tmp_path / "batch.yaml"
    studies = {"short": None, "long": {"screening": {"min_years": 40}}}
    config.write_text(
        yaml.safe_dump({"records": {"path": str(finished.study / "data/records.csv")}, "studies": studies})
    )
    snakemake = [sys.executable, "-m", "snakemake", "-s", installed.folder / "regfreq/_workflow/Snakefile"]
    shown = installed.run("-n", "--configfile", config.name, program=snakemake, cwd=tmp_path).stdout
    for output in ("short/provenance.json", "long/provenance.json", "comparison.csv"):
        assert f"output: {output}\n" in shown
    assert "output: provenance.json" not in shown
