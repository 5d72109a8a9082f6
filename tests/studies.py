"""Small configurations for tests, and the results that `regfreq.Study` gives for them."""

from functools import cached_property
from pathlib import Path

import yaml

import regfreq
from regfreq.pipeline.jobs.job import Job
from regfreq.storage import files, layout

QUICK = {"tests": {"nsim": 500}, "bounds": {"nsim": 300}}


class Ran:
    """`ran["sites"]` is a table. `ran.folder` holds the tables as files, and `ran.job` works on those."""

    def __init__(self, results, beside):
        self.results, self.config, self._folder = results, results.config, beside / "results"

    def __getitem__(self, name):
        return self.results.tables[name]

    @cached_property
    def folder(self):
        for name, table in self.results.tables.items():
            files.write(self._folder / layout.table_file(name), table)
        return self._folder

    @property
    def job(self):
        return Job(self.folder, self.config)


def run_study(folder, config):
    """Paths in `config` are relative to `folder`."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(_plain(QUICK | config)), encoding="utf-8")
    return Ran(regfreq.Study.from_config(folder).run(), folder)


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
