"""What `regfreq check` finds in one study, by running its quick steps."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from regfreq.cli.run.summary import counted
from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.pipeline.study_files import StudyFiles
from regfreq.study import site_space
from regfreq.study.plan import Context, after
from regfreq.study.site_status import in_use


def findings(config: Config) -> Iterator[str]:
    """Raises InputError at the first fault, after what was found up to it."""
    yield f"Found {counted(len(StudyFiles('', config, Path('results')).input_files), 'input file')}."
    work = after(["ingest"], config, {}, Context())
    yield work["account"]["description"]
    work = after(["screen", "lmoments"], config, work, Context())
    everyone, sites = work["lmoments"], in_use(work["lmoments"])
    yield f"Usable: {len(sites):,} of {counted(len(everyone), 'site')}."
    left_out = everyone[everyone["reason"] != ""]
    for _, alike in left_out.groupby(left_out["reason"].str.replace(r"[:(].*", "", regex=True)):
        yield f"  {len(alike):,} left out, like {alike['site_id'].iloc[0]}: {alike['reason'].iloc[0]}"
    yield from _regions(config, work)
    if config.historical.path:
        yield f"Historical floods: at {counted(work['history']['site_id'].nunique(), 'site')}."
    if config.ungauged.path:
        for rows in (sites, work["ungauged_facts"]):
            features = site_space.features_of(
                config.regions, work["facts"], work["account"], rows, config.ungauged
            )
        yield f"Ungauged: {counted(len(work['ungauged_facts']), 'site')}."
        yield from _lacking(features.lacking())
    if config.validation.enabled and work["records"].empty:
        raise InputError("validation.enabled needs records, and the input is a table of L-moments.")
    if config.index_flood == "median" and work["records"].empty:
        raise InputError("index_flood: the median needs records, and the input is a table of L-moments.")
    drawn = [] if config.report.site_figures == "all" else config.report.site_figures
    if unknown := sorted(set(drawn) - {*work["facts"]["site_id"], *work["ungauged_facts"]["site_id"]}):
        raise InputError(f"report.site_figures: there is no site '{unknown[0]}'. Check its id.")
    if config.report.outline:
        from regfreq.readers.outlines import read_layer

        yield f"Outline: {counted(len(read_layer(config.report.outline)), 'shape')}."


def _regions(config: Config, work: dict[str, Any]) -> Iterator[str]:
    features = site_space.features_of(
        config.regions, work["facts"], work["account"], in_use(work["lmoments"])
    )
    yield f"Features: {', '.join(dict.fromkeys(features.names)) or 'none'}."
    yield from _lacking(features.lacking())
    groups = after(["regions"], config, work, Context())["groups"]
    yield f"Regions: {len(groups['groups']):,}."
    yield from (f"  {note}" for note in groups["notes"])


def _lacking(by_site: Sequence[str]) -> list[str]:
    return [
        f"  {counted(count, 'site')} without {names}" for names, count in Counter(by_site).items() if names
    ]
