"""Reasons not to write into a results folder."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatch
from pathlib import Path

from regfreq.errors import InputError
from regfreq.pipeline.study_files import StudyFiles
from regfreq.storage import layout, provenance
from regfreq.study.plan import steps


def refuse(results: Path, studies: Sequence[StudyFiles], configuration: Path) -> None:
    folders = {results, *(study.path() for study in studies)}
    for folder in sorted(folders):
        provenance.refuse_newer_format(folder)
        for study in studies:
            provenance.refuse_overwriting(study.config, folder, [configuration, *study.input_files])
    for study in studies:
        given = study.config.records.path
        for pattern in given if isinstance(given, list) else [given]:
            if not pattern.is_file() and _matches_a_result(pattern, folders):
                raise InputError(
                    f"records.path: {pattern} would match the results in {results.absolute()} as well. "
                    "Name the inputs more narrowly, or use another results folder."
                )


def _matches_a_result(pattern: Path, folders: Iterable[Path]) -> bool:
    base = next(parent for parent in pattern.parents if parent.is_dir())
    names = [*layout.TOP_LEVEL, *layout.TABLES, *(name for step in steps() for name in step.writes)]
    paths = (folder.resolve() / name for folder in folders for name in names if Path(name).suffix)
    return any(
        _matches(pattern.relative_to(base).parts, path.relative_to(base.resolve()).parts)
        for path in paths
        if path.is_relative_to(base.resolve())
    )


def _matches(pattern: Sequence[str], parts: Sequence[str]) -> bool:
    if not pattern or not parts:
        return not pattern and not parts
    if pattern[0] == "**":
        return any(_matches(pattern[1:], parts[at:]) for at in range(len(parts) + 1))
    return fnmatch(parts[0], pattern[0]) and _matches(pattern[1:], parts[1:])
