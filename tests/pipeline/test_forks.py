"""Jobs that are forked from a server behave as those that start by themselves."""

import json
import os
import select
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from pipeline.runs import PATIENCE
from regfreq.pipeline.forks.client import ADDRESS_VARIABLE
from regfreq.pipeline.forks.server import serving
from regfreq.pipeline.short_lived import deferring
from regfreq.storage import layout, run_state, turns

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
TASK = {"folder": ".", "settings": {}, "files": "", "code": "", "batch": 0, "batches": 1}
JOB = [sys.executable, "-m", "regfreq.pipeline.jobs", "jobs.comparison:run"]
JOB += [json.dumps(TASK | {"extra": {"studies": ["a"]}})]


@contextmanager
def waiting_job(variables):
    """The client, the process that works, and the pipe from which that reads its first table."""
    with (
        subprocess.Popen(JOB, env=os.environ | variables) as client,
        Path("a/quantiles.csv").open("w") as pipe,
    ):
        (signed,) = Path(layout.JOBS).iterdir()
        yield client, run_state.read(signed)["pid"], pipe
        signed.unlink()


def has_lost_its_reader(pipe):
    poll = select.poll()
    poll.register(pipe, select.POLLERR)
    return bool(poll.poll(1000 * PATIENCE))


def test_a_fork_has_its_clients_place_and_output_and_dies_with_client_or_run(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ | {"OMP_NUM_THREADS": "8"})
    with serving(True) as (variables, end):
        monkeypatch.chdir(tmp_path)
        failed = subprocess.run(JOB, env=os.environ | variables, capture_output=True, text=True)
        assert failed.returncode == 1 and failed.stdout == failed.stderr
        assert failed.stderr.startswith("error: ") and "quantiles.csv" in failed.stderr

        turns.admit_jobs("current")
        Path("a").mkdir()
        os.mkfifo("a/quantiles.csv")
        with waiting_job(variables) as (client, fork, pipe):
            assert fork != client.pid
            assert b"OMP_NUM_THREADS=1" in Path(f"/proc/{fork}/environ").read_bytes().split(b"\0")
            client.kill()
            assert has_lost_its_reader(pipe)
        with waiting_job(variables) as (client, fork, pipe):
            os.kill(fork, signal.SIGKILL)
            assert client.wait(PATIENCE) == 137
        with waiting_job(variables) as (client, fork, pipe):
            end()
            assert client.wait(PATIENCE) == 137 and has_lost_its_reader(pipe)

    assert ADDRESS_VARIABLE in variables
    with waiting_job(variables) as (client, worker, pipe):
        assert worker == client.pid  # with the server gone, it starts by itself
        client.kill()


def test_a_deferred_module_is_loaded_at_its_first_use(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("value = 7\n")
    monkeypatch.syspath_prepend(tmp_path)
    with deferring("slow_to_load"):
        import slow_to_load
    assert "slow_to_load" not in sys.modules
    assert slow_to_load.value == sys.modules.pop("slow_to_load").value == 7
