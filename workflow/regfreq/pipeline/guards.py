"""Reasons not to write into a results folder."""

from collections.abc import Sequence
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
