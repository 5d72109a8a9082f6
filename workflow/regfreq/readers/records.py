"""Every file of records is read, and the whole is reduced to one value for each site and year."""

import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import pandas as pd

from regfreq.config.inputs import RecordsSettings
from regfreq.config.paths import record_files
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.cells.text import tidy_id
from regfreq.readers.files.source import Source
from regfreq.readers.formats import read_file
from regfreq.readers.results import Records
from regfreq.readers.rows.batch import Batch
from regfreq.readers.sites.carried import carried_sites
from regfreq.readers.sites.ids import lookalike_note
from regfreq.readers.years import annual, daily
from regfreq.readers.years.pool import Pool
from regfreq.readers.years.same_units import convert_units

_MAXIMA = {"site_id": str, "year": "int64", "value": float, "date": "datetime64[us]", "flags": str}
_HISTORICAL = ["site_id", "year", "value"]


def read_records(settings: RecordsSettings) -> Records:
    batches = _read_files(settings)
    sites, notes = carried_sites(batches)
    site_ids = _site_ids(batches, sites)
    maxima = pd.DataFrame(columns=list(_MAXIMA)).astype(_MAXIMA)
    historical, lmoments, units = maxima[_HISTORICAL], None, settings.units
    if any(batch.lmoments is not None for batch in batches):
        lmoments = _lmoments(batches)
        pools = [Pool(batches, ["line", "site_id"])]
    else:
        units = convert_units(batches, settings.units)
        pools, parts = [], []
        kinds = [
            batch.series or settings.series or ("daily" if daily.is_daily(batch) else "annual")
            for batch in batches
        ]
        if peaks := [batch for batch, kind in zip(batches, kinds, strict=True) if kind == "annual"]:
            pools.append(Pool(peaks, annual.COLUMNS))
            maxima, historical = annual.annual_maxima(pools[-1], settings)
            parts.append(maxima)
        if series := [batch for batch, kind in zip(batches, kinds, strict=True) if kind == "daily"]:
            pools.append(Pool(series, daily.COLUMNS))
            maxima, incomplete = daily.daily_maxima(pools[-1], settings)
            parts.append(maxima)
            notes += incomplete
        if peaks and series:
            maxima = _peaks_with_series(parts, peaks[0].label, series[0].label, notes)
    account = pd.concat([pool.account() for pool in pools]).groupby(["file", "format"], as_index=False).sum()
    return Records(
        maxima=maxima.sort_values(["site_id", "year"], ignore_index=True),
        historical=historical.sort_values(_HISTORICAL, ignore_index=True),
        lmoments=lmoments,
        sites=sites,
        site_ids=site_ids,
        set_aside=pd.concat([pool.set_aside() for pool in pools], ignore_index=True),
        account=account,
        notes=[*_notes_by_file(batches), *notes, *lookalike_note(site_ids)],
        units=units,
    )


def _read_files(settings: RecordsSettings) -> list[Batch]:
    paths = [Path(os.path.abspath(path)) for path in record_files(settings)]  # noqa: PTH100 (links keep their names)
    folder = os.path.commonpath([path.parent for path in paths])
    by_label = dict(sorted((path.relative_to(folder).as_posix(), path) for path in paths))
    batches = []
    site_of_file = _sites_of_files(list(by_label))
    for label, path in by_label.items():
        source = Source(path, label, settings, "records")
        own = read_file(source, settings)
        own[0].notes[:0] = source.notes
        for batch in own:
            if batch.unnamed_site:
                batch.rows["site_id"] = batch.rows["site_id"].cat.rename_categories(
                    {label: site_of_file[label]}
                )
        batches += own
    return batches


def _sites_of_files(labels: list[str]) -> dict[str, str]:
    """A file without a column of sites is named for its site, unless its folder is, as in A/flow.csv."""
    paths = {label: PurePosixPath(label) for label in labels}
    stems = Counter(path.stem for path in paths.values())

    def site(path: PurePosixPath) -> str:
        if stems[path.stem] == 1 or not path.parent.name:
            return path.stem
        return str(path.parent if len(stems) == 1 else path.with_suffix(""))

    return {label: tidy_id(site(path)) for label, path in paths.items()}


def _site_ids(batches: Sequence[Batch], sites: pd.DataFrame | None) -> list[str]:
    seen = set() if sites is None else set(sites["site_id"])
    for batch in batches:
        seen.update(batch.rows["site_id"].unique())
        seen.discard("")
        remedy = "Check records.columns.site_id, or split the study."
        limits.refuse_above(limits.SITES, len(seen), "sites", batch.label, remedy)
    return sorted(seen)


def _lmoments(batches: Sequence[Batch]) -> pd.DataFrame:
    tables = [batch.lmoments[batch.reasons.in_use] for batch in batches if batch.lmoments is not None]
    if len(tables) < len(batches):
        one, other = (
            next(b.label for b in batches if (b.lmoments is None) == lacks) for lacks in (False, True)
        )
        raise InputError(
            f"{one} holds L-moments but {other} holds records. Name one kind only in records.path."
        )
    table = pd.concat(tables).astype({"n": "int64"}).sort_values("site_id", ignore_index=True)
    if len(twice := table.loc[table["site_id"].duplicated(), "site_id"]):
        files = dict.fromkeys(batch.label for batch in batches if twice.iloc[0] in set(batch.rows["site_id"]))
        raise InputError(f"{' and '.join(files)}: site {twice.iloc[0]} has L-moments twice. Keep one row.")
    return table


def _peaks_with_series(parts: list[pd.DataFrame], peaks: str, series: str, notes: list[str]) -> pd.DataFrame:
    maxima = pd.concat(parts, ignore_index=True)
    if len(twice := maxima[maxima.duplicated(["site_id", "year"])]):
        raise InputError(
            f"site {twice['site_id'].iloc[0]} has a value for {twice['year'].iloc[0]} both in a file "
            f"of peaks (such as {peaks}) and in a daily series (such as {series}). "
            "Name one kind only in records.path."
        )
    notes.append("peaks are pooled with maxima of daily series, though a daily mean is lower than its peak")
    return maxima


def _notes_by_file(batches: Sequence[Batch]) -> list[str]:
    """What holds for many files is said once."""
    files: dict[str, dict[str, None]] = defaultdict(dict)
    for batch in batches:
        for note in batch.notes:
            files[note][batch.label] = None

    def named(labels: list[str]) -> str:
        return ", ".join(labels) if len(labels) <= 3 else f"{labels[0]} and {len(labels) - 1} more files"

    return [f"{named(list(labels))}: {note}" for note, labels in files.items()]
