"""What init, check, run and validate do before and after the pipeline."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml

from regfreq.cli.run import snakemake as run_snakemake
from regfreq.cli.run.progress import Transcript
from regfreq.cli.validate_text import verdict
from regfreq.config.load import load_studies
from regfreq.config.schema import Config
from regfreq.errors import RegfreqError
from regfreq.pipeline.places import EXAMPLE
from regfreq.storage import layout


@pytest.fixture
def study(regfreq):
    def configured(**changes):
        config = Path("study/config.yaml")
        config.write_text(yaml.safe_dump(yaml.safe_load(config.read_text()) | changes))
        return config

    regfreq("init", "study")
    return configured


@pytest.fixture
def started(monkeypatch):
    """The configuration and the options of each run, which is not started."""
    calls = []
    monkeypatch.setattr(
        run_snakemake,
        "run_pipeline",
        lambda pipeline, cores, slurm, options: calls.append((pipeline.path, options)),
    )
    return calls


def test_check_reads_a_new_study_and_writes_nothing(regfreq, study):
    files = set(Path().rglob("*"))
    said = regfreq("check", "study")
    assert "3,075 rows read" in said and "Usable: 60 of 60 sites." in said and "Ungauged: 3 sites." in said
    assert set(Path().rglob("*")) == files


def test_init_adds_the_25_year_flood_and_its_comments_are_settings(study):
    config = Path("study/config.yaml")
    written, example = (load_studies(path)[""] for path in (config, EXAMPLE))
    assert example.return_periods == Config.model_fields["return_periods"].default
    assert written.return_periods == sorted([*example.return_periods, 25])
    config.write_text(re.sub(r"(?m)^# (?=[a-z_17]+: )", "", config.read_text()))
    for section in ("validation", "change", "bulletin_17c", "threshold"):
        assert getattr(load_studies(config)[""], section).enabled and not getattr(written, section).enabled


def test_init_never_overwrites(regfreq):
    Path("study/data").mkdir(parents=True)
    Path("study/data/sites.csv").write_text("mine")
    with pytest.raises(RegfreqError, match=r"sites\.csv exists already"):
        regfreq("init", "study")
    assert [path.read_text() for path in Path("study").rglob("*.*")] == ["mine"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"regions": {"features": ["log(aera)"]}}, "no column 'aera'"),
        ({"regions": {"pin": {"nowhere": "R01"}}}, "regions.pin: there is no site 'nowhere'"),
        ({"regions": {"method": "column", "column": "basin"}}, "no column 'basin'"),
        ({"regions": {"method": "polygons", "polygons": "data/README.md"}}, "not a vector file"),
        ({"regions": {"freeze": "data/sites.csv"}}, "no table of site_id and region"),
        ({"report": {"outline": "data/README.md"}}, "not a vector file"),
        ({"report": {"site_figures": ["nowhere"]}}, "report.site_figures: there is no site 'nowhere'"),
        ({"ungauged": {"path": "data/ungauged.csv", "features": ["slope"]}}, "no column 'slope'"),
        ({"studies": {"a": None, "b": {"screening": {"min_years": 99}}}}, "study 'b': no usable site"),
    ],
)
def test_check_finds_what_a_stage_would(regfreq, study, changes, cause):
    with pytest.raises(RegfreqError, match=cause):
        regfreq("check", study(**changes))


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"sede": 2}, [], "Did you mean 'seed'"),
        ({"sites": {"path": "gone.csv"}}, [], "sites.path: there is no file"),
        ({"report": {"outline": "data/README.md"}}, [], "not a vector file"),
        ({}, ["--", "--directory", "elsewhere"], "Give --out"),
        ({}, ["--out", "study/config.yaml"], "is a file"),
        ({}, ["--slurm", "--out", "it's $5"], "cannot pass Slurm"),
    ],
)
def test_run_refuses_a_mistake_before_it_writes(regfreq, study, changes, options, cause):
    with pytest.raises(RegfreqError, match=cause):
        regfreq("run", study(**changes), *options)
    assert [path.name for path in Path().iterdir()] == ["study"]


def test_the_example_runs_with_a_note_that_is_louder_beside_a_configuration(regfreq, started):
    said = regfreq("run", "--", "quantiles.csv")
    assert "running the example" in said and "WARNING" not in said
    assert started == [(EXAMPLE.resolve(), ["quantiles.csv"])]
    Path("config.yaml").touch()
    assert "WARNING: ./config.yaml is NOT being used" in regfreq("run")


def test_the_example_does_not_replace_another_study_by_default(regfreq, started):
    plan = Path("results", layout.PLAN)
    plan.parent.mkdir(parents=True)
    plan.write_text(json.dumps({"configuration": "/studies/rhine.yaml"}))
    with pytest.raises(RegfreqError, match=r"would replace the results of /studies/rhine\.yaml"):
        regfreq("run")
    assert not started


def test_a_job_killed_without_a_message_is_named(tmp_path):
    transcript = Transcript(tmp_path)
    for line in [
        "Error in rule blend:",
        "    jobid: 3",
        "    log: logs/blend.log (check log file(s) for error details)",
    ]:
        transcript.add(line + "\n")
    assert transcript.failure(1).startswith("the stage 'blend' ended without a message")


def test_a_failure_in_a_batch_names_its_study(tmp_path):
    (tmp_path / "winter/logs").mkdir(parents=True)
    (tmp_path / "winter/logs/screen.log").write_text("so far\nerror: no usable site:\n  3 too short\n")
    transcript = Transcript(tmp_path)
    transcript.add("Error in rule screen:\n")
    transcript.add("    log: winter/logs/screen.log (check log file(s) for error details)\n")
    assert transcript.failure(1) == "study 'winter': no usable site:\n  3 too short"


@pytest.mark.parametrize(
    ("skill", "said"),
    [(5, "by 5.0%, which is more than"), (2, "by 2.0%, which is no more than"), (-1, "No method did better")],
)
def test_validate_says_whether_the_best_is_ahead_by_its_standard_error(skill, said):
    rows = [("at_site_plain", "", 0, 0), ("blended", "cluster", skill, 3), ("predictive", "single", -9, 1)]
    assert said in verdict(pd.DataFrame(rows, columns=["method", "regions", "skill", "skill_se"]))
