"""What a cluster is asked for. .ci/slurm runs a study on a real one."""

import re
import tomllib

import pandas as pd
import pytest
import yaml
from snakemake.cli import parse_args

from pipeline.runs import CHECKOUT
from regfreq.cli.run import snakemake
from regfreq.config.schema import Config
from regfreq.pipeline import resources
from regfreq.pipeline.places import EXAMPLE, SLURM_PROFILE, SNAKEFILE
from regfreq.pipeline.study_files import StudyFiles
from regfreq.pipeline.wiring import Pipeline
from regfreq.storage import files, layout


@pytest.fixture
def ingested(tmp_path):
    def study(sites, years=50, **settings):
        folder = tmp_path / f"{sites}x{years}"
        files.write(folder / layout.RECORDS, pd.DataFrame({"flag": False}, range(sites * years)))
        files.write(folder / layout.FACTS, pd.DataFrame({"flag": False}, range(sites)))
        given = {"records": {"path": CHECKOUT / "data/records.csv"}, "execution": {"batches": 1}}
        return StudyFiles("", Config.model_validate(given | settings), folder)

    return study


@pytest.mark.parametrize("ask", [resources.megabytes, resources.minutes])
@pytest.mark.parametrize("rule", ["regions", "growth", "tables", "report"])
def test_requests_grow_with_the_network_and_double_at_each_retry(ingested, ask, rule):
    small, large = ingested(100), ingested(40_000)
    assert ask(rule, large, 1) > ask(rule, small, 1)
    assert ask(rule, ingested(40_000, years=0), 1) == ask(rule, large, 1)  # a table of L-moments
    assert [ask(rule, large, attempt) / ask(rule, large, 1) for attempt in (2, 3)] == [2, 4]


def test_time_follows_the_simulations_and_the_share_of_the_regions(ingested):
    plain = resources.minutes("tests", ingested(20_000), 1)
    assert resources.minutes("tests", ingested(20_000, tests={"nsim": 50_000}), 1) > plain
    assert resources.minutes("tests", ingested(20_000, execution={"batches": 10}), 1) < plain


@pytest.fixture
def parsed(tmp_path, monkeypatch):
    """What Snakemake makes of the arguments of `regfreq run`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    monkeypatch.setattr(snakemake, "_require_cluster", lambda pipeline: None)
    return lambda slurm, *options: parse_args(snakemake._arguments(Pipeline(EXAMPLE), 2, slurm, options))[1]


def test_slurm_keeps_the_users_profile_over_its_own(parsed, tmp_path, monkeypatch):
    files.write(tmp_path / "site/config.yaml", "executor: local\njobs: 7\nslurm-qos: short\n")
    files.write(tmp_path / "named/config.yaml", "jobs: 9\n")
    assert parsed(True).jobs == 64
    monkeypatch.setenv("SNAKEMAKE_PROFILE", str(tmp_path / "site"))
    options = parsed(True)
    assert (options.executor, options.jobs, options.retries, options.slurm_qos) == ("slurm", 7, 2, "short")
    options = parsed(True, "--profile", "named")
    assert options.jobs == 9 and options.slurm_qos != "short"
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "none")
    assert parsed(True).jobs == 64


def test_a_study_named_default_is_no_profile(parsed, tmp_path):
    files.write(tmp_path / "default/config.yaml", EXAMPLE.read_text())
    assert parsed(False).retries == 0
    files.write(tmp_path / "profiles/default/config.yaml", "retries: 4\n")
    files.write(tmp_path / "named/config.yaml", "retries: 5\n")
    assert (parsed(False).retries, parsed(False, "--workflow-profile", "named").retries) == (4, 5)


def test_snakemake_takes_the_slurm_profile():
    _, options = parse_args(["--snakefile", str(SNAKEFILE), "--profile", str(SLURM_PROFILE)])
    assert (options.executor, options.retries) == ("slurm", 2)


def test_the_conda_environment_and_the_lock_file_cover_the_dependencies():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    conda = yaml.safe_load((CHECKOUT / "workflow/envs/regfreq.yaml").read_text())["dependencies"]
    as_on_pypi = {package.replace("-base>", ">") for package in [*conda[:-1], *conda[-1]["pip"]]}
    assert as_on_pypi == {*project["dependencies"], "pip", "python" + project["requires-python"]}

    lines = (CHECKOUT / "requirements.lock").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    wanted = [
        *project["dependencies"],
        *(one for extra in project["optional-dependencies"].values() for one in extra),
    ]
    assert set(map(name_of, wanted)) - set(map(name_of, lines)) == {"regfreq"}


def name_of(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")
