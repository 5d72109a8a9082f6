"""What must not change a table, and what freezing keeps."""

import dataclasses
import subprocess

import pandas as pd
import pytest

from pipeline.runs import CHECKOUT, tables
from regfreq.pipeline import STAGE
from regfreq.stages import choose, growth, layout, provenance, tests
from regfreq.stages import tables as tables_stage
from studies import example_config, run_study

RECORDS = pd.read_csv(CHECKOUT / "data/records.csv", dtype=str)
SITES = pd.read_csv(CHECKOUT / "data/sites.csv", dtype=str)


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return tables(run_study(tmp_path_factory.mktemp("plain"), example_config()).folder)


def test_the_order_of_rows_and_the_number_of_batches(expected, tmp_path):
    RECORDS.sample(frac=1, random_state=1).to_csv(tmp_path / "records.csv", index=False)
    SITES.sample(frac=1, random_state=2).to_csv(tmp_path / "sites.csv", index=False)
    study = run_study(tmp_path, example_config(records={"path": "records.csv"}, sites={"path": "sites.csv"}))
    assert tables(study.folder) == expected

    jobs = [dataclasses.replace(study.job, code="no cache", batch=batch, batches=4) for batch in (3, 1, 2, 0)]
    for stage, shares in [(tests, jobs), (choose, jobs[:1]), (growth, jobs), (tables_stage, jobs[:1])]:
        for job in shares:
            stage.run(job)
    assert tables(study.folder) == expected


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
    prefix = STAGE.removesuffix("-m regfreq.stages")
    show = "import os; print(*(os.environ[f'{name}_NUM_THREADS'] for name in ('OMP', 'OPENBLAS', 'MKL')))"
    command = f'OMP_NUM_THREADS=8 OPENBLAS_NUM_THREADS=8 {prefix} -c "{show}"'
    assert subprocess.check_output(command, shell=True, text=True).split() == ["1"] * 3


def test_freezing_keeps_the_last_completed_regions_and_places_new_gauges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    new = sorted(set(RECORDS["site_id"]))[::3]
    RECORDS[~RECORDS["site_id"].isin(new)].to_csv(tmp_path / "fewer.csv", index=False)
    first = run_study(tmp_path, example_config(records={"path": "fewer.csv"}))
    before = first["sites"].query("status == 'used'").set_index("site_id")["region"]
    provenance.run(first.job)
    unfinished = run_study(tmp_path, example_config())
    assert (before.nunique(), len(unfinished["regions"])) == (2, 3)

    now = run_study(tmp_path, example_config(regions={"freeze": True}))["sites"].set_index("site_id")[
        "region"
    ]
    assert now[before.index].equals(before)
    assert set(now[new]) <= set(before)
    assert (first.folder / layout.COMPLETED / "tables/sites.csv").exists()
