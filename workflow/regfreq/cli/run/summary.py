"""The few lines that close a run. It reads the tables without pandas, which is slow to import."""

import csv
from collections import Counter
from pathlib import Path

from regfreq.pipeline.wiring import Pipeline
from regfreq.storage import layout

_REGION_WARNINGS = {
    "heterogeneous": "heterogeneous (H1 of 2 or more)",
    "possibly_heterogeneous": "possibly heterogeneous (H1 from 1 to 2)",
    "homogeneity_not_tested": "not tested for homogeneity",
    "gev_rejected": "where the GEV is rejected",
}
_SITE_WARNINGS = {
    "discordant": "discordant",
    "trend": "with a trend",
    "detrended": "with a trend removed",
    "step_change": "with a step change",
    "missing_feature": "lacking a feature",
    "record_above_upper_bound": "with a flood above the fitted upper bound",
}


def summary(pipeline: Pipeline) -> str:
    if (pipeline.results / layout.INCOMPLETE).exists() or not is_complete(pipeline):
        return f"Only part of the study was run: {pipeline.results} is incomplete until all of it is."
    blocks = [
        (f"Study {name.rstrip('/')}: " if name else "") + _study(study.path(), study.config.simulated)
        for name, study in pipeline.studies.items()
    ]
    return "\n\n".join(blocks + [f"Comparison: {pipeline.results / layout.COMPARISON}"] * pipeline.is_batch)


def is_complete(pipeline: Pipeline) -> bool:
    return all(study.path(layout.PROVENANCE).exists() for study in pipeline.studies.values())


def _study(folder: Path, simulated: bool) -> str:
    sites, regions = _rows(folder, "sites"), _rows(folder, "regions")
    used = [site for site in sites if site["status"] == "used"]
    site_flags = Counter(
        flag
        for site in used
        for flag in {*site["flags"].split(";"), *["discordant"] * (site["discordant"] == "True")}
    )
    region_flags = Counter(flag for region in regions for flag in region["flags"].split(";"))
    set_aside = sum(int(file["rows_set_aside"]) for file in _rows(folder, "account"))
    lacking = {row["site_id"] for row in _rows(folder, "missing_estimates")}
    warnings = [
        (len(sites) - len(used), "site", "left out (tables/sites.csv)"),
        (set_aside, "row", "set aside (tables/set_aside.csv)"),
        *((region_flags[flag], "region", words) for flag, words in _REGION_WARNINGS.items()),
        *((site_flags[flag], "site", words) for flag, words in _SITE_WARNINGS.items()),
        (len(lacking), "site", "lacking an estimate (tables/missing_estimates.csv)"),
    ]
    lines = [f"  {counted(count, noun)} {words}" for count, noun, words in warnings if count]
    lines += [f"  {note['note']}" for note in _rows(folder, "notes") if note["topic"] == "bounds"]
    formed = [note["note"] for note in _rows(folder, "notes") if note["topic"] == "regions"]
    lines += [f"  {note}" for note in formed[:3]] + ["  more in tables/notes.csv"] * (len(formed) > 3)
    return "\n".join([
        f"{len(used):,} of {counted(len(sites), 'simulated site' if simulated else 'site')} used, "
        f"in {counted(len(regions), 'region')}.",
        "Warnings:" if lines else "No warnings.",
        *lines,
        f"Design floods: {folder / layout.QUANTILES}",
        f"Report: {folder / layout.REPORT}",
    ])  # fmt: skip


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _rows(folder: Path, name: str) -> list[dict[str, str]]:
    with (folder / layout.table_file(name)).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
