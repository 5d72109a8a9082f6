"""Records and sites together, with ids that agree."""

from dataclasses import replace

import pandas as pd

from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.readers.cells.text import categorical
from regfreq.readers.records import read_records
from regfreq.readers.results import Inputs, Records, SiteTable
from regfreq.readers.rows.reasons import SET_ASIDE_TYPES
from regfreq.readers.sites.carried import with_carried_facts
from regfreq.readers.sites.ids import fuller_spelling, matching_ids, matching_note
from regfreq.readers.sites.table import read_sites, respelt


def read_inputs(records: RecordsSettings, sites: SitesSettings, *, keep_series: bool = False) -> Inputs:
    # The site table is the smaller, so a mistake in it shows before the long wait.
    table = None if sites.path is None else read_sites(sites)
    read = read_records(records, keep_series=keep_series)
    if table is None:
        nothing = read.set_aside[list(SET_ASIDE_TYPES)].iloc[:0]
        return Inputs(read, None if read.sites is None else SiteTable(read.sites, nothing, []))
    if pairs := matching_ids(table.frame["site_id"].tolist(), read.site_ids):
        read = _respelt_records(read, {other: fuller_spelling(own, other) for own, other in pairs.items()})
        spellings = {own: fuller_spelling(own, other) for own, other in pairs.items()}
        table = replace(
            table,
            frame=_sorted(table.frame, spellings),
            set_aside=respelt(table.set_aside, spellings),
            notes=[*table.notes, *matching_note(pairs)],
        )
    if read.sites is not None:
        table = with_carried_facts(table, read.sites)
    if absent := sorted(set(read.site_ids) - set(table.frame["site_id"])):
        listed = ", ".join(absent[:10]) + (f" and {len(absent) - 10} more" if len(absent) > 10 else "")
        table = replace(
            table, notes=[*table.notes, f"sites with records but no row in the site table: {listed}"]
        )
    return Inputs(read, table)


def _sorted(frame: pd.DataFrame, spellings: dict[str, str]) -> pd.DataFrame:
    return respelt(frame, spellings).sort_values("site_id", kind="stable", ignore_index=True)


def _respelt_records(records: Records, spellings: dict[str, str]) -> Records:
    return replace(
        records,
        maxima=_sorted(records.maxima, spellings),
        historical=_sorted(records.historical, spellings),
        lmoments=None if records.lmoments is None else _sorted(records.lmoments, spellings),
        sites=None if records.sites is None else _sorted(records.sites, spellings),
        site_ids=sorted(spellings.get(site_id, site_id) for site_id in records.site_ids),
        set_aside=respelt(records.set_aside, spellings),
        daily=None if records.daily is None else _respelt_series(records.daily, spellings),
    )


def _respelt_series(daily: pd.DataFrame, spellings: dict[str, str]) -> pd.DataFrame:
    ids = daily["site_id"].cat
    site_id = categorical(ids.codes.to_numpy(), [spellings.get(site, site) for site in ids.categories])
    return daily.assign(site_id=site_id).sort_values("site_id", kind="stable", ignore_index=True)
