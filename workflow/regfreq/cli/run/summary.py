"""The few lines that close a run. It reads the tables without pandas, which is slow to import."""

import csv
import math
from collections import Counter
from pathlib import Path

from regfreq.config.durations import duration_label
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
_USUAL = {"return_period": 100, "duration": 1440}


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
    sites, floods = _rows(folder, "sites"), _rows(folder, "design_floods")
    used = _once_each([site for site in sites if site["status"] == "used"], "site_id")
    regions, count = _once_each(_rows(folder, "regions"), "region"), len({site["site_id"] for site in sites})
    gauges = counted(count, "simulated site" if config.simulated else "site")
    ungauged = len({site["site_id"] for site in _rows(folder, "ungauged") if site["status"] == "used"})
    asking = list(dict.fromkeys(flood["site_id"] for flood in floods if flood["attention"]))
    durations = sorted({float(flood["duration"]) for flood in floods if "duration" in flood})
    named = ", ".join(asking[:_SHOWN_SITES]) + " and more" * (len(asking) > _SHOWN_SITES)
    findings = _findings(folder, count, used, regions)
    return "\n".join([
        f"{len(used):,} of {gauges} used, in {counted(len(regions), 'region')}"
        + (f", and {counted(ungauged, 'ungauged site')}." if ungauged else "."),
        *_table(_headline(floods), config, _rows(folder, "account")[0]["units"]),
        f"Needs a look: {counted(len(asking), 'site')} ({named}). The column `attention` says why."
        if asking else "No site needs a look.",
        *(["Also found:", *findings] if findings else []),
        f"Design {'floods' if config.variable == 'flood' else 'values'}: {folder / layout.DESIGN_FLOODS}",
        *[f"All {len(durations)} durations: {folder / layout.table_file('ddf')}"] * bool(durations),
        *[f"Maps: {folder / 'grid.nc'}, where `outside_range` marks extrapolation"] * bool(config.grid.path),
        f"Report: {folder / layout.REPORT}",
    ])  # fmt: skip


def _once_each(rows: list[Row], key: str) -> list[Row]:
    """With the flags of all its durations."""
    flags: dict[str, list[str]] = {}
    for row in rows:
        flags.setdefault(row[key], []).append(row["flags"])
    return [{key: name, "flags": ";".join(some)} for name, some in flags.items()]


def _headline(floods: list[Row]) -> list[Row]:
    """At 100 years and one day, or the nearest that were computed."""
    for column, usual in _USUAL.items():
        if given := sorted({flood[column] for flood in floods if column in flood}):
            nearest = min(given, key=lambda cell: abs(math.log(float(cell) / usual)))
            floods = [flood for flood in floods if flood[column] == nearest]
    return floods


def _table(floods: list[Row], config: Config, units: str) -> list[str]:
    over = f" over {duration_label(float(floods[0]['duration']))}" if "duration" in floods[0] else ""
    title = f"The {floods[0]['return_period']}-year {config.variable}{over}{f', in {units}' * bool(units)}:"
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
    region_flags = Counter(flag for region in regions for flag in set(region["flags"].split(";")))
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
    for topic in ("bounds", "change"):
        lines += [note["note"] for note in notes if note["topic"] == topic][-1:]
    formed = [note["note"] for note in notes if note["topic"] == "regions"]
    return [f"  {line}" for line in [*lines, *formed[:3], *["more in tables/notes.csv"] * (len(formed) > 3)]]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _rows(folder: Path, name: str) -> list[Row]:
    with (folder / layout.table_file(name)).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
