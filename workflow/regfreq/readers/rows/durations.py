"""Durations in a column, or in the names of sheets and files, which make several series of one site."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from regfreq.config.durations import MINUTES_IN, minutes_of, split_duration
from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.text import categorical, labels
from regfreq.readers.rows.batch import Batch
from regfreq.readers.tables.headers import columns_for
from regfreq.readers.tables.table import Table


def add_durations(batch: Batch, table: Table, settings: RecordsSettings) -> int | None:
    """Give the rows their durations if a column holds them, and return that column."""
    column = next(iter(columns_for(table.names, "duration")), None)
    in_use = batch.reasons.in_use
    if column is None or not in_use.any():
        return None
    cells = labels(table.columns[column])
    used = [cell for cell in cells.categories[np.unique(cells.codes[in_use])] if cell]
    if not used or not (settings.durations or _parts_series(batch, cells.codes)):
        return None
    given = settings.named_durations()
    minutes = {cell: given.get(cell) or minutes_of(cell) for cell in used}
    bare = {cell: float(cell.replace(",", ".")) for cell in used if not minutes[cell] and _is_length(cell)}
    if bare and (unit := _unit(table.names[column], set(bare.values()), batch)):
        minutes |= {cell: round(number * unit, 4) for cell, number in bare.items()}
    if unknown := [cell for cell in used if not minutes[cell]]:
        if len(used) == 1:
            return None
        raise InputError(
            f"{table.label}: '{unknown[0][:40]}' under '{table.names[column]}' is no duration with a unit. "
            "Head the column 'duration (min)', 'duration (h)' or 'duration (d)'; or say what each cell "
            f"means, as in records.durations: {{'{unknown[0][:40]}': 1h}}."
        )
    durations = np.array([minutes.get(cell) for cell in cells.categories], float)[cells.codes]
    batch.rows["duration"] = durations
    batch.reasons.add(np.isnan(durations), "no duration")
    return column


def durations_of_names(batches: Sequence[Batch], settings: RecordsSettings) -> None:
    """Sheets or files of maxima that are all named for a duration, as in 1h and 24h, are no sites."""
    if any("duration" in batch.rows for batch in batches):
        return
    given = settings.named_durations()
    names = [batch.sheet or PurePosixPath(batch.label).stem for batch in batches]
    parts = [(given[name], "given", "") if name in given else split_duration(name) for name in names]
    found = [part for part in parts if part]
    # H1.csv and 03D.csv are more likely gauges.
    are_clear = all(
        len(part[1]) > 1 or re.search(r"\d[-_ ]?[hd]", name) for name, part in zip(names, found, strict=False)
    )
    if len(found) < len(batches) or len({part[0] for part in found}) < 2 or not are_clear:
        return
    rests = [part[2] for part in found]
    for batch, name, (minutes, _, rest) in zip(batches, names, found, strict=True):
        batch.rows["duration"] = minutes
        batch.notes.append(f"the duration is taken from the name of the {'sheet' if batch.sheet else 'file'}")
        file = PurePosixPath(batch.label.removesuffix(f"[{batch.sheet}]"))
        site = file.stem if batch.sheet and len(set(rests)) == 1 else rest or file.parent.name or "site"
        ids = batch.rows["site_id"].cat
        is_unnamed = {own for own in ids.categories if own == name or (own and batch.unnamed_site)}
        renamed = [site if own in is_unnamed else own for own in ids.categories]
        batch.rows["site_id"] = categorical(ids.codes.to_numpy(), renamed)


def _is_length(cell: str) -> bool:
    return re.fullmatch(r"(?=.*[1-9])[0-9]{1,6}(?:[.,][0-9]*)?", cell) is not None


def _parts_series(batch: Batch, duration: np.ndarray) -> bool:
    """Each duration of an axis comes back year after year. How long each flood lasted does not."""
    rows = pd.DataFrame(
        {"site": batch.rows["site_id"].cat.codes, "year": batch.rough_years(), "of": duration}
    )
    rows = rows[batch.reasons.in_use].drop_duplicates()
    coverage, _, per_year = _coverage(rows)
    if coverage > 0.7 or (coverage > 0.4 and per_year >= 1.5):
        return True
    several = rows[rows.duplicated(["site", "year"], keep=False)]  # as where a recorder joined a daily gauge
    coverage, years, _ = _coverage(several) if len(several) else (0, 0, 0)
    return coverage > 0.9 and years >= 3


def _coverage(rows: pd.DataFrame) -> tuple[float, float, float]:
    """The share of its site's years that a duration has, the years of a site, and the durations of a year."""
    sites, years, series = (len(rows.drop_duplicates(["site", *by])) for by in ([], ["year"], ["of"]))
    return (len(rows) / series) / (years / sites), years / sites, len(rows) / years


def _unit(header: str, numbers: set[float], batch: Batch) -> float | None:
    """The minutes in one unit of bare numbers: from the header, else from the durations that are usual."""
    last_word = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())[-1]
    if last_word in MINUTES_IN:
        return MINUTES_IN[last_word]
    if unit := usual_unit(numbers):
        batch.notes.append(f"the numbers under '{header}' are taken as {'hours' if unit > 1 else 'minutes'}")
    return unit


def usual_unit(numbers: set[float]) -> float | None:
    """The minutes in one unit, where bare numbers are usual durations in only one of minutes and hours."""
    if 24 in numbers and max(numbers) < 1440 and not {5, 10, 15, 30, 60} <= numbers:
        return 60
    return 1 if 1440 in numbers or (60 in numbers and not numbers & {3, 7, 90}) else None
