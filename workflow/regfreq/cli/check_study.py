"""The checks that the stages would make of one study's inputs, all at once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from regfreq.cli.run.summary import counted
from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.pipeline import Study
from regfreq.readers import describe
from regfreq.regions.features import site_features
from regfreq.stages import site_space
from regfreq.stages.ingest import Ingested, ingest
from regfreq.stages.screen import usable_sites
from regfreq.stages.site_status import in_use
from regfreq.stages.ungauged import predictors


def findings(config: Config) -> Iterator[str]:
    """Raises InputError at the first fault, after what was found up to it."""
    study = Study("", config, Path("results"))
    yield f"Found {counted(len(study.input_files), 'input file')}."
    read = ingest(config)
    yield describe(read.inputs)
    records = read.inputs.records
    lmoments = pd.DataFrame() if records.lmoments is None else records.lmoments
    everyone = usable_sites(config.screening, read.facts, records.maxima, lmoments)
    sites = in_use(everyone)
    yield f"Usable: {len(sites):,} of {counted(len(everyone), 'site')}."
    left_out = everyone[everyone["reason"] != ""]
    for _, alike in left_out.groupby(left_out["reason"].str.replace(r"[:(].*", "", regex=True)):
        yield f"  {len(alike):,} left out, like {alike['site_id'].iloc[0]}: {alike['reason'].iloc[0]}"
    yield from _regions(study, read, sites)
    if config.historical.path:
        yield f"Historical floods: at {counted(read.history['site_id'].nunique(), 'site')}."
    if config.ungauged.path:
        yield from _ungauged(config, read, sites)
    if config.validation.enabled and records.maxima.empty:
        raise InputError("validation.enabled needs records, and the input is a table of L-moments.")
    if config.index_flood == "median" and records.maxima.empty:
        raise InputError("index_flood: the median needs records, and the input is a table of L-moments.")
    drawn = [] if config.report.site_figures == "all" else config.report.site_figures
    if unknown := sorted(set(drawn) - {*read.facts["site_id"], *read.ungauged_facts["site_id"]}):
        raise InputError(f"report.site_figures: there is no site '{unknown[0]}'. Check its id.")
    if config.report.outline:
        from regfreq.stages.outlines import read_layer

        yield f"Outline: {counted(len(read_layer(config.report.outline)), 'shape')}."


def _regions(study: Study, read: Ingested, sites: pd.DataFrame) -> Iterator[str]:
    settings, facts = study.config.regions, read.facts
    if unknown := sorted(set(settings.pin) - set(facts["site_id"])):
        raise InputError(f"regions.pin: there is no site '{unknown[0]}'. Check its id.")
    if settings.seasonality and read.inputs.records.maxima["date"].isna().all():
        raise InputError("regions.seasonality needs the dates of the floods, and the records have none.")
    fixed = settings.model_copy(update={"seasonality": 0})
    features = site_space.gauge_features(fixed, facts, sites, read.position_columns)
    if not site_space.has_site_table(facts):
        yield "There is no site table" + ("." if settings.seasonality else ", so all sites form one region.")
    else:
        yield f"Features: {', '.join(dict.fromkeys(features.names)) or 'none'}."
        yield from _lacking(features.lacking())
        if settings.method in ("column", "polygons"):
            names, outside = site_space.given_regions(settings, site_space.rows_of(facts, sites))
            yield (
                f"Regions by {settings.method}: {len(set(names) - {''}):,}, "
                f"and {counted(int(np.sum((names == '') | outside)), 'site')} in none of them."
            )
    if study.frozen_table:
        kept = sites["site_id"].map(site_space.frozen_regions(study.frozen_table)).fillna("") != ""
        if not kept.any():
            raise InputError("regions.freeze: it names none of this study's sites. Check the path.")
        yield f"Frozen regions: they hold {kept.sum():,} of {counted(len(sites), 'usable site')}."


def _ungauged(config: Config, read: Ingested, sites: pd.DataFrame) -> Iterator[str]:
    names = predictors(config, read.facts)
    site_features(site_space.rows_of(read.facts, sites), names, read.position_columns)
    site_features(
        read.ungauged_facts, site_space.feature_names(config.regions, read.facts), read.position_columns
    )
    features = site_features(read.ungauged_facts, names, read.position_columns)
    yield f"Ungauged: {counted(len(read.ungauged_facts), 'site')}."
    yield from _lacking(features.lacking())


def _lacking(by_site: Sequence[str]) -> list[str]:
    return [
        f"  {counted(count, 'site')} without {names}" for names, count in Counter(by_site).items() if names
    ]
