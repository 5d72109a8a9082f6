"""Every file of records is read, and the whole is reduced to one value for each site and year."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.formats import read_files
from regfreq.readers.results import Records
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.durations import durations_of_names
from regfreq.readers.rows.gap_marks import set_aside_gap_marks
from regfreq.readers.rows.selection import check_selection
from regfreq.readers.sites.carried import carried_sites
from regfreq.readers.sites.ids import lookalike_note
from regfreq.readers.years import annual, daily, depths
from regfreq.readers.years.impossible import set_aside_impossible_years
from regfreq.readers.years.pool import Pool
from regfreq.readers.years.same_quantity import refuse_different_quantities
from regfreq.readers.years.same_units import convert_units
from regfreq.readers.years.sliding import sliding_maxima

_MAXIMA = {"site_id": str, "year": "int64", "value": float, "date": "datetime64[us]", "flags": str}
_HISTORICAL = ["site_id", "year", "value"]


@dataclass
class _Reduced:
    """The maxima of the files of one kind."""

    pool: Pool
    maxima: pd.DataFrame
    units: str | None
    historical: pd.DataFrame | None = None
    daily: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)


def read_records(settings: RecordsSettings, *, keep_series: bool = False) -> Records:
    """With `keep_series`, a daily or finer series is kept beside its maxima."""
    return records_of(read_files(settings), settings, keep_series=keep_series)


def records_of(batches: list[Batch], settings: RecordsSettings, *, keep_series: bool = False) -> Records:
    """The records that batches hold, wherever they were read from."""
    sites, notes = carried_sites(batches)
    nothing = pd.DataFrame(columns=list(_MAXIMA)).astype(_MAXIMA)
    lmoments = None
    if any(batch.lmoments is not None for batch in batches):
        site_ids, lmoments = _site_ids(batches, sites), _lmoments(batches)
        parts = [_Reduced(Pool(batches, ["line", "site_id"]), nothing, settings.units)]
    else:
        check_selection(batches, settings)
        peaks, series = _peaks_and_series(batches, settings)
        site_ids = _site_ids(batches, sites)
        parts = _reduce(peaks, series, settings, keep_series)
    notes += [note for part in parts for note in part.notes]
    maxima = _joined(parts, notes)
    set_aside = pd.concat([part.pool.set_aside() for part in parts], ignore_index=True)
    if "duration" in maxima and maxima["duration"].nunique() < 2:
        maxima, set_aside = _one_duration(maxima, set_aside)
    historical = nothing if parts[0].historical is None else parts[0].historical
    account = pd.concat([part.pool.account() for part in parts])
    return Records(
        maxima=maxima.sort_values(_keys(maxima), ignore_index=True),
        historical=historical[_HISTORICAL].sort_values(_HISTORICAL, ignore_index=True),
        lmoments=lmoments,
        sites=sites,
        site_ids=site_ids,
        set_aside=set_aside,
        account=account.groupby(["file", "format"], as_index=False).sum(),
        notes=[*_notes_by_file(batches), *notes, *lookalike_note(site_ids)],
        units=parts[0].units,
        daily=parts[-1].daily,
    )


def _peaks_and_series(batches: list[Batch], settings: RecordsSettings) -> tuple[list[Batch], list[Batch]]:
    peaks: list[Batch] = []
    series: list[Batch] = []
    for batch in batches:
        kind = batch.series or settings.series or ("daily" if daily.is_daily(batch) else "annual")
        (peaks if kind == "annual" else series).append(batch)
        if batch.series != "annual":  # an agency's peaks have no undeclared marks
            set_aside_gap_marks(batch)
    refuse_different_quantities(batches)
    set_aside_impossible_years(batches)
    durations_of_names(peaks, settings)
    return peaks, series


def _reduce(
    peaks: list[Batch], series: list[Batch], settings: RecordsSettings, keep_series: bool
) -> list[_Reduced]:
    has_durations = depths.settle_durations(peaks, series, settings)
    wanted = depths.total_units(settings.units) if has_durations else settings.units
    units = convert_units([*peaks, *series], wanted)
    parts = []
    if peaks:
        pool = Pool(peaks, [*annual.COLUMNS, *["duration"] * has_durations])
        maxima, historical = annual.annual_maxima(pool, settings)
        parts.append(_Reduced(pool, maxima, units, historical))
    if series:
        pool = Pool(series, daily.COLUMNS)
        years = daily.complete_years(pool, settings)
        if settings.durations:
            maxima, units = sliding_maxima(pool, years, units, settings)
        else:
            maxima = daily.daily_maxima(pool, years, settings.mean_days)
        kept = daily.cleaned_series(pool, years) if keep_series else None
        years.notes.extend(daily.count_absent_days(pool))
        parts.append(_Reduced(pool, maxima, units, daily=kept, notes=years.notes))
    return parts


def _keys(maxima: pd.DataFrame) -> list[str]:
    return [name for name in ("site_id", "year", "duration") if name in maxima]


def _one_duration(maxima: pd.DataFrame, set_aside: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    if "duration" in set_aside:
        is_own = set_aside.pop("duration").isin(maxima["duration"])
        set_aside["value"] = set_aside["value"].where(is_own)
    return maxima.drop(columns="duration"), set_aside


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


def _joined(parts: list[_Reduced], notes: list[str]) -> pd.DataFrame:
    if len(parts) == 1:
        return parts[0].maxima
    peaks, series = (part.pool.batches[0].label for part in parts)
    if parts[0].units != parts[1].units:
        raise InputError(
            f"{peaks} gives totals in {parts[0].units}, but {series} in {parts[1].units}. "
            "Name one kind only in records.path."
        )
    maxima = pd.concat([part.maxima for part in parts], ignore_index=True)
    if len(twice := maxima[maxima.duplicated(_keys(maxima))]):
        raise InputError(
            f"site {twice['site_id'].iloc[0]} has a value for {twice['year'].iloc[0]} both in a file "
            f"of peaks (such as {peaks}) and in a daily series (such as {series}). "
            "Name one kind only in records.path."
        )
    if "duration" not in maxima:
        notes.append(
            "peaks are pooled with maxima of daily series, though a daily mean is lower than its peak"
        )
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
