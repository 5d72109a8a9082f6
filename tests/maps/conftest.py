import pytest
import xarray as xr

from regfreq.config.paths import frames_as_files
from regfreq.report import saving
from regfreq.storage import layout
from regfreq.study.plan import STEPS, Context, after, mapping


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(saving, "write_all", lambda view, folder: None)


@pytest.fixture
def maps_of():
    """A study's maps, unwritten, from only the steps that they need."""

    def prepare(study):
        with frames_as_files(study._frames):
            work = after([step.name for step in STEPS[:-1]], study.config, {}, Context())
            return mapping().run(study.config, work, Context())[layout.GRID]

    return prepare


@pytest.fixture
def mapped(maps_of, tmp_path):
    def write(study):
        maps_of(study).write(tmp_path / "maps")
        return xr.load_dataset(tmp_path / "maps" / layout.GRID)

    return write
