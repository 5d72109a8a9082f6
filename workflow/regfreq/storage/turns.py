"""One run at a time in a results folder.

The kernel frees a lock when its process dies, so none is ever stale. Jobs can outlive a killed run: each
watches the id of the current run, and the next run withdraws that id and waits until they have gone.
"""

import errno
import fcntl
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from regfreq.errors import RegfreqError
from regfreq.storage import layout, run_state

_RUN_VARIABLE = "REGFREQ_RUN"
_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP}
_POLL_SECONDS = 0.2
_ORPHAN_SECONDS = 30


@contextmanager
def holding(results: Path) -> Iterator[None]:
    lock = _opened(results / layout.RUN_LOCK)
    try:
        take_folder(results, lock)
        yield
    finally:
        os.close(lock)


def take_folder(results: Path = Path(), lock: int = 0) -> bool:
    """Until this process ends, or closes `lock`. False on a file system that has no locks."""
    lock, jobs = lock or _opened(results / layout.RUN_LOCK), _opened(results / layout.JOBS_LOCK)
    try:
        if not _locked(lock, fcntl.LOCK_EX, _POLL_SECONDS):
            holder = os.pread(lock, 200, 0).decode(errors="replace").strip() or "just starting"
            raise RegfreqError(
                f"another run is writing to {results.absolute()} ({holder}). "
                "Wait for it to end, or use another results folder."
            )
        withdraw_jobs(results)
        if not _locked(jobs, fcntl.LOCK_EX, _ORPHAN_SECONDS):
            raise RegfreqError(
                f"jobs of an earlier run still write to {results.absolute()}. Stop them, or let them end."
            )
    except OSError as error:
        if error.errno in _NO_LOCKS:
            return False
        raise
    finally:
        os.close(jobs)
    with suppress(OSError):  # only a courtesy to a second run
        os.pwrite(lock, f"process {os.getpid()} on {socket.gethostname()}".ljust(200).encode(), 0)
    return True


def admit_jobs(run: str) -> None:
    run_state.write(Path(layout.CURRENT_RUN), {"run": run})
    os.environ[_RUN_VARIABLE] = run


def withdraw_jobs(results: Path) -> None:
    (results / layout.CURRENT_RUN).unlink(missing_ok=True)


def require_current_run() -> None:
    if not _run_is_current():
        raise RegfreqError("this job belongs to a run that was stopped or replaced.")


def work_while_current() -> None:
    """Ends this process as soon as its run is stopped or replaced. A stage run by hand has no run."""
    if _RUN_VARIABLE not in os.environ:
        return
    try:
        _locked(_opened(layout.JOBS_LOCK), fcntl.LOCK_SH, _ORPHAN_SECONDS)
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
    require_current_run()
    threading.Thread(target=_watch, daemon=True).start()


def _watch() -> None:
    while _run_is_current():
        time.sleep(_POLL_SECONDS)
    os._exit(1)


def _run_is_current() -> bool:
    run = run_state.read(Path(layout.CURRENT_RUN)).get("run")
    return run is not None and os.environ.get(_RUN_VARIABLE, run) == run


def _opened(name: str | Path) -> int:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    return os.open(name, os.O_RDWR | os.O_CREAT, 0o666)


def _locked(descriptor: int, kind: int, patience: float) -> bool:
    deadline = time.monotonic() + patience
    while True:
        try:
            fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() > deadline:
                return False
            time.sleep(_POLL_SECONDS / 4)
        else:
            return True
