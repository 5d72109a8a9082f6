"""The small files that say what state a results folder is in. Only the standard library, to start quickly."""

import errno
import hashlib
import json
import os
import shutil
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from regfreq.errors import InputError
from regfreq.storage import layout

_REPLACED = f"{layout.COMPLETED}.old"
_STALE_PAUSES = (0.1, 0.5, 2, 5, 10)
_Result = TypeVar("_Result")
_INCOMPLETE = """\
A run into this folder is under way, has failed, or was stopped.
The files here may be a mix of old and new results: do not use them while this file exists.
Run the same command again to finish. work/completed holds the tables of the last completed run, if any.
"""


def patiently(action: Callable[[], _Result]) -> _Result:
    """Tries again after a stale handle, which NFS gives when another node has just replaced a file."""
    for pause in _STALE_PAUSES:
        try:
            return action()
        except Exception as error:
            if not _is_stale(error):
                raise
        time.sleep(pause)
    return action()


def _is_stale(error: BaseException | None) -> bool:
    """A reader may have put it in its own words."""
    return error is not None and (getattr(error, "errno", 0) == errno.ESTALE or _is_stale(error.__context__))


def read(path: Path) -> dict[str, Any]:
    """Empty if the file is missing or damaged. A failing file system must not pass for either."""
    try:
        content = json.loads(patiently(path.read_bytes))
    except (OSError, ValueError) as error:
        if getattr(error, "errno", 0) in (errno.ESTALE, errno.EIO):
            raise
        return {}
    return content if isinstance(content, dict) else {}


def write(path: Path, content: dict[str, Any], indent: int | None = None) -> None:
    patiently(lambda: _replace(path, json.dumps(content, indent=indent)))


def _replace(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{path.name}")
    with partial.open("w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


def checksum(path: Path) -> str:
    def digested() -> str:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    try:
        return patiently(digested)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the file and its permissions.") from None


def require_unchanged_inputs() -> None:
    """Or the results would be filed under the checksums of other data."""
    for name, expected in read(Path(layout.PLAN)).get("inputs", {}).items():
        if checksum(Path(name)) != expected:
            raise InputError(f"{name} changed during the run. Run it again.")


def mark_incomplete(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    (folder / layout.INCOMPLETE).write_text(_INCOMPLETE, encoding="utf-8")
    (folder / layout.PROVENANCE).unlink(missing_ok=True)


def last_provenance(folder: Path) -> dict[str, Any]:
    """Of the last completed run, even while a later one is unfinished."""
    copies = (read(folder / copy / layout.PROVENANCE) for copy in (layout.COMPLETED, _REPLACED))
    return next(filter(None, copies), {})


def keep_completed(folder: Path, names: Iterable[str]) -> None:
    """Replaces the copy of the last completed run, which is whole at every moment."""
    completed, replaced = folder / layout.COMPLETED, folder / _REPLACED
    partial = completed.with_name(f".partial-{completed.name}")
    recover_completed(folder)
    shutil.rmtree(partial, ignore_errors=True)
    for name in names:
        (partial / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("rb") as source, (partial / name).open("wb") as copy:
            shutil.copyfileobj(source, copy)
            copy.flush()
            os.fsync(copy.fileno())
    if completed.exists():
        completed.rename(replaced)
    partial.rename(completed)
    recover_completed(folder)


def recover_completed(folder: Path) -> None:
    """Finishes or undoes a replacement, in case a kill fell between its two renames."""
    completed, replaced = folder / layout.COMPLETED, folder / _REPLACED
    if replaced.exists() and not completed.exists():
        replaced.rename(completed)
    shutil.rmtree(replaced, ignore_errors=True)
