"""Tables or vector files of sites, gauged or not."""

from collections.abc import Collection, Iterator
from pathlib import Path

import pandas as pd

from regfreq.config.inputs import SitesSettings
from regfreq.config.paths import labelled, site_files
from regfreq.errors import InputError
from regfreq.readers.files.archive import is_hidden
from regfreq.readers.files.input_file import InputFile, files_in, first_bytes, read_each
from regfreq.readers.files.source import Source
from regfreq.readers.formats import nrfa
from regfreq.readers.results import SiteTable
from regfreq.readers.rows.reasons import set_aside_table
from regfreq.readers.sites.cd3 import descriptor_rows, read_descriptors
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
    notes += [f"{part.label}: {note}" for part in parts for note in part.notes]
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


def _read_parts(pattern: Path, settings: SitesSettings) -> tuple[list[SiteRows], list[str]]:
    parts: list[SiteRows] = []
    notes: list[str] = []
    descriptors = []  # a file for each site, which together are one table

    def read(file: InputFile) -> None:
        if is_vector(file):
            with file.on_disk() as path:
                parts.append(read_vector(path, settings))
            return
        source = Source(file, file.label, settings, "sites")
        if nrfa.recognises(source):
            descriptors.extend(read_descriptors(source))
            return
        is_member = file.label not in named
        parts.extend(
            source.read_tables(
                lambda table: _read_table(table, settings, is_member), settings.columns.names()
            )
        )
        notes.extend(f"{file.label}: {note}" for note in source.notes)

    paths = site_files(pattern)
    named = {} if pattern.is_dir() else labelled(paths)
    groups = {label: _files(path, label) for label, path in named.items()} or {
        pattern.name: (
            file
            for path in paths
            if not is_hidden(path.name)
            for file in _files(path, f"{pattern.name}/{path.name}")
        )
    }
    for label, files in groups.items():
        notes += read_each(files, label, read)[1]
    if descriptors:
        parts.append(descriptor_rows(descriptors, pattern.name))
    return parts, notes


def _files(path: Path, label: str) -> Iterator[InputFile]:
    """A zipped shapefile stays whole."""
    whole = InputFile(label, first_bytes(path, label, "sites.path"), path)
    if is_vector(whole):
        yield whole
    else:
        yield from files_in(path, label, "sites.path")


def _read_table(table: Table, settings: SitesSettings, is_member: bool) -> SiteRows:
    holds_records = all(
        any(columns_for(table.names, role) for role in roles) for roles in (["value"], ["date", "year"])
    )
    if holds_records and (is_member or table.sheet) and not settings.sheets:
        remedy = "set sites.sheets" if table.sheet else "name the file itself in sites.path"
        raise NoSuchTable(f"{table.label}: it holds records, not sites. If that is wrong, {remedy}.")
    return read_site_rows(table, settings)


def _set_aside(part: SiteRows) -> pd.DataFrame:
    frame = part.frame
    return set_aside_table(part.label, frame["line"].to_numpy(), frame["site_id"].tolist(), part.reasons)


def _refuse_a_site_in_two_tables(frame: pd.DataFrame) -> None:
    twice = frame[frame["site_id"].duplicated(keep=False)].sort_values("site_id", kind="stable")
    if len(twice):
        first, second = (
            f"{row.file}, line {row.line}" for row in twice.iloc[:2][["file", "line"]].itertuples()
        )
        raise InputError(
            f"{first} and {second}: site {twice['site_id'].iloc[0]} has two rows. "
            "Keep one, or name only the file that lists the sites, or its sheet in sites.sheets."
        )
