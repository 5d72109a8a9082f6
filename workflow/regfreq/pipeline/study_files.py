"""One study of a configuration: the files it reads, and how it is cut into jobs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from regfreq.config.paths import record_files, site_files
from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.pipeline.fingerprints import code_fingerprint, digest, digest_of
from regfreq.report import outputs
from regfreq.storage import layout
from regfreq.study.plan import Step, steps

TABLE_SETTINGS = [
    key
    for key in Config.model_fields
    if key not in {"title", "simulated", "report", "execution", "validation", "grid"}
]
_BYTES_A_BATCH = 600_000
_MOST_BATCHES = 32
_SHAPEFILE_PARTS = (".dbf", ".prj", ".cpg")
_NOT_SCORED = {"title", "simulated", "report", "execution", "return_periods", "tests", "grid"}


@dataclass(frozen=True)
class StudyFiles:
    folder: str  # within the results folder: '' or 'name/'
    config: Config
    results: Path = Path()

    def path(self, name: str = "") -> Path:
        return self.results / self.folder / name

    @cached_property
    def ingested_files(self) -> list[Path]:
        config = self.config
        named = {
            "sites.path": config.sites.path,
            "historical.path": config.historical.path,
            "ungauged.path": config.ungauged.path,
            "change.covariate.path": config.change.covariate.path if config.change.covariate else None,
        }
        return record_files(config.records) + existing(named)

    @cached_property
    def frozen_table(self) -> Path | None:
        """The regions to keep, unless they are those of this folder's own last run."""
        frozen = self.config.regions.freeze
        if not isinstance(frozen, Path) or frozen.resolve() == self.path().resolve():
            return None
        return frozen / "tables/sites.csv" if frozen.is_dir() else frozen

    @cached_property
    def region_files(self) -> list[Path]:
        named = {"regions.polygons": self.config.regions.polygons, "regions.freeze": self.frozen_table}
        return existing(named)

    @cached_property
    def report_inputs(self) -> list[Path]:
        return existing({"report.outline": self.config.report.outline})

    @cached_property
    def grid_files(self) -> list[Path]:
        return existing({"grid.path": self.config.grid.path})

    @cached_property
    def input_files(self) -> list[Path]:
        named = [*self.ingested_files, *self.region_files, *self.report_inputs, *self.grid_files]
        return list(dict.fromkeys(named))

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

    @property
    def figure_batches(self) -> int:
        """Pooling groups get no figures. Others get fewer batches than usual, as Matplotlib starts slowly."""
        if self.config.regions.method == "influence" and not self.config.report.site_figures:
            return 1
        return self.config.execution.batches or (2 * self.batches + 2) // 3

    def batches_of(self, name: str) -> int:
        shared = {layout.LOSSES: self.validation_batches, outputs.FIGURE_BATCH: self.figure_batches}
        return shared.get(name, self.batches) if "{batch}" in name else 1

    def expanded(self, names: Iterable[str]) -> list[str]:
        """A file for each batch, and none of a step that is off."""
        off = {name for step in steps() if not step.enabled(self.config) for name in step.writes}
        return [
            name.format(batch=at) for name in names if name not in off for at in range(self.batches_of(name))
        ]

    def files_read_by(self, step: Step) -> list[Path]:
        """They count by their checksums. As inputs they would count by their time stamps."""
        own = {"ingest": self.ingested_files, "regions": self.region_files, "validate": self.region_files}
        return own.get(step.name, [])

    @property
    def files(self) -> list[str]:
        """Every table and intermediate file that the study's jobs write."""
        return [*self.expanded(name for step in steps() for name in step.writes), layout.CHANGES]

    @property
    def report_files(self) -> list[str]:
        scores = outputs.both_formats(outputs.VALIDATION) if self.score_files else []
        folders = [outputs.REGION_FIGURES, outputs.SITE_FIGURES]
        return [
            outputs.REPORT,
            outputs.WORKBOOK,
            outputs.GEOPACKAGE,
            *outputs.STUDY_FIGURES,
            *folders,
            *scores,
            *([layout.GRID, layout.GEOTIFFS] if self.config.grid.path else []),
        ]

    @property
    def score_files(self) -> list[str]:
        return layout.SCORES if self.config.validation.enabled else []

    def validated(self) -> "StudyFiles":
        validation = self.config.validation.model_copy(update={"enabled": True})
        return replace(self, config=self.config.model_copy(update={"validation": validation}))

    @property
    def scores_fingerprint(self) -> str:
        """Of all that validation scores depend on. They stay in the report for as long as it holds."""
        settings = self.validated().config.model_dump(mode="json", exclude=_NOT_SCORED)
        return digest_of([settings, digest(self.ingested_files + self.region_files), code_fingerprint()])


def existing(named: Mapping[str, Path | None]) -> list[Path]:
    """The files that these settings name, each shapefile with its companions."""
    found = []
    for key, path in named.items():
        if path is None:
            continue
        if not path.exists() and key in ("sites.path", "ungauged.path"):
            found += [file for match in site_files(path, key) for file in existing({key: match})]
            continue
        if not path.exists():
            raise InputError(
                f"{key}: there is no file {path}. Paths in a configuration are relative to its folder."
            )
        parts = [path.with_suffix(suffix) for suffix in _SHAPEFILE_PARTS if path.suffix.lower() == ".shp"]
        found += [file for file in [path, *parts, *sorted(path.glob("*"))] if file.is_file()]
    return found
