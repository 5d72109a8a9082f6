"""The maps in a results folder. It needs none of the libraries that make them."""

import shutil
from contextlib import suppress
from pathlib import Path

from regfreq.errors import InputError
from regfreq.storage import files, layout, run_state

_STEMS = ("quantile", "lower", "upper", "index_value", "outside_range")


def has_maps(folder: Path) -> bool:
    """Whether its last study made any. If not, a grid.nc there is the user's own."""
    return bool(run_state.last_provenance(folder).get("configuration", {}).get("grid", {}).get("path"))


def maps_in(folder: Path) -> list[Path]:
    tiffs = (path for stem in _STEMS for path in sorted((folder / layout.GEOTIFFS).glob(f"{stem}*.tif*")))
    return [path for path in [folder / layout.GRID, *tiffs] if path.is_file()]


def remove_maps(folder: Path) -> None:
    for path in [*maps_in(folder), folder / layout.GEOTIFFS / ".snakemake_timestamp"]:
        path.unlink(missing_ok=True)
    with suppress(OSError):
        (folder / layout.GEOTIFFS).rmdir()


class StoredMaps:
    """Those of a folder, which are too large to be read when it is opened."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._state = folder, _state(folder)

    def require_unchanged(self) -> None:
        if _state(self.folder) != self._state:
            raise InputError(f"the maps in {self.folder} changed after it was opened. Open it again.")

    def write(self, folder: Path) -> None:
        for path in self._state:
            with files.atomic(folder / path.relative_to(self.folder)) as partial:
                shutil.copyfile(path, partial)


def _state(folder: Path) -> dict[Path, tuple[int, int]]:
    return {path: (path.stat().st_size, path.stat().st_mtime_ns) for path in maps_in(folder)}
