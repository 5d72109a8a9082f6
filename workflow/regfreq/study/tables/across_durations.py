"""The tables of a study with several durations, from those of each."""

import numpy as np
import pandas as pd

from regfreq.config.durations import duration_label
from regfreq.estimators.durations.consistent import consistent_rows
from regfreq.estimators.durations.formula import idf_formulas
from regfreq.study.site_status import in_use
from regfreq.study.tables.findings import Findings
from regfreq.study.tables.remarks import for_all_durations, spans

_THE_SAME = ("account", "refinement", "suspects", "frozen_regions")
_MOSTLY_THE_SAME = ("notes", "set_aside")
_KEYS = ["site_id", "duration"]


def with_borrowed(found: Findings, estimates: pd.DataFrame) -> pd.DataFrame:
    """One duration's estimates, and those of the gauges that have no usable record of it."""
    sites, rows = found.work["sites"], pd.concat(found.parts("rows"))
    borrowed = rows[rows["site_id"].isin(sites.loc[sites["reason"] != "", "site_id"])]
    if borrowed.empty:
        return estimates
    return pd.concat([estimates, borrowed.assign(flags="borrowed")[estimates.columns]], ignore_index=True)


def tidied(
    tables: dict[str, pd.DataFrame], records: pd.DataFrame, set_aside: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """What holds at every duration is said once, with none. `records` and `set_aside` are as read."""
    sites, tidy = tables["sites"], {}
    minutes = sorted(set(sites["duration"]))
    for name, table in tables.items():
        columns = [column for column in table if column != "duration"]
        if name in _THE_SAME:
            tidy[name] = table.loc[table["duration"] == minutes[0], columns]
        elif name in _MOSTLY_THE_SAME:
            everywhere = table.groupby(columns, dropna=False)["duration"].transform("nunique") == len(minutes)
            once = table.assign(duration=table["duration"].mask(everywhere))
            tidy[name] = once[~everywhere | (table["duration"] == minutes[0])]
        else:
            table = table[[columns[0], "duration", *columns[1:]]]
            tidy[name] = table.sort_values([columns[0], "duration"], kind="stable", ignore_index=True)

    lacking = sites[(sites["reason"] != "") & sites["site_id"].isin(in_use(sites)["site_id"])]
    design = consistent_rows(tidy["design_floods"])
    design["borrowed"] = _among(design, lacking)
    design["attention"] = design["site_id"].map(for_all_durations(design))
    ddf = _ddf(design)
    # A gauge that never measured a duration has nothing there to set aside.
    aside = tidy["set_aside"]
    aside = aside[aside["file"].notna() | ~_among(aside, lacking[lacking["n"] == 0])]
    lost = set_aside.reindex(columns=aside.columns).query("duration.notna() and duration not in @minutes")
    unusable = sorted(set(records["duration"]) - set(minutes))
    return tidy | {
        "design_floods": design,
        "ddf": ddf,
        "idf": idf_formulas(ddf),
        "set_aside": pd.concat([aside, lost]) if len(lost) else aside,
        "notes": pd.concat([_once(tidy["notes"], "change", minutes), _notes(design, unusable)]),
    }


def _among(table: pd.DataFrame, others: pd.DataFrame) -> pd.Series:
    return pd.Series(table.set_index(_KEYS).index.isin(others.set_index(_KEYS).index), table.index)


def _ddf(design: pd.DataFrame) -> pd.DataFrame:
    table = design.assign(depth=design["quantile"], intensity=60 * design["quantile"] / design["duration"])
    return table[[*_KEYS, "return_period", "depth", "lower", "upper", "intensity", "borrowed"]]


def _once(notes: pd.DataFrame, topic: str, minutes: list[float]) -> pd.DataFrame:
    """The middle one of the notes that some durations have on this topic speaks for them all."""
    is_own = (notes["topic"] == topic) & notes["duration"].notna()
    if not is_own.any():
        return notes
    own = notes[is_own]
    middle = own.iloc[[len(own) // 2]]
    where = spans(minutes, [at for at, one in enumerate(minutes) if one in set(own["duration"])])
    return pd.concat([notes[~is_own], middle.assign(note=f"At {where}: " + middle["note"], duration=np.nan)])


def _notes(design: pd.DataFrame, unusable: list[float]) -> pd.DataFrame:
    borrowing = design.loc[design["borrowed"], "site_id"].nunique()
    notes = {
        f"no gauge has a usable record of {', '.join(map(duration_label, unusable))}, so there are no "
        "results for it. screening.min_years is the usual cause": unusable,
        f"some durations have no usable record at {borrowing} of the gauges, which borrow them from their "
        "neighbours and their own other durations": borrowing,
    }
    said = [note for note, holds in notes.items() if holds]
    return pd.DataFrame({"topic": "durations", "note": said}, dtype=str)
