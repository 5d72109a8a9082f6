"""Which files a setting names. Only the standard library, because the Snakefile calls this."""

import glob
from pathlib import Path

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError


def record_files(settings: RecordsSettings) -> list[Path]:
    """The files of `records.path`, sorted, each once however often it is named."""
    patterns = settings.path if isinstance(settings.path, list) else [settings.path]
    named = sorted(file for pattern in patterns for file in _matches(pattern))
    return sorted({file.resolve(): file for file in named}.values())


def _matches(pattern: Path) -> list[Path]:
    if pattern.is_file():
        return [pattern]
    if pattern.is_dir():
        raise InputError(f"records.path: {pattern} is a folder. Name its files, as in {pattern / '*.csv'}.")
    # The part that exists is no pattern, even if a folder is called "floods [2024]".
    folder = next(parent for parent in (*pattern.parents, Path()) if parent.is_dir())
    names = glob.glob(str(pattern.relative_to(folder)), root_dir=folder, recursive=True)  # noqa: PTH207
    # Excel keeps a lock file, ~$name.xlsx, beside a workbook that is open.
    files = [folder / name for name in names if not Path(name).name.startswith("~$")]
    files = [file for file in files if file.is_file()]
    if not files:
        raise InputError(
            f"records.path: no file matches {pattern}. Check the name; "
            "paths in a configuration are relative to its folder."
        )
    return files
