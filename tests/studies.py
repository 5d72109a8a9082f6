"""Runs a study's stages in this process, which is ten times quicker than through Snakemake."""

from importlib import import_module
from pathlib import Path

import yaml

from regfreq.config.load import load_studies
from regfreq.stages.files import read_table
from regfreq.stages.job import Job

QUICK = {"tests": {"nsim": 500}, "bounds": {"nsim": 300}}
STAGES = ["ingest", "screen", "lmoments", "regions", "tests", "choose", "growth", "at_site", "blend"]


class Results:
    """`results["sites"]` is a table; `results.job` runs further stages."""

    def __init__(self, job):
        self.job, self.folder = job, job.folder

    def __getitem__(self, name):
        top = self.folder / f"{name}.csv"
        return read_table(top if top.exists() else self.folder / "tables" / f"{name}.csv")


def run_study(folder, config):
    """Paths in `config` are relative to `folder`. The tables go to folder/results."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(_plain(QUICK | config)), encoding="utf-8")
    job = Job(folder / "results", load_studies(folder / "config.yaml")[""])
    optional = ["ungauged"] * bool(job.config.ungauged.path) + [
        "validate",
        "scores",
    ] * job.config.validation.enabled
    for stage in [*STAGES, *optional, "tables"]:
        import_module(f"regfreq.stages.{stage}").run(job)
    return Results(job)


def example_config(**changes):
    """The example study without its ungauged sites. A section in `changes` updates the example's."""
    data = Path(__file__).parents[1] / "data"
    config = QUICK | {
        "simulated": True,
        "records": {"path": data / "records.csv", "units": "m3/s"},
        "sites": {"path": data / "sites.csv"},
        "regions": {"features": ["log(area)", "log(map)", "lon", "lat"]},
    }
    return config | {
        key: config.get(key, {}) | new if isinstance(new, dict) else new for key, new in changes.items()
    }


def _plain(value):
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return str(value) if isinstance(value, Path) else value
