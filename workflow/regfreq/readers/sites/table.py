"""A table or vector file of sites, gauged or not."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from regfreq.config.inputs import SitesSettings
from regfreq.errors import InputError
from regfreq.readers.files.source import Source, first_bytes
from regfreq.readers.results import SiteTable
from regfreq.readers.rows.reasons import set_aside_table
from regfreq.readers.sites.ids import matching_ids, matching_note
from regfreq.readers.sites.rows import SiteRows, read_site_rows
from regfreq.readers.sites.vector import is_vector, read_vector
from regfreq.readers.tables.headers import columns_for
from regfreq.readers.tables.table import NoSuchTable, Table


def read_sites(settings: SitesSettings, known_ids: Collection[str] = ()) -> SiteTable:
    """An id that differs from one of `known_ids` only by leading zeros takes that spelling."""
    if settings.path is None:
        raise InputError("sites.path is not set. Name a table or a vector file of sites.")
    parts, notes = _read_parts(settings.path, settings)
    notes += [f"{part.frame['file'].iloc[0]}: {note}" for part in parts for note in part.notes]
    frame = pd.concat([part.frame[part.reasons.in_use] for part in parts], ignore_index=True)
    set_aside = pd.concat(map(_set_aside, parts), ignore_index=True)
    if frame.empty:
        raise InputError(f"{settings.path.name}: no row has a site id. Check sites.columns.site_id.")
    _refuse_a_site_in_two_tables(frame)
    pairs = matching_ids(frame["site_id"].tolist(), known_ids)
    return SiteTable(
        respelt(frame, pairs).sort_values("site_id", ignore_index=True),
        respelt(set_aside, pairs),
        [*dict.fromkeys(notes), *matching_note(pairs)],
        parts[0].position_columns,
        rows_read=sum(len(part.frame) for part in parts),
    )


def respelt(frame: pd.DataFrame, spellings: dict[str, str]) -> pd.DataFrame:
    if not spellings:
        return frame
    return frame.assign(site_id=frame["site_id"].map(spellings).fillna(frame["site_id"]).astype(str))


def _read_parts(path: Path, settings: SitesSettings) -> tuple[list[SiteRows], list[str]]:
    def read(table: Table) -> SiteRows:
        holds_records = all(
            any(columns_for(table.names, role) for role in roles) for roles in (["value"], ["date", "year"])
        )
        if table.sheet and holds_records and not settings.sheets:
            raise NoSuchTable(
                f"{table.label}: it holds records, not sites. If that is wrong, set sites.sheets."
            )
        return read_site_rows(table, settings)

    if is_vector(path, first_bytes(path, path.name, "sites.path")):
        return [read_vector(path, settings)], []
    source = Source(path, path.name, settings, "sites")
    parts = source.read_tables(read, settings.columns.names())
    return parts, [f"{path.name}: {note}" for note in source.notes]


def _set_aside(part: SiteRows) -> pd.DataFrame:
    frame = part.frame
    return set_aside_table(
        frame["file"].iloc[0], frame["line"].to_numpy(), frame["site_id"].tolist(), part.reasons
    )


def _refuse_a_site_in_two_tables(frame: pd.DataFrame) -> None:
    twice = frame[frame["site_id"].duplicated(keep=False)].sort_values("site_id", kind="stable")
    if len(twice):
        first, second = (
            f"{row.file}, line {row.line}" for row in twice.iloc[:2][["file", "line"]].itertuples()
        )
        raise InputError(
            f"{first} and {second}: site {twice['site_id'].iloc[0]} has two rows. "
            "Keep one, or set sites.sheets to the sheet that lists the sites."
        )
