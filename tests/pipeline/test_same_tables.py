"""What must not change a table, and what freezing keeps."""

import subprocess

import pandas as pd
import pytest

from pipeline.runs import CHECKOUT, tables
from regfreq.config.load import load_studies
from regfreq.pipeline.jobs import job
from regfreq.pipeline.places import JOB
from regfreq.pipeline.study_files import StudyFiles
from regfreq.storage import layout, provenance
from regfreq.study.plan import steps
from studies import example_config, run_study

RECORDS = pd.read_csv(CHECKOUT / "data/records.csv", dtype=str)
SITES = pd.read_csv(CHECKOUT / "data/sites.csv", dtype=str)


@pytest.fixture
def expected(first):
    return tables(first.folder)


def by_jobs(folder, **changes):
    """As the rules would run the configuration in the folder, with the last batch first."""
    study = StudyFiles("", load_studies(folder / "config.yaml", changes)[""], folder / "jobs")
    for step in (step for step in steps() if step.enabled(study.config)):
        batches = study.batches_of(step.writes[0])
        for batch in reversed(range(batches)):
            job.step(
                job.Job(study.path(), study.config, "", batch, batches), step.name, study.expanded(step.reads)
            )
    return study.path()


def test_the_order_of_rows_and_the_number_of_batches(expected, tmp_path):
    RECORDS.sample(frac=1, random_state=1).to_csv(tmp_path / "records.csv", index=False)
    SITES.sample(frac=1, random_state=2).to_csv(tmp_path / "sites.csv", index=False)
    study = run_study(tmp_path, example_config(records={"path": "records.csv"}, sites={"path": "sites.csv"}))
    assert tables(study.folder) == expected

    assert tables(by_jobs(tmp_path, execution={"batches": 4})) == expected


def test_the_order_of_files(expected, tmp_path):
    shuffled = RECORDS.sample(frac=1, random_state=3)
    shuffled[::2].to_csv(tmp_path / "a.csv", index=False)
    shuffled[1::2].to_csv(tmp_path / "b.csv", index=False)
    one, other = (
        tables(run_study(tmp_path / name, example_config(records={"path": files})).folder)
        for name, files in {"one": ["../a.csv", "../b.csv"], "other": ["../b.csv", "../a.csv"]}.items()
    )
    assert one == other
    naming_the_files = {"tables/account.csv", "tables/notes.csv"}
    assert {name for name in one if one[name] != expected[name]} == naming_the_files


def test_jobs_get_one_blas_thread_whatever_the_environment_says():
    prefix = JOB.removesuffix("-m regfreq.pipeline.jobs")
    show = "import os; print(*(os.environ[f'{name}_NUM_THREADS'] for name in ('OMP', 'OPENBLAS', 'MKL')))"
    command = f'OMP_NUM_THREADS=8 OPENBLAS_NUM_THREADS=8 {prefix} -c "{show}"'
    assert subprocess.check_output(command, shell=True, text=True).split() == ["1"] * 3


def test_freezing_keeps_the_last_completed_regions_and_places_new_gauges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    new = sorted(set(RECORDS["site_id"]))[::3]
    RECORDS[~RECORDS["site_id"].isin(new)].to_csv(tmp_path / "fewer.csv", index=False)
    first = run_study(tmp_path, example_config(records={"path": "fewer.csv"}))
    before = first["sites"].query("status == 'used'").set_index("site_id")["region"]
    provenance.complete(by_jobs(tmp_path), first.config, layout.TABLES)
    unfinished = by_jobs(tmp_path, records={"path": CHECKOUT / "data/records.csv"})
    assert (before.nunique(), len(pd.read_csv(unfinished / "tables/regions.csv"))) == (2, 3)

    frozen = by_jobs(tmp_path, records={"path": CHECKOUT / "data/records.csv"}, regions={"freeze": True})
    now = pd.read_csv(frozen / "tables/sites.csv").set_index("site_id")["region"]
    assert now[before.index].equals(before)
    assert set(now[new]) <= set(before)
    assert (frozen / layout.COMPLETED / "tables/sites.csv").exists()
