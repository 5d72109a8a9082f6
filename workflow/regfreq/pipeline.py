"""What the Snakefile needs to know about a configuration. It imports nothing heavy, as every start runs it."""

import hashlib
import json
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from regfreq.config.load import load_studies
from regfreq.config.paths import record_files
from regfreq.config.schema import Config
from regfreq.errors import InputError

PACKAGE = Path(__file__).parent
# A wheel carries the Snakefile, the rules and the example inside the package; a checkout has them at its root.
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
EXAMPLE = ROOT / "config/config.yaml"
STAGE = f"{shlex.quote(sys.executable)} -P -m regfreq.stages"

_BYTES_A_BATCH = 600_000
_MOST_BATCHES = 32
_SHAPEFILE_PARTS = (".dbf", ".prj", ".cpg")


@cache
def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(paths: Iterable[Path]) -> str:
    """Changes with the content of any file, and not with its time stamp."""
    return hashlib.sha256(repr([(path.name, checksum(path)) for path in paths]).encode()).hexdigest()[:16]


@cache
def code_fingerprint() -> str:
    """Of the package's source, so that any new version reruns the study."""
    paths = sorted(PACKAGE.rglob("*"))
    return digest(
        path
        for path in paths
        if path.is_file() and not {"__pycache__", "_workflow"} & set(path.parts[len(PACKAGE.parts) :])
    )


@dataclass(frozen=True)
class Study:
    folder: str  # within the results folder: '' or 'name/'
    config: Config

    @cached_property
    def ingested_files(self) -> list[Path]:
        config = self.config
        named = {
            "sites.path": config.sites.path,
            "historical.path": config.historical.path,
            "ungauged.path": config.ungauged.path,
        }
        return record_files(config.records) + existing(named)

    @cached_property
    def region_files(self) -> list[Path]:
        """Polygons, and the frozen regions of another results folder."""
        frozen = self.config.regions.freeze
        if not isinstance(frozen, Path) or frozen.resolve() == Path(self.folder).resolve():
            return existing({"regions.polygons": self.config.regions.polygons})
        table = frozen / "tables/sites.csv" if frozen.is_dir() else frozen
        return existing({"regions.polygons": self.config.regions.polygons, "regions.freeze": table})

    @cached_property
    def input_bytes(self) -> int:
        return sum(path.stat().st_size for path in record_files(self.config.records))

    @property
    def batches(self) -> int:
        """From the size of the input, not from the cores: another core count must not rerun anything."""
        return self.config.execution.batches or min(1 + self.input_bytes // _BYTES_A_BATCH, _MOST_BATCHES)

    @property
    def validation_batches(self) -> int:
        return min(2 * self.batches, self.config.validation.splits)


def existing(named: Mapping[str, Path | None]) -> list[Path]:
    """The files that these settings name, each shapefile with its companions."""
    found = []
    for key, path in named.items():
        if path is None:
            continue
        if not path.exists():
            raise InputError(
                f"{key}: there is no file {path}. Paths in a configuration are relative to its folder."
            )
        parts = [path.with_suffix(suffix) for suffix in _SHAPEFILE_PARTS if path.suffix.lower() == ".shp"]
        found += [file for file in [path, *parts, *sorted(path.glob("*"))] if file.is_file()]
    return found


class Pipeline:
    """The studies of one configuration. Its methods give the functions of wildcards that rules take."""

    def __init__(self, path: Path, overrides: Mapping[str, Any] | None = None) -> None:
        folders = {
            f"{name}/" if name else "": config for name, config in load_studies(path, overrides).items()
        }
        self.studies = {folder: Study(folder, config) for folder, config in folders.items()}

    @property
    def pattern(self) -> str:
        """What the wildcard `study` matches."""
        return "|".join(self.studies) or "(?:)"

    def each(self, names: Callable[[Study], Iterable[str]]) -> list[str]:
        """Files of every study."""
        return [study.folder + name for study in self.studies.values() for name in names(study)]

    def own(self, names: Callable[[Study], Iterable[str]]) -> Callable[[Any], list[str]]:
        """Files of the job's study."""
        return lambda wildcards: [wildcards.study + name for name in names(self.studies[wildcards.study])]

    def batches(
        self, name: str, count: Callable[[Study], int] = lambda study: study.batches
    ) -> Callable[[Any], list[str]]:
        return self.own(lambda study: [name.format(batch=batch) for batch in range(count(study))])

    def task(
        self,
        *keys: str,
        files: Callable[[Study], list[Path]] = lambda study: [],
        batches: Callable[[Study], int] = lambda study: 1,
    ) -> Callable[[Any], str]:
        """A stage's argument: the settings `keys`, and digests of the user's `files` and of the code.

        Snakemake runs a job again when this text changes.
        """

        def argument(wildcards: Any) -> str:
            study = self.studies[wildcards.study]
            return json.dumps({
                "folder": study.folder or ".",
                "settings": study.config.model_dump(mode="json", include=set(keys)),
                "files": digest(files(study)),
                "code": code_fingerprint(),
                "batch": int(wildcards.get("batch", 0)),
                "batches": batches(study),
            })  # fmt: skip

        return argument
