"""Reasons not to write into a results folder."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatch
from pathlib import Path

from regfreq.errors import InputError
from regfreq.pipeline.study import Study
from regfreq.stages import layout, run_state


def refuse_newer_format(results: Path, studies: Sequence[Study]) -> None:
    for folder in {results, *(study.path() for study in studies)}:
        for record in (run_state.last_provenance(folder), run_state.read(folder / layout.PROVENANCE)):
            found = record.get("format_version")
            if isinstance(found, int) and found > layout.FORMAT_VERSION:
                raise InputError(
                    f"{folder.absolute()} holds results of format {found}, and this regfreq knows formats "
                    f"up to {layout.FORMAT_VERSION}. Upgrade regfreq, or use another results folder."
                )


def refuse_overwriting(results: Path, studies: Sequence[Study], configuration: Path) -> None:
    if results.exists() and not results.is_dir():
        raise InputError(f"{results} is a file. Name a folder for the results.")
    folders = {results, *(study.path() for study in studies)}
    written = {(folder / name).resolve() for folder in folders for name in layout.TOP_LEVEL}
    for path in dict.fromkeys([configuration, *(path for study in studies for path in study.input_files)]):
        real = path.resolve()
        if written.intersection([real, *real.parents]):
            raise InputError(
                f"{path} is an input, and lies where the run writes its results. "
                "Move it, name the inputs more narrowly, or use another results folder."
            )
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
    names = [*layout.TOP_LEVEL, *layout.TABLES, *layout.WORK]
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
