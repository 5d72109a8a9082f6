"""Memory and time to ask of a cluster, from the size of a job's work."""

import math
from dataclasses import dataclass

from regfreq.config.analysis import BoundsSettings, RegionTestSettings
from regfreq.pipeline.study_files import StudyFiles
from regfreq.storage import layout
from regfreq.study.plan import Step

_BASE_MEGABYTES = 700  # Python and its libraries, and the Snakemake processes around a cluster job
_BASE_MINUTES = 10
_MEMORY_MARGIN = 1.5
_TIME_MARGIN = 4
_VALUES_A_SITE = 50
_BYTES_A_VALUE = 25
_PAIRED_SITES = 12_000  # Ward's linkage holds every pair of up to this many sites
_SMALL_SITES = 4_000
_TESTS_NSIM = RegionTestSettings.model_fields["nsim"].default
_BOUNDS_NSIM = BoundsSettings.model_fields["nsim"].default


@dataclass(frozen=True)
class Cost:
    """For 1,000 sites with 50 years each, at the default settings, as benchmarks/pipeline.py measures it."""

    megabytes: float
    seconds: float


_COSTS = {
    "ingest": Cost(15, 0.3),
    "screen": Cost(10, 0.9),
    "lmoments": Cost(10, 0.2),
    "regions": Cost(10, 0.6),
    "at_site": Cost(15, 0.8),
    "tests": Cost(2, 2.7),
    "choose": Cost(5, 0.2),
    "growth": Cost(10, 5.6),
    "recommend": Cost(140, 7),
    "blend": Cost(30, 2.5),
    "tables": Cost(70, 2),
    "validate": Cost(30, 250),
    "figure_batch": Cost(20, 6.5),
    "workbook": Cost(20, 1),
}
_OTHER = Cost(70, 3)


def megabytes(rule: str, study: StudyFiles, attempt: int) -> int:
    sites = _sites(rule, study)
    need = _COSTS.get(rule, _OTHER).megabytes * sites / 1000
    if rule in ("regions", "validate"):
        need += 8e-6 * min(sites, _PAIRED_SITES) ** 2
    if rule == "grid":
        need += 200 + min(10e-6 * _grid_bytes(study), 2000)
    return math.ceil(_BASE_MEGABYTES + _MEMORY_MARGIN * need) * 2 ** (attempt - 1)


def minutes(rule: str, study: StudyFiles, attempt: int) -> int:
    seconds = _COSTS.get(rule, _OTHER).seconds * _sites(rule, study) / 1000 * _effort(rule, study)
    if rule == "grid":  # a cell takes as little as a byte, and its time grows with the gauges
        seconds += 1e-4 * _grid_bytes(study) * min(_sites(rule, study) / 1000, 20)
    return math.ceil(_BASE_MINUTES + _TIME_MARGIN * seconds / 60) * 2 ** (attempt - 1)


def priority_of(step: Step) -> int:
    """Bad input shows in the first steps. Then the longest go first, and batches fill the gaps."""
    if step.name in ("ingest", "screen", "lmoments", "regions", "tests", "choose"):
        return 1000
    return 0 if "{batch}" in step.writes[0] else math.ceil(_COSTS.get(step.name, _OTHER).seconds)


def is_light(rule: str) -> bool:
    return rule in ("ingest", "screen", "lmoments", "choose", "tables", "scores")


def is_small(study: StudyFiles) -> bool:
    return _sites("ingest", study) <= _SMALL_SITES


def _grid_bytes(study: StudyFiles) -> int:
    return sum(path.stat().st_size for path in study.grid_files)


def _sites(rule: str, study: StudyFiles) -> float:
    """The size of the network, counting each 50 values as a site where records are longer."""
    if rule != "ingest":
        from pyarrow import parquet

        try:
            values, sites = (
                parquet.read_metadata(study.path(name)).num_rows for name in (layout.RECORDS, layout.FACTS)
            )
            if study.path(layout.LMOMENTS).exists():  # a row for each site and duration
                sites = max(sites, parquet.read_metadata(study.path(layout.LMOMENTS)).num_rows)
            return max(values / _VALUES_A_SITE, sites)
        except (OSError, ValueError):
            pass  # nothing is ingested yet; Snakemake asks again just before it submits the job
    return study.input_bytes / _BYTES_A_VALUE / _VALUES_A_SITE


def _effort(rule: str, study: StudyFiles) -> float:
    """One job's time, over that of the whole rule at the default settings."""
    config = study.config
    groups = config.regions.station_years / _VALUES_A_SITE if config.regions.method == "influence" else 1
    return {
        "regions": 10 if config.regions.refine else 1,
        "tests": groups * config.tests.nsim / _TESTS_NSIM / study.batches,
        "growth": groups * config.bounds.nsim / _BOUNDS_NSIM / study.batches,
        "validate": config.validation.splits / 20 / study.validation_batches,
        "figure_batch": (10 if config.report.site_figures == "all" else 1) / study.figure_batches,
    }.get(rule, 1)
