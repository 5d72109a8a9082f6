import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real networks, sample files and reference results."""
    default = Path(__file__).parents[2] / "shared"
    folder = Path(os.environ.get("REGFREQ_TEST_DATA", default)).resolve()
    if not (folder / "networks").is_dir():
        reason = f"no test data in {folder}: set REGFREQ_TEST_DATA"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def validated(tmp_path_factory):
    """The whole example with its scores. Tests of it share the xdist group of this name, so it runs once."""
    from studies import example_config, run_study

    ungauged = {"path": Path(__file__).parents[1] / "data/ungauged.csv"}
    config = example_config(ungauged=ungauged, validation={"enabled": True, "splits": 2})
    return run_study(tmp_path_factory.mktemp("validated"), config)
