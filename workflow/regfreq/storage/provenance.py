"""The record of what a results folder was made from, and reasons not to write into one."""

import platform
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from regfreq import __version__
from regfreq.config.paths import named_paths
from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.storage import layout, run_state

_LIBRARIES = (
    "geopandas jinja2 matplotlib numpy pandas pyarrow pydantic pyogrio pyproj python-calamine scipy shapely "
    "snakemake"
)


@cache
def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in _LIBRARIES.split()}
    return {"regfreq": __version__, "python": platform.python_version(), **libraries}


def complete(
    folder: Path, config: Config, tables: Sequence[str], inputs: Iterable[Path] = (), **digests: Any
) -> None:
    """Writes the record, keeps a copy of the tables for the next run, and declares the folder complete."""
    record = {
        "format_version": layout.FORMAT_VERSION,
        "completed": datetime.now(UTC).isoformat(timespec="seconds"),
        "seed": config.seed,
        "inputs": [
            {"path": str(path.resolve()), "bytes": path.stat().st_size, "sha256": run_state.checksum(path)}
            for path in inputs
        ],
        "configuration": config.model_dump(mode="json"),
        "versions": versions(),
        "platform": f"{platform.system()} {platform.machine()}",
        "fingerprints": digests,
        "tables": {name: run_state.checksum(folder / name) for name in tables},
    }
    run_state.write(folder / layout.PROVENANCE, record, indent=2)
    run_state.keep_completed(folder, [*tables, layout.PROVENANCE])
    (folder / layout.INCOMPLETE).unlink(missing_ok=True)


def refuse_newer_format(folder: Path) -> None:
    for record in (run_state.last_provenance(folder), run_state.read(folder / layout.PROVENANCE)):
        if isinstance(found := record.get("format_version"), int) and found > layout.FORMAT_VERSION:
            raise InputError(
                f"{folder.absolute()} holds results of format {found}, and this regfreq knows formats "
                f"up to {layout.FORMAT_VERSION}. Upgrade regfreq, or use another results folder."
            )


def refuse_overwriting(config: Config, folder: Path, others: Iterable[Path] = ()) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the results.")
    written = {(folder / name).resolve() for name in layout.TOP_LEVEL}
    for path in dict.fromkeys([*others, *named_paths(config)]):
        if written.intersection([path.resolve(), *path.resolve().parents]):
            raise InputError(
                f"{path} is an input, and lies where the run writes its results. "
                "Move it, name the inputs more narrowly, or use another results folder."
            )
