"""One run at a time, on file systems whose locks fail or reach one node only, and whose handles go stale."""

import errno
import fcntl
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import regfreq
from pipeline.runs import CHECKOUT, PATIENCE
from regfreq.config.load import load_studies
from regfreq.errors import RegfreqError
from regfreq.pipeline.jobs import execution
from regfreq.storage import layout, processes, run_state, turns

FLOCKS = {
    "sound": "",
    "cray": "fcntl.flock = lambda *_: (_ for _ in ()).throw(OSError(524, 'Unknown error'))",
    "macos": "fcntl.flock = lambda *_: (_ for _ in ()).throw(OSError(errno.ENOTSUP, 'Not supported'))",
    "local to a node": "fcntl.flock = lambda *_: None",
}
ELSEWHERE = {"host": "node7", "machine": "other", "kernel": "other", "pids": "other", "reach": "node other"}
WAIT = "print(flush=True); input()"
RUN, JOB = f"turns.take_folder(); {WAIT}", f"with turns.working_while_current(): {WAIT}"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(fcntl, "flock", fcntl.flock)
    monkeypatch.setattr(turns, "_DYING_SECONDS", 0)
    monkeypatch.setattr(run_state, "_STALE_PAUSES", (0, 0, 0))


@pytest.fixture(params=FLOCKS)
def other(request):
    """Starts another process, which has this one's kind of `flock`."""
    exec(FLOCKS[request.param])

    @contextmanager
    def started(code):
        setup = "import errno, fcntl; from regfreq.storage import turns; turns._WATCH_SECONDS = 0.05"
        command = [sys.executable, "-c", "\n".join([setup, FLOCKS[request.param], code])]
        with subprocess.Popen(command, env=os.environ, stdin=-1, stdout=-1, text=True) as process:
            process.said = process.stdout.readline()
            try:
                yield process
            finally:
                process.kill()

    return started


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def take():
    with turns.holding(Path()):
        pass


def sign(folder, **changes):
    Path(layout.RUN_LOCK).parent.mkdir(parents=True, exist_ok=True)
    run_state.write(Path(folder, "a.json"), processes.this_process(Path()) | ELSEWHERE | changes)


def test_a_live_run_keeps_the_folder_and_a_killed_one_does_not(other):
    stored = regfreq.open_results(CHECKOUT / "tests/stored/format_1/results")
    with other(RUN) as first:
        for second in (take, lambda: stored.save(".")):
            with pytest.raises(RegfreqError, match=rf"another run .*\(process {first.pid} on .*folder\.$"):
                second()
        assert names(".") == ["work"]
        first.kill()
        os.waitid(os.P_PID, first.pid, os.WEXITED | os.WNOWAIT)  # dead, and not yet reaped
        take()
    assert names("work/run") == ["jobs.lock", "run.lock"]


def test_a_run_that_ends_gives_up_its_claim(other):
    with other(RUN) as first:
        first.communicate("\n", PATIENCE)
    assert not Path(layout.CLAIM).exists()


def test_of_rivals_for_a_dead_runs_folder_one_gets_it(other):
    sign(layout.CLAIM, **processes.this_process(None) | {"started": "earlier"})
    rivals = """
import os, sys
turns._DYING_SECONDS, (wait, go) = 0.1, os.pipe()
for rival in range(6):
    if not os.fork():
        os.read(wait, 1)
        try:
            turns.take_folder(); os.write(1, b"took\\n"); sys.stdin.read()
        except turns.RegfreqError:
            os.write(1, b"refused\\n")
        os._exit(0)
os.write(go, b"123456")
"""
    with other(rivals) as race:
        said = [race.said, *(race.stdout.readline() for _ in range(5))]
    assert sorted(said) == ["refused\n"] * 5 + ["took\n"]


def test_a_new_run_ends_an_orphaned_job_before_it_goes_on(other):
    turns.admit_jobs("killed")
    with other(JOB) as orphan:
        assert orphan.poll() is None and names(layout.JOBS)
        take()
        assert not names(layout.JOBS)
        assert orphan.wait(PATIENCE) == 1
        assert "stopped or replaced" in orphan.stdout.read()


@pytest.mark.parametrize("place", [layout.CLAIM, layout.JOBS])
def test_a_process_on_another_node_counts_as_alive_and_the_remedy_works(other, place, monkeypatch):
    monkeypatch.setattr(turns, "_ORPHAN_SECONDS", 0)
    sign(place)
    with pytest.raises(RegfreqError, match="on node7") as refusal:
        take()
    shutil.rmtree(str(refusal.value).rpartition(" delete ")[2].removesuffix("."))
    take()


@pytest.mark.parametrize(
    ("mount", "theirs", "is_known"),
    [
        ("lustre rw,flock", "lustre", True),
        ("lustre rw,localflock", "lustre", False),
        ("lustre rw,flock", "node other", False),
        ("nfs4 rw,local_lock=none", "nfs4", True),
        ("nfs rw,nolock,local_lock=all", "nfs", False),
        ("nfs4 rw,local_lock=none", "disk", False),  # the server's own locks do not meet its clients'
        ("gpfs rw", "node other", False),
        ("ext4 rw", "disk", True),  # the folder was copied, or its container replaced
    ],
)
def test_a_free_lock_shows_a_death_only_where_both_nodes_see_it(
    tmp_path, monkeypatch, mount, theirs, is_known
):
    mounts, text = f"/dev/a / ext4 rw 0 0\nserver {tmp_path.parent} {mount} 0 0", processes._text
    monkeypatch.setattr(processes, "_text", lambda name: mounts if name.endswith("mounts") else text(name))
    assert processes.has_ended(ELSEWHERE | {"reach": theirs}, processes.this_process(Path())) == is_known
    assert not processes.has_ended(ELSEWHERE | {"reach": theirs}, processes.this_process(None))


def test_a_restart_of_the_machine_ends_its_runs():
    own = processes.this_process(None) | {"machine": "id"}
    assert processes.has_ended(own | {"kernel": "earlier", "pids": "earlier"}, own)
    assert not processes.has_ended(own | {"pids": "a container's"}, own)


@pytest.mark.parametrize(
    ("cluster", "squeue", "has_ended"),
    [
        ("hydro", "echo 42 RUNNING", False),
        ("hydro", "echo 42 COMPLETING", False),
        ("hydro", "echo 42 TIMEOUT", True),
        ("hydro", "echo 421 RUNNING", True),
        ("hydro", "exit 1", False),
        ("another", "true", False),
    ],
)
def test_slurm_is_asked_about_a_run_in_one_of_its_jobs(tmp_path, cluster, squeue, has_ended):
    for name, answer in {"scontrol": f"echo ClusterName = {cluster}", "squeue": squeue}.items():
        Path(name).write_text(f"#!/bin/sh\n{answer}\n")
        Path(name).chmod(0o755)
    os.environ |= {"PATH": str(tmp_path), "SLURMD_NODENAME": "node7"}
    os.environ |= {"SLURM_CLUSTER_NAME": "hydro", "SLURM_JOB_ID": "42"}
    own = processes.this_process(None)
    assert processes.has_ended(own | ELSEWHERE, own) == has_ended


def stale(action, times):
    failures = iter(range(times))

    def failing(*arguments):
        if next(failures, None) is not None:
            raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))
        return action(*arguments)

    return failing


def test_a_watching_job_outlasts_stale_handles_and_looks_seldom(monkeypatch, capsys):
    turns.admit_jobs("current")
    pauses = []

    def sleep(seconds):
        pauses.extend([seconds] * bool(seconds))
        if len(pauses) == 6:
            turns.withdraw_jobs(Path())

    monkeypatch.setattr(Path, "read_bytes", stale(Path.read_bytes, 10))
    monkeypatch.setattr(time, "sleep", sleep)
    monkeypatch.setattr(os, "_exit", sys.exit)
    with pytest.raises(SystemExit):
        turns._watch(Path("signed"))
    assert len(pauses) == 6 and min(pauses) >= 5
    assert "stopped or replaced" in capsys.readouterr().out


@pytest.mark.parametrize(("times", "status", "said"), [(2, 0, "done"), (99, 1, "error: [Errno")])
def test_a_job_is_tried_again_after_a_stale_handle(monkeypatch, capsys, times, status, said):
    monkeypatch.setattr(execution, "_run", stale(lambda *_: print("done"), times))
    assert execution.execute("any", json.dumps({})) == status
    assert said in capsys.readouterr().out


def test_a_stale_handle_is_known_behind_a_readers_message(monkeypatch):
    Path("config.yaml").write_text("records: {path: a.csv}")
    monkeypatch.setattr(Path, "read_bytes", stale(Path.read_bytes, 2))
    assert run_state.patiently(lambda: load_studies(Path("config.yaml")))[""].records.path.name == "a.csv"


def test_a_stale_handle_is_not_taken_for_a_missing_record(monkeypatch):
    run_state.write(Path(layout.PLAN), {"run": "a"})
    monkeypatch.setattr(Path, "read_bytes", stale(Path.read_bytes, 6))
    with pytest.raises(OSError, match="Stale"):
        run_state.read(Path(layout.PLAN))
    assert run_state.read(Path(layout.PLAN)) == {"run": "a"}
