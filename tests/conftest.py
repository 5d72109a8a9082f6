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
