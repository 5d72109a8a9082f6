"""Longer stories of kills, full disks and batches."""

import os
import resource
import shutil
import signal
import sys

import pytest

from pipeline.runs import PATIENCE, is_complete, provenance, tables, wait_until
from regfreq.storage import layout
from regfreq.storage.files import read_table

pytestmark = [pytest.mark.networks, pytest.mark.xdist_group("finished")]


@pytest.fixture
def rerun(installed, finished, tmp_path):
    """A changed configuration, a copy of the finished results, and the tables that it must end with."""
    config = finished.variant("sweep", screening={"min_years": 35}, seed=2)
    return config, finished.copy(tmp_path), installed.afresh(config, tmp_path / "afresh")


def assert_honest(results, finished, expected):
    assert tables(results / layout.COMPLETED) in (tables(finished.results), expected)
    if not (results / layout.INCOMPLETE).exists():
        assert tables(results) == (expected if provenance(results)["seed"] == 2 else tables(finished.results))


def assert_finished(results, finished, expected):
    assert is_complete(results)
    assert tables(results) == tables(results / layout.COMPLETED) == expected
    assert "| seed | 1 | 2 |" in (results / layout.CHANGES).read_text()
    assert not list(results.rglob(".partial-*"))


def test_kills_at_every_stage_end_in_the_same_tables(installed, finished, rerun):
    config, results, expected = rerun
    command = ["run", config, "--out", results, "--cores", 2]
    moments = [
        layout.INCOMPLETE,
        layout.SERIES,
        "logs/regions.log",
        layout.TESTS,
        layout.REGIONS,
        layout.GROWTH,
    ]
    moments += ["tables/members.csv", layout.CHANGES, layout.REPORT, "logs/provenance.log"]
    ways = [
        lambda pid: os.killpg(pid, signal.SIGKILL),
        lambda pid: os.kill(pid, signal.SIGKILL),
        lambda pid: os.kill(int((results / layout.RUN_LOCK).read_text().split()[1]), signal.SIGKILL),
        lambda pid: os.killpg(pid, signal.SIGINT),
        lambda pid: os.kill(pid, signal.SIGTERM),
    ]
    began = config.stat().st_mtime

    def is_new(name):
        try:
            return (results / name.format(batch=0)).stat().st_mtime >= began
        except FileNotFoundError:
            return False

    for turn, moment in enumerate(moments):
        with installed.start(*command, start_new_session=True) as process:
            if is_new(
                moment
            ):  # a job of the last turn got this far: catch the next run once it holds the folder
                wait_until(lambda: str(process.stderr.readline()), process)
            wait_until(lambda name=moment: is_new(name), process)
            ways[turn % len(ways)](process.pid)
            _, said = process.communicate(timeout=PATIENCE)
        assert "Traceback" not in said
        assert_honest(results, finished, expected)
    installed.run(*command)
    assert_finished(results, finished, expected)


def test_plain_snakemake_is_refused_in_turn_and_recovers_from_a_kill(installed, finished, rerun):
    config, results, expected = rerun
    snakemake = [sys.executable, "-m", "snakemake", "-s", installed.folder / "regfreq/_workflow/Snakefile"]
    options = ["--cores", 2, "--configfile", config, "--directory", results]
    with installed.start(*options, program=snakemake, start_new_session=True) as process:
        wait_until(lambda: "rule tests:" in process.stderr.readline(), process)
        os.killpg(process.pid, signal.SIGSTOP)
        second = installed.attempt(*options, program=snakemake)
        os.killpg(process.pid, signal.SIGKILL)
    assert second.returncode == 1 and "error: another run is writing" in second.stderr
    assert list((results / ".snakemake/locks").iterdir())
    installed.run(*options, program=snakemake)
    assert_finished(results, finished, expected)


def test_writes_that_fail_at_every_size_end_in_the_same_tables(installed, finished, rerun):
    config, results, expected = rerun
    for limit in (0, 500, 8_000, 30_000, 100_000):
        done = installed.attempt(
            *("run", config, "--out", results),
            preexec_fn=lambda most=limit: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)),
        )
        assert done.returncode == 1 and "Traceback" not in done.stderr, done.stderr
        assert_honest(results, finished, expected)
    installed.run("run", config, "--out", results)
    assert_finished(results, finished, expected)


def test_a_copy_without_hidden_files_notices_a_new_setting(installed, finished, rerun):
    config, results, expected = rerun
    shutil.rmtree(results / ".snakemake")
    installed.run("run", config, "--out", results)
    assert_finished(results, finished, expected)


def test_a_lost_job_is_redone_though_its_successors_are_there(installed, finished, tmp_path):
    results, config = finished.copy(tmp_path), finished.variant("lost", tests={"nsim": 600})
    installed.run("run", config, "--out", results, "--", "--until", "tests")
    (results / layout.TESTS.format(batch=0)).unlink()
    assert {"tests", "choose", "tables"} <= installed.planned(config, results)


def test_a_batch_replaces_a_single_study_and_compares_its_own(installed, finished, tmp_path):
    results = finished.copy(tmp_path)
    studies = {"base": {"execution": {"batches": 3}}, "long": {"screening": {"min_years": 50}}}
    done = installed.run("run", finished.variant("batch", studies=studies), "--out", results)
    assert "Study base: 60 of 60" in done.stdout and f"Comparison: {results}/comparison.csv" in done.stdout
    assert tables(results / "base") == tables(finished.results)
    assert is_complete(results / "base") and is_complete(results / "long")
    assert {path.name for path in results.iterdir() if path.is_file()} == {layout.COMPARISON}
    compared = read_table(results / layout.COMPARISON)
    for name in studies:
        own = read_table(results / name / layout.QUANTILES)
        assert compared.loc[compared["study"] == name, "quantile"].tolist() == own["quantile"].tolist()

    record = provenance(results / "base")
    installed.run("run", finished.variant("batch", studies={"base": studies["base"]}), "--out", results)
    assert provenance(results / "base") == record
    assert not (results / "long" / layout.QUANTILES).exists()
    assert set(read_table(results / layout.COMPARISON)["study"]) == {"base"}
