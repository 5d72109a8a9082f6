"""What keeps a results folder true, tried without running the study."""

import json
import os
from base64 import urlsafe_b64encode
from pathlib import Path
from types import SimpleNamespace

import pytest
from snakemake.settings.enums import RerunTrigger
from snakemake.settings.types import WorkflowSettings

from regfreq.errors import InputError
from regfreq.pipeline import fingerprints, folder
from regfreq.pipeline.forks.client import ADDRESS_VARIABLE
from regfreq.pipeline.wiring import Pipeline
from regfreq.storage import layout, run_state, turns


def write(name, content="x"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(content)


@pytest.fixture
def config(tmp_path, monkeypatch):
    """Beside its results folder, which is the working directory."""
    write(tmp_path / "records.csv", "site_id,year,value\n")
    write(tmp_path / "config.yaml", "records: {path: records.csv}\n")
    (tmp_path / "results").mkdir()
    monkeypatch.chdir(tmp_path / "results")
    monkeypatch.setattr(os, "environ", dict(os.environ))
    return tmp_path / "config.yaml"


@pytest.fixture
def opened(config, monkeypatch):
    """As the Snakefile does. A process takes a folder's lock only once, so here that is taken as given."""
    monkeypatch.setattr(turns, "take_folder", lambda: None)
    return lambda main=True: folder.opened(
        SimpleNamespace(
            config_settings=SimpleNamespace(configfiles=[config], config={}),
            workflow_settings=WorkflowSettings(),
            output_settings=SimpleNamespace(dryrun=False),
            is_main_process=main,
        )
    )


def begin(pipeline, *outputs, triggers=frozenset(RerunTrigger)):
    """As Snakemake does with one job that has these outputs."""
    job = SimpleNamespace(output=outputs, log=[], wildcards={"study": ""})
    workflow = SimpleNamespace(touch=False, rerun_triggers=triggers)
    folder.begin(pipeline, SimpleNamespace(workflow=workflow, jobs=[job], needrun_jobs=lambda: [job]))
    for name in outputs:
        write(name)
    write(".snakemake/metadata/record", '{"rule": "any"}')


def test_results_that_no_longer_apply_go_and_the_users_files_stay(opened):
    begin(opened(), layout.PROVENANCE, layout.QUANTILES, layout.VALIDATION)
    write("tables/my notes.txt")
    write("tables/.partial-1-sites.csv")
    begin(opened(), layout.QUANTILES)
    assert Path(layout.VALIDATION).exists()  # a partial run cannot tell
    begin(opened(), layout.PROVENANCE, layout.QUANTILES)
    assert [path.name for path in Path("tables").iterdir()] == ["my notes.txt"]


def test_a_run_by_time_stamps_alone_is_refused(opened):
    with pytest.raises(SystemExit, match="old results would pass for new ones"):
        begin(opened(), layout.PROVENANCE, triggers={RerunTrigger.MTIME})


def test_a_killed_jobs_outputs_and_locks_are_dropped(opened):
    begin(opened(), layout.ACCOUNT, layout.SERIES)
    marker = Path(".snakemake/incomplete", urlsafe_b64encode(layout.SERIES.encode()).decode())
    write(marker)
    write(".snakemake/locks/0.output.lock")
    opened()
    assert Path(layout.ACCOUNT).exists()
    assert not any(path.exists() for path in [Path(layout.SERIES), marker, Path(".snakemake/locks")])


@pytest.mark.parametrize(
    "damaged", [".snakemake/regfreq.json", ".snakemake/metadata/record", layout.QUANTILES]
)
def test_lost_records_or_an_edited_table_start_the_study_over(opened, damaged):
    begin(opened(), layout.ACCOUNT, layout.QUANTILES)
    write(
        layout.PROVENANCE,
        json.dumps({"tables": {layout.QUANTILES: run_state.checksum(Path(layout.QUANTILES))}}),
    )
    opened()
    assert Path(layout.ACCOUNT).exists()
    write(damaged, "")
    opened()
    assert not Path(layout.ACCOUNT).exists()


@pytest.mark.parametrize(
    "upset",
    [
        lambda config: write(layout.INCOMPLETE),
        lambda config: write(layout.QUANTILES, "edited"),
        lambda config: Path(layout.REPORT).unlink(),
        lambda config: Path(layout.SERIES).unlink(),
        lambda config: write(config, config.read_text() + "title: Other\n"),
        lambda config: write(config.with_name("records.csv"), "other"),
    ],
)
def test_a_folder_is_current_only_while_whole_and_of_this_very_study(opened, config, upset):
    begin(opened(), *opened().everything())
    tables = {layout.QUANTILES: run_state.checksum(Path(layout.QUANTILES))}
    write(layout.PROVENANCE, json.dumps({"tables": tables}))
    Path(layout.INCOMPLETE).unlink()
    assert folder.is_current(Pipeline(config))
    upset(config)
    fingerprints.checksum.cache_clear()
    assert not folder.is_current(Pipeline(config))


def test_an_input_that_changes_during_a_run_stops_it(opened, config):
    begin(opened(), layout.ACCOUNT)
    run_state.require_unchanged_inputs()
    write(config.with_name("records.csv"), "other")
    with pytest.raises(InputError, match=r"records\.csv changed during the run"):
        run_state.require_unchanged_inputs()


def test_a_cluster_job_refuses_a_changed_configuration_or_a_later_run(opened, config):
    begin(opened(), layout.ACCOUNT)
    os.environ[ADDRESS_VARIABLE] = "of the login node"
    assert opened(main=False).fingerprint == opened().fingerprint
    assert ADDRESS_VARIABLE not in os.environ
    write(config, config.read_text() + "seed: 2\n")
    with pytest.raises(SystemExit, match="changed during the run"):
        opened(main=False)
    run_state.write(Path(layout.CURRENT_RUN), {"run": "later"})
    with pytest.raises(SystemExit, match="stopped or replaced"):
        opened(main=False)


@pytest.mark.parametrize("renames", [0, 1])
def test_the_last_completed_run_survives_a_kill_while_it_is_replaced(config, monkeypatch, renames):
    write(layout.PROVENANCE, '{"seed": 1}')
    run_state.keep_completed(Path(), [layout.PROVENANCE])
    write(layout.PROVENANCE, '{"seed": 2}')
    allowed = [Path.rename] * renames
    with monkeypatch.context() as patch, pytest.raises(IndexError):
        patch.setattr(Path, "rename", lambda *paths: allowed.pop()(*paths))
        run_state.keep_completed(Path(), [layout.PROVENANCE])
    assert run_state.last_provenance(Path()) == {"seed": 1}
    run_state.recover_completed(Path())
    assert run_state.read(Path(layout.COMPLETED, layout.PROVENANCE)) == {"seed": 1}


def test_scores_stay_only_while_all_that_they_depend_on_does(config):
    record = {"fingerprints": {"scores": Pipeline(config).studies[""].scores_fingerprint}}
    write(f"{layout.COMPLETED}/{layout.PROVENANCE}", json.dumps(record))

    def shown(**overrides):
        return Pipeline(config, overrides).studies[""].config.validation.enabled

    assert shown() and shown(title="Other", return_periods=[5])
    assert (
        not shown(seed=2) and not shown(screening={"min_years": 20}) and not shown(validation={"splits": 3})
    )
    write(config.with_name("records.csv"), "other")
    fingerprints.checksum.cache_clear()
    assert not shown()


def test_a_folder_of_a_newer_format_is_refused(config):
    write(layout.PROVENANCE, '{"format_version": 2}')
    with pytest.raises(InputError, match=r"format 2.*Upgrade regfreq"):
        Pipeline(config)


@pytest.mark.parametrize("name", ["quantiles.csv", "tables/sites.csv", "work/records.csv"])
def test_results_never_overwrite_an_input_even_through_a_link(config, name):
    write(name)
    config.with_name("link.csv").symlink_to(Path(name).absolute())
    for path in (f"results/{name}", "link.csv"):
        with pytest.raises(InputError, match="is an input"):
            Pipeline(config, {"sites": {"path": path}})


def test_results_may_lie_beside_the_inputs_unless_a_glob_would_match_them(config):
    assert Pipeline(config, results=config.parent).studies[""].input_files == [
        config.with_name("records.csv")
    ]
    assert Pipeline(config, {"records": {"path": "*.csv"}}).studies
    for pattern, results in {"*.csv": config.parent, "**/*.csv": Path()}.items():
        with pytest.raises(InputError, match="would match the results"):
            Pipeline(config, {"records": {"path": pattern}}, results)
