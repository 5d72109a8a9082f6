"""Maxima of several durations become totals over their duration, whether given as depths or as rates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from regfreq.config.durations import MOST_DURATIONS, duration_label
from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.units import total_of


def total_units(units: str | None) -> str | None:
    return (total_of(units or "") or (units,))[0]


def settle_durations(peaks: Sequence[Batch], series: Sequence[Batch], settings: RecordsSettings) -> bool:
    """Whether the peaks have durations. If so, their values are totals from here on."""
    own = [batch for batch in peaks if "duration" in batch.rows]
    lacking = [batch for batch in peaks if "duration" not in batch.rows]
    lacking += [] if settings.durations else series
    found = {minutes for batch in own for minutes in batch.rows["duration"][batch.reasons.in_use].unique()}
    if lacking and settings.durations:
        raise InputError(
            f"{lacking[0].label}: records.durations needs a daily or finer series, or a table of durations, "
            "but these are maxima of no stated duration. Remove the setting, or add a column 'duration'."
        )
    if len(found) < 2 and not settings.durations:
        return False
    if lacking:
        raise InputError(
            f"{own[0].label} has several durations, but {lacking[0].label} states none. Give it a column "
            "'duration'; or if it is a daily or finer series, list the durations in records.durations."
        )
    if not own:
        return False
    remedy = "If the column holds how long each event lasted, rename it."
    limits.refuse_above(MOST_DURATIONS, len(found), "durations", own[0].label, remedy)
    for batch in own:
        negative = batch.rows["value"].to_numpy() < 0
        marks, which = np.unique(batch.rows["value"][negative], return_inverse=True)
        batch.reasons.add_each(negative, which, [f"a negative depth marks a gap ({one:g})" for one in marks])
        batch.rows.loc[negative, "value"] = np.nan
    singles = [batch for batch in own if batch.rows["duration"].nunique() == 1]
    for together in [singles, *([batch] for batch in own if batch.rows["duration"].nunique() > 1)]:
        if together:
            _to_totals(together, settings.units or "")
    _keep_listed(own, found, settings.listed_durations(), others_may_have=bool(series))
    return True


def _keep_listed(
    batches: Sequence[Batch], found: set[float], listed: list[float], others_may_have: bool
) -> None:
    if (absent := [minutes for minutes in listed if minutes not in found]) and not others_may_have:
        raise InputError(
            f"{batches[0].label}: no values for {duration_label(absent[0])}, which records.durations lists. "
            f"The durations are: {', '.join(map(duration_label, sorted(found)))}."
        )
    for batch in batches if listed else ():
        batch.reasons.add(~batch.rows["duration"].isin(listed).to_numpy(), "not among records.durations")


def _share_that_rises(batches: Sequence[Batch]) -> float:
    """Of the steps from one duration to the next within a site and year; NaN if none rises or falls."""
    rows = pd.concat(
        batch.rows[["site_id", "duration", "value"]].assign(year=batch.rough_years())[batch.reasons.in_use]
        for batch in batches
    )
    largest = rows.groupby(["site_id", "year", "duration"], observed=True)["value"].max()
    steps = largest.groupby(["site_id", "year"], observed=True).diff()
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    return rises / (rises + falls) if rises + falls else np.nan


def _to_totals(batches: Sequence[Batch], default_units: str) -> None:
    rising = _share_that_rises(batches)
    # An intensity with no unit of time is per hour, unless no duration is shorter than a day.
    period = "day" if min(batch.rows["duration"].min() for batch in batches) >= 1440 else "hour"
    for batch in batches:
        units = batch.rows["units"].cat
        codes = units.codes.to_numpy()
        names, per_minute = list(units.categories), np.full(len(units.categories), np.nan)
        for at in np.unique(codes[batch.reasons.in_use]):
            stated = names[at]
            total = total_of(stated or default_units)
            if total and rising > 0.75 and stated:
                raise InputError(
                    f"{batch.label}: the values are said to be in {stated}, but they rise with duration, as "
                    "depths do and rates cannot. Correct the units in the file."
                )
            if total and not rising > 0.75:
                names[at], per_minute[at] = total
                batch.notes.append(f"rates in {stated or default_units} are turned into totals in {total[0]}")
            elif rising < 0.5:
                per_minute[at] = 1 / (1440 if period == "day" else 60)
                names[at] = stated.partition("/")[0] if stated.count("/") == 1 else stated
                batch.notes.append(
                    f"the values fall with duration, so they are taken as intensities per {period} and "
                    "turned into depths; if the rate is another, state it in records.units"
                )
            elif not stated:
                why = "rise with duration, so they " if rising >= 0.5 else ""
                batch.notes.append(f"the values {why}are taken as depths, not as intensities")
        factor = per_minute[codes] * batch.rows["duration"].to_numpy()
        batch.rows["value"] *= np.where(np.isnan(factor), 1, factor)
        batch.set_units(codes, names)
