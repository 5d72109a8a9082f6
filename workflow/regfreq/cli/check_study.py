"""What `regfreq check` says of one study: a summary, then the detail."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from regfreq.cli.run.summary import counted
from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.pipeline.study_files import StudyFiles
from regfreq.regions.features import site_features
from regfreq.study import site_space
from regfreq.study.checks import rehearse
from regfreq.study.site_status import in_use
from regfreq.validation.scoring import MIN_TRAINING_YEARS, in_training

_LINES_UNASKED = 30  # of each part of the detail


def findings(config: Config, in_full: bool = False) -> Iterator[str]:
    """Raises InputError at the first fault, after what was found up to it."""
    yield f"Found {counted(len(StudyFiles('', config, Path('results')).input_files), 'input file')}."
    work: dict[str, Any] = {}
    try:
        for step, work in rehearse(config):
            yield from _SUMMARIES[step](config, work) if step in _SUMMARIES else ()
        yield from _extras(config, work)
    except InputError:
        yield from _detail(work, in_full)  # how the files were read often explains the fault
        raise
    yield from _detail(work, in_full)


def _sites(config: Config, work: dict[str, Any]) -> Iterator[str]:
    everyone = (
        work["lmoments"].sort_values("reason", kind="stable").drop_duplicates("site_id")
    )  # at any duration
    everyone = everyone.sort_index()
    yield f"Usable: {len(in_use(everyone)):,} of {counted(len(everyone), 'site')}."
    left_out = everyone[everyone["reason"] != ""]
    for _, alike in left_out.groupby(left_out["reason"].str.replace(r"[:(].*", "", regex=True)):
        yield f"  {len(alike):,} left out, like {alike['site_id'].iloc[0]}: {alike['reason'].iloc[0]}"


def _regions(config: Config, work: dict[str, Any]) -> Iterator[str]:
    names = site_space.feature_names(config.regions, work["facts"])
    features = site_features(work["facts"][:0], names, work["account"]["position_columns"])
    yield f"Features: {', '.join(dict.fromkeys(features.names)) or 'none'}."
    yield from _lacking(work["placed"].drop_duplicates(["site_id", "missing_features"])["missing_features"])
    yield f"Regions: {len({group['region'] for group in work['groups']['groups']}):,}."
    yield from (f"  {note}" for note in work["groups"]["notes"])
    kinds = work["suspects"].groupby("kind")["site_id"].nunique()
    listed = ", ".join(f"{kind} {count:,}" for kind, count in kinds.items())
    sites = counted(work["suspects"]["site_id"].nunique(), "site")
    yield f"Suspects: {sites} ({listed})." if listed else "Suspects: none."


_SUMMARIES = {
    "ingest": lambda config, work: [work["account"]["summary"]],
    "lmoments": _sites,
    "regions": _regions,
    "grid": lambda config, work: work["grid"],
}


def _extras(config: Config, work: dict[str, Any]) -> Iterator[str]:
    if config.historical.path:
        yield f"Historical floods: at {counted(work['history']['site_id'].nunique(), 'site')}."
    if config.ungauged.path:
        targets = work["ungauged_facts"]
        yield f"Ungauged: {counted(len(targets), 'site')}."
        features = site_space.features_of(
            config.regions, work["facts"], work["account"], targets, config.ungauged
        )
        yield from _lacking(features.lacking())
    if config.validation.enabled:
        _require_years_to_validate(config, work["series"].drop_duplicates(["site_id", "year"]))
    if config.report.outline:
        from regfreq.readers.outlines import read_layer

        yield f"Outline: {counted(len(read_layer(config.report.outline)), 'shape')}."


def _require_years_to_validate(config: Config, series: pd.DataFrame) -> None:
    if series.empty:
        raise InputError("validation.enabled needs records, and the input is a table of L-moments.")
    scored = 0
    for split in range(config.validation.splits):
        training = pd.Series(in_training(series["year"], config.seed, split), series.index)
        years = training.groupby(series["site_id"]).agg(["sum", "size"])
        scored += years["sum"].between(MIN_TRAINING_YEARS, years["size"] - 1).any()
        if scored == 2:
            return
    raise InputError(
        f"validation.enabled: these records are too short to have {MIN_TRAINING_YEARS} years in one half, "
        "and more to test on. Turn it off."
    )


def _lacking(by_site: Sequence[str]) -> list[str]:
    return [
        f"  {counted(count, 'site')} without {names}" for names, count in Counter(by_site).items() if names
    ]


def _detail(work: dict[str, Any], in_full: bool) -> Iterator[str]:
    suspects = [
        f"  {one.site_id}{'' if pd.isna(one.year) else f', {one.year}'} ({one.kind}): {one.detail}"
        for one in (work["suspects"].itertuples() if "suspects" in work else ())
    ]
    if shown := suspects if in_full else suspects[:_LINES_UNASKED]:
        yield "\n".join(["", "Suspects:", *shown])
        yield from [f"  and {len(suspects) - len(shown):,} more, which --detail lists"] * (shown != suspects)
    if reading := work.get("account", {}).get("description"):
        short = in_full or reading.count("\n") < _LINES_UNASKED
        yield "\n" + (reading if short else "--detail lists each file, each reason and all that was assumed.")
