"""Which files a setting names. Only the standard library, because the Snakefile calls this."""

import glob
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError

_FRAMES: ContextVar[Mapping[str, Any]] = ContextVar("frames")


@contextmanager
def frames_as_files(frames: Mapping[str, Any]) -> Iterator[None]:
    """Lets data frames stand in for the files of these names, so that they pass the same checks."""
    token = _FRAMES.set(frames)
    try:
        yield
    finally:
        _FRAMES.reset(token)


def frame_at(path: Path) -> Any:
    return _FRAMES.get({}).get(path.name)


def config_file(given: Path) -> Path:
    return given / "config.yaml" if given.is_dir() else given


def named_paths(settings: Any) -> list[Path]:
    """The inputs that a configuration names. Frozen regions may be earlier results."""
    if isinstance(settings, list):
        return [path for one in settings for path in named_paths(one)]
    inner = (
        [one for key, one in vars(settings).items() if key != "freeze"]
        if hasattr(settings, "model_dump")
        else []
    )
    return [settings] if isinstance(settings, Path) else inner and named_paths(inner)


def record_files(settings: RecordsSettings) -> list[Path]:
    """The files of `records.path`, sorted, each once however often it is named."""
    patterns = settings.path if isinstance(settings.path, list) else [settings.path]
    named = sorted(file for pattern in patterns for file in _matches(pattern, "records.path"))
    return sorted({file.resolve(): file for file in named}.values())


def site_files(pattern: Path, key: str = "sites.path") -> list[Path]:
    """The files of a table of sites, which may be one for each site: a file, a glob, or all in a folder."""
    if pattern.is_dir():
        return sorted(file for file in pattern.iterdir() if file.is_file())
    if not pattern.exists() and frame_at(pattern) is None and not glob.has_magic(str(pattern)):
        raise InputError(
            f"{key}: there is no file {pattern}. Paths in a configuration are relative to its folder."
        )
    return sorted(_matches(pattern, key))


def labelled(files: list[Path]) -> dict[str, Path]:
    """Files by the names that messages give them: their paths below the folder that they share."""
    paths = [Path(os.path.abspath(file)) for file in files]  # noqa: PTH100 (links keep their names)
    folder = os.path.commonpath([path.parent for path in paths])
    return dict(sorted((path.relative_to(folder).as_posix(), path) for path in paths))


def _matches(pattern: Path, key: str) -> list[Path]:
    if pattern.is_file() or frame_at(pattern) is not None:
        return [pattern]
    if pattern.is_dir():
        raise InputError(f"{key}: {pattern} is a folder. Name its files, as in {pattern / '*.csv'}.")
    # The part that exists is no pattern, even if a folder is called "floods [2024]".
    folder = next(parent for parent in (*pattern.parents, Path()) if parent.is_dir())
    names = glob.glob(str(pattern.relative_to(folder)), root_dir=folder, recursive=True)  # noqa: PTH207
    # Excel keeps a lock file, ~$name.xlsx, beside a workbook that is open.
    files = [folder / name for name in names if not Path(name).name.startswith("~$")]
    files = [file for file in files if file.is_file()]
    if not files:
        raise InputError(
            f"{key}: no file matches {pattern}. Check the name; "
            "paths in a configuration are relative to its folder."
        )
    return files
