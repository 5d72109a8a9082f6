"""The few lines that close a run. It reads the tables without pandas, which is slow to import."""

import csv
import math
from collections import Counter
from pathlib import Path

from regfreq.config.schema import Config
from regfreq.pipeline.wiring import Pipeline
from regfreq.storage import layout

Row = dict[str, str]
_REGION_FINDINGS = {
    "heterogeneous": "heterogeneous (H1 of 2 or more)",
    "homogeneity_not_tested": "not tested for homogeneity",
    "gev_rejected": "where the GEV is rejected",
}
_SITE_FINDINGS = {
    "discordant": "discordant",
    "trend": "with a trend",
    "detrended": "with a trend removed",
    "step_change": "with a step change",
    "missing_feature": "lacking a feature",
    "record_above_upper_bound": "with a value above the upper bound of the index-flood GEV",
}
_SHOWN_SITES = 5
_USUAL_PERIOD = 100


def summary(pipeline: Pipeline) -> str:
    if (pipeline.results / layout.INCOMPLETE).exists() or not is_complete(pipeline):
        return f"Only part of the study was run: {pipeline.results} is incomplete until all of it is."
    blocks = [
        (f"Study {name.rstrip('/')}: " if name else "") + _study(study.path(), study.config)
        for name, study in pipeline.studies.items()
    ]
    return "\n\n".join(blocks + [f"Comparison: {pipeline.results / layout.COMPARISON}"] * pipeline.is_batch)


def is_complete(pipeline: Pipeline) -> bool:
    return all(study.path(layout.PROVENANCE).exists() for study in pipeline.studies.values())


def _study(folder: Path, config: Config) -> str:
    sites, floods = _rows(folder, "sites"), _headline(_rows(folder, "design_floods"))
    used, regions = [site for site in sites if site["status"] == "used"], _rows(folder, "regions")
    gauges = counted(len(sites), "simulated site" if config.simulated else "site")
    ungauged = sum(site["status"] == "used" for site in _rows(folder, "ungauged"))
    asking = [flood["site_id"] for flood in floods if flood["attention"]]
    named = ", ".join(asking[:_SHOWN_SITES]) + " and more" * (len(asking) > _SHOWN_SITES)
    findings = _findings(folder, len(sites), used, regions)
    return "\n".join([
        f"{len(used):,} of {gauges} used, in {counted(len(regions), 'region')}"
        + (f", and {counted(ungauged, 'ungauged site')}." if ungauged else "."),
        *_table(floods, config, _rows(folder, "account")[0]["units"]),
        f"Needs a look: {counted(len(asking), 'site')} ({named}). The column `attention` says why."
        if asking else "No site needs a look.",
        *(["Also found:", *findings] if findings else []),
        f"Design {'floods' if config.variable == 'flood' else 'values'}: {folder / layout.DESIGN_FLOODS}",
        f"Report: {folder / layout.REPORT}",
    ])  # fmt: skip


def _headline(floods: list[Row]) -> list[Row]:
    """At 100 years, or the nearest that was computed."""
    periods = {flood["return_period"] for flood in floods}
    period = min(sorted(periods), key=lambda years: abs(math.log(float(years) / _USUAL_PERIOD)))
    return [flood for flood in floods if flood["return_period"] == period]


def _table(floods: list[Row], config: Config, units: str) -> list[str]:
    title = f"The {floods[0]['return_period']}-year {config.variable}{f', in {units}' * bool(units)}:"
    cells = [["site", config.design.method, f"{config.confidence:.0%} bounds", "index-flood GEV"]]
    for flood in floods[:_SHOWN_SITES]:
        value, lower, upper, textbook = (
            _rounded(flood[key]) for key in ("quantile", "lower", "upper", "index_flood_gev")
        )
        other = f" ({flood['method']})" * (flood["method"] != config.design.method)
        cells.append([flood["site_id"], value + other, f"{lower} to {upper}", textbook])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  " + "   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells
    ]
    more = len(floods) - _SHOWN_SITES
    return [title, *lines, *[f"  and {counted(more, 'more site')}"] * (more > 0)]


def _rounded(cell: str) -> str:
    """To three figures, which is more than any estimate is good for."""
    return f"{float(f'{float(cell):.3g}'):,.12g}" if cell else "-"


def _findings(folder: Path, gauges: int, used: list[Row], regions: list[Row]) -> list[str]:
    site_flags = Counter(flag for site in used for flag in set(site["flags"].split(";")))
    region_flags = Counter(flag for region in regions for flag in region["flags"].split(";"))
    set_aside = sum(int(file["rows_set_aside"]) for file in _rows(folder, "account"))
    lacking, suspects = (
        {row["site_id"] for row in _rows(folder, name)} for name in ("missing_estimates", "suspects")
    )
    counts = [
        (len(suspects), "site", "with suspect data (tables/suspects.csv)"),
        (gauges - len(used), "site", "left out (tables/sites.csv)"),
        (set_aside, "row", "set aside (tables/set_aside.csv)"),
        *((region_flags[flag], "region", words) for flag, words in _REGION_FINDINGS.items()),
        *((site_flags[flag], "site", words) for flag, words in _SITE_FINDINGS.items()),
        (len(lacking), "site", "lacking an estimate (tables/missing_estimates.csv)"),
    ]
    notes = _rows(folder, "notes")
    lines = [f"{counted(count, noun)} {words}" for count, noun, words in counts if count]
    lines += [note["note"] for note in notes if note["topic"] in ("bounds", "change")]
    formed = [note["note"] for note in notes if note["topic"] == "regions"]
    return [f"  {line}" for line in [*lines, *formed[:3], *["more in tables/notes.csv"] * (len(formed) > 3)]]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _rows(folder: Path, name: str) -> list[Row]:
    with (folder / layout.table_file(name)).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
