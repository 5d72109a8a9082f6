"""The largest total over each duration in each year of a daily or finer series.

Weiss, L. L. (1964). Ratio of true to fixed-interval maximum rainfall. J. Hydraul. Div. ASCE 90(HY1).
"""

import numpy as np
import pandas as pd

from regfreq.config.durations import duration_label
from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.rows.units import is_flow, known_unit, total_of
from regfreq.readers.years.daily import Years, first_largest
from regfreq.readers.years.pool import Pool

_DAY = 1440
_DRY_SHARE_OF_RAIN = 0.2


def fixed_time_factor(readings: np.ndarray) -> np.ndarray:
    """A storm seldom starts when the gauge is read, so a total of few readings falls short (Weiss 1964)."""
    return readings / (readings - 0.125)


def sliding_maxima(
    pool: Pool, years: Years, units: str | None, settings: RecordsSettings
) -> tuple[pd.DataFrame, str | None]:
    """The maxima and their units. A window lies within one year, and a gap in it adds nothing."""
    label, durations = pool.batches[0].label, settings.listed_durations()
    if settings.mean_days > 1 or not durations:
        raise InputError(
            f"{label}: for a series, records.durations is a list such as [1d, 3d], and stands in place of "
            "records.mean_days. Change or remove one."
        )
    rows, group = years.rows, years.group
    values = pool["value"][rows]
    if not len(rows):
        return pool.maxima(rows, years.year, values, rows > 0).assign(duration=values), units
    minute = (pool["time"][rows].view(np.int64) + 30) // 60  # 24:00 is read as 23:59:59
    clock = (group.astype(np.int64) << 32) + minute
    step = _usual_steps(clock, group)
    is_rain = _is_rain(pool, values, units)
    amounts, units = _amounts(pool, values, clock, step[group], units, is_rain)
    corrected = is_rain if settings.correct_fixed_times is None else settings.correct_fixed_times
    running = np.append(0, np.cumsum(amounts))
    parts, shorter = [], np.zeros(len(step))
    for minutes in durations:
        fits = minutes % step == 0
        if not fits.all():
            _note_misfits(pool, rows[~fits[group]], minutes, step[~fits], refuse=not fits.any())
        starts = np.searchsorted(clock, clock - int(minutes), side="right")
        ends = first_largest((running[1:] - running[starts]).round(6), group)
        # Summed again, since the difference of two long sums has lost digits.
        totals = np.add.reduceat(np.append(amounts, 0), np.column_stack([starts[ends], ends + 1]).ravel())[
            ::2
        ]
        if corrected:
            totals = totals * fixed_time_factor(np.maximum(minutes / step, 1))
        # The correction is smaller for the longer window, which yet holds the shorter.
        shorter = np.where(fits, np.maximum(totals, shorter), shorter)
        ends = ends[fits]
        parts.append(
            pool.maxima(rows[ends], years.year[ends], shorter[fits], ends >= 0).assign(duration=minutes)
        )
    pool.note(
        rows,
        "a total of n readings is multiplied by n / (n - 0.125), which is 1.14 for one, to allow for fixed "
        "reading times (Weiss 1964); records.correct_fixed_times turns this off"
        if corrected
        else "totals are not corrected for fixed reading times; records.correct_fixed_times turns that on",
    )
    return pd.concat(parts, ignore_index=True), units


def _usual_steps(clock: np.ndarray, group: np.ndarray) -> np.ndarray:
    """The commonest number of minutes between two readings, in each year of each site."""
    gaps = np.diff(clock)
    inside = (gaps > 0) & (gaps <= _DAY)
    keys, counts = np.unique(group[1:][inside].astype(np.int64) * 2048 + gaps[inside], return_counts=True)
    commonest = keys[first_largest(counts, keys // 2048)]
    steps = np.full(group[-1] + 1, _DAY)
    steps[commonest // 2048] = commonest % 2048
    return steps


def _is_rain(pool: Pool, values: np.ndarray, units: str | None) -> bool:
    named = {batch.quantity for batch in pool.batches} & {"rain", "flow"}
    if is_flow(units or "") or named:
        return named == {"rain"} and not is_flow(units or "")
    if known_unit(units or "") in ("mm", "in", "cm"):
        return True
    is_rain = bool(np.mean(values == 0) >= _DRY_SHARE_OF_RAIN)
    for batch in pool.batches:
        batch.notes.append(
            f"the series is {'often' if is_rain else 'seldom'} zero, so it is taken as "
            f"{'rain' if is_rain else 'flow'}; records.units decides otherwise"
        )
    return is_rain


def _amounts(
    pool: Pool, values: np.ndarray, clock: np.ndarray, step: np.ndarray, units: str | None, is_rain: bool
) -> tuple[np.ndarray, str | None]:
    """What each reading adds to a total, and its units."""
    total = total_of(units or "")
    if total is None and (is_rain or known_unit(units or "")):
        return values, units
    # Where a logger reads more often in a flood, each reading stands for less time.
    span = np.clip(np.diff(clock, prepend=clock[0] - _DAY), 0, step)
    name, per_minute = total or (f"{units} x days" if units else None, 1 / _DAY)
    for batch in pool.batches:
        batch.notes.append(f"each value is a rate, and totals are in {name or 'its units times days'}")
    return values * span * per_minute, name


def _note_misfits(pool: Pool, rows: np.ndarray, minutes: float, steps: np.ndarray, refuse: bool) -> None:
    cause = f"readings every {duration_label(steps.min())} give no total over {duration_label(minutes)}"
    if refuse:
        raise InputError(
            f"{pool.batches[0].label}: {cause}. In records.durations, list whole multiples of that step."
        )
    sites = pool.columns["site_id"].categories[np.unique(pool["site_id"][rows])]
    more = f" and {len(sites) - 10} more" if len(sites) > 10 else ""
    pool.note(rows, f"{cause}, in some or all years of: {', '.join(sites[:10])}{more}")
