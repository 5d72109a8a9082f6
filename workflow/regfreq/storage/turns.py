"""One run at a time in a results folder.

A file system may have no locks, or locks that reach only one node. So a run also claims the folder by a
rename, which is atomic on all, and a claim is taken over only from a process that is known to have ended.
Jobs can outlive a killed run: each signs in and watches the id of the current run, and the next run withdraws
that id and waits until they have gone.
"""

import atexit
import errno
import fcntl
import os
import shutil
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from regfreq.errors import RegfreqError
from regfreq.storage import layout, processes, run_state

_RUN_VARIABLE = "REGFREQ_RUN"
_CRAY_ENOTSUPP = 524
_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL, _CRAY_ENOTSUPP}
_STOPPED = "this job belongs to a run that was stopped or replaced."
_WATCH_SECONDS = 5.0
_ORPHAN_SECONDS = 30.0
_DYING_SECONDS = 0.5  # a run that was killed just now takes a moment to end


@contextmanager
def holding(results: Path) -> Iterator[None]:
    results = results.absolute()
    with _opened(results / layout.RUN_LOCK) as lock:
        own = _locking(lock, results, fcntl.LOCK_EX, _DYING_SECONDS)
        if own is None:
            _refuse(results, os.pread(lock, 200, 0).decode(errors="replace").strip() or "just starting")
        with _claimed(results, own):
            with suppress(OSError):  # only a courtesy to a second run
                os.pwrite(lock, processes.described(own).ljust(200).encode(), 0)
            _end_jobs(results)
            yield


def take_folder() -> None:
    """The working directory, until this process ends."""
    held, pid = ExitStack(), os.getpid()
    held.enter_context(holding(Path()))
    atexit.register(lambda: held.close() if os.getpid() == pid else None)


@contextmanager
def _claimed(results: Path, own: processes.Process) -> Iterator[None]:
    """A folder that holds a file can be neither removed nor replaced, so of two rivals only one gets it."""
    claim, name = results / layout.CLAIM, f"{uuid.uuid4().hex}.json"
    ready = claim.with_name(f".claim-{name}")

    def is_taken() -> bool:
        if _survivor(claim, own):
            return False
        with suppress(OSError):
            claim.rmdir()
        try:
            ready.rename(claim)
        except OSError:
            if not claim.exists():
                raise
        return (claim / name).exists()

    try:
        run_state.write(ready / name, own)
        if not _within(_DYING_SECONDS, is_taken):
            other = _survivor(claim, own) or {}
            doubt = f" If it has ended, which cannot be seen from here, delete {claim}."
            _refuse(results, processes.described(other), doubt * (not processes.is_visible(other, own)))
        yield
    finally:
        shutil.rmtree(ready, ignore_errors=True)
        with suppress(OSError):
            (claim / name).unlink()
            claim.rmdir()


def _refuse(results: Path, holder: str, remedy: str = "") -> NoReturn:
    raise RegfreqError(
        f"another run is writing to {results} ({holder}). "
        f"Wait for it to end, or use another results folder.{remedy}"
    )


def _end_jobs(results: Path) -> None:
    withdraw_jobs(results)
    refusal = f"jobs of an earlier run still write to {results}"
    with _opened(results / layout.JOBS_LOCK) as lock:
        own = _locking(lock, results, fcntl.LOCK_EX, _ORPHAN_SECONDS)
        if own is None:
            raise RegfreqError(f"{refusal}. Stop them, or let them end.")
        _within(_ORPHAN_SECONDS, lambda: not _survivor(results / layout.JOBS, own))
        if job := _survivor(results / layout.JOBS, own):
            raise RegfreqError(
                f"{refusal} ({processes.described(job)}). Stop them, or let them end. "
                f"If they have ended, delete {results / layout.JOBS}."
            )


def _survivor(folder: Path, own: processes.Process) -> processes.Process | None:
    """One of the processes that signed in there and may be alive. Those that have ended are struck off."""
    for file in _signed(folder):
        other = run_state.read(file)
        if other and not processes.has_ended(other, own):
            return other
        file.unlink(missing_ok=True)
    return None


def _signed(folder: Path) -> list[Path]:
    return run_state.patiently(lambda: sorted(folder.glob("[!.]*.json")))


def admit_jobs(run: str) -> None:
    run_state.write(Path(layout.CURRENT_RUN), {"run": run})
    os.environ[_RUN_VARIABLE] = run


def withdraw_jobs(results: Path) -> None:
    (results / layout.CURRENT_RUN).unlink(missing_ok=True)


def require_current_run() -> None:
    if not _run_is_current():
        raise RegfreqError(_STOPPED)


@contextmanager
def working_while_current() -> Iterator[None]:
    """Ends this process once its run is stopped or replaced. A job of a user's own workflow has no run."""
    if _RUN_VARIABLE not in os.environ:
        yield
        return
    signed = Path(layout.JOBS, f"{uuid.uuid4().hex}.json")
    with _opened(Path(layout.JOBS_LOCK)) as lock:
        own = _locking(lock, Path(), fcntl.LOCK_SH, _ORPHAN_SECONDS) or processes.this_process(None)
        try:
            run_state.write(signed, own)  # first, so that a new run either sees this job or is seen by it
            require_current_run()
            threading.Thread(target=_watch, args=[signed], daemon=True).start()
            yield
        finally:
            with suppress(OSError):
                signed.unlink()


def _watch(signed: Path) -> None:
    while True:
        time.sleep(_WATCH_SECONDS)
        with suppress(OSError):  # a file that cannot be read just now says nothing of the run
            if not _run_is_current():
                break
    for last_act in (lambda: print(f"error: {_STOPPED}", flush=True), signed.unlink):
        with suppress(OSError):
            last_act()
    os._exit(1)


def _run_is_current() -> bool:
    run = run_state.read(Path(layout.CURRENT_RUN)).get("run")
    return run is not None and os.environ.get(_RUN_VARIABLE, run) == run


@contextmanager
def _opened(path: Path) -> Iterator[int]:
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = run_state.patiently(lambda: os.open(path, os.O_RDWR | os.O_CREAT, 0o666))
    try:
        yield descriptor
    finally:
        with suppress(OSError):
            os.close(descriptor)


def _locking(descriptor: int, results: Path, kind: int, patience: float) -> processes.Process | None:
    """This process, with the lock where there are locks. None if another keeps it."""

    def is_locked() -> bool:
        with suppress(BlockingIOError):
            run_state.patiently(lambda: fcntl.flock(descriptor, kind | fcntl.LOCK_NB))
            return True
        return False

    try:
        return processes.this_process(results / layout.RUN_LOCK) if _within(patience, is_locked) else None
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
    return processes.this_process(None)


def _within(seconds: float, holds: Callable[[], bool]) -> bool:
    """It asks ever more seldom, to spare a shared file system."""
    start = time.monotonic()
    while not holds():
        if (waited := time.monotonic() - start) > seconds:
            return False
        time.sleep(min(0.05 + waited / 2, 2))
    return True
