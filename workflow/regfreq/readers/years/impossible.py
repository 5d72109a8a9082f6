"""Years that no gauge can have measured, such as 2109 typed for 2019."""

import datetime
from collections.abc import Sequence

import numpy as np
import pandas as pd

from regfreq.readers.rows.batch import Batch

_BEFORE_GAUGES = 1700
_LONGEST_BREAK = 5  # years, in a series from a model
_SHORTEST_RUN = 3


def set_aside_impossible_years(batches: Sequence[Batch]) -> None:
    """A series from a model is kept: it lies wholly in the future, or runs on into it without a break."""
    today = np.datetime64(datetime.date.today())
    this_year = today.astype(object).year
    years = [batch.rough_years() for batch in batches]
    odd = []
    for batch, year in zip(batches, years, strict=True):
        # The water year that has begun is labelled by next year.
        ahead = (batch.rows["time"].to_numpy() > today + 2) | (year > this_year + 1)
        early = (year > 0) & (year < _BEFORE_GAUGES) & ~batch.rows["historic"].to_numpy()
        odd.append((ahead | early) & (batch.reasons.in_use | batch.rows["historic"].to_numpy()))
    if not any(rows.any() for rows in odd):
        return
    seen = pd.concat(
        pd.DataFrame({"site_id": batch.rows["site_id"], "year": year, "odd": rows})[batch.reasons.in_use]
        .drop_duplicates()
        .astype({"site_id": str})
        for batch, year, rows in zip(batches, years, odd, strict=True)
    )
    modelled = _modelled(seen)
    for batch, year, rows in zip(batches, years, odd, strict=True):
        at = np.flatnonzero(rows)
        kept = pd.MultiIndex.from_arrays([batch.rows["site_id"].iloc[at], year[at]]).isin(modelled)
        if (kept & (year[at] >= this_year)).any():
            batch.notes.append("the years run on into the future, so they are taken as those of a model")
        slips = at[~kept]
        different, which = np.unique(year[slips], return_inverse=True)
        reasons = [
            f"{one} is centuries before the rest of the record"
            if one < _BEFORE_GAUGES
            else f"a date or year in the future ({one})"
            for one in different
        ]
        batch.reasons.add_each(slips, which, reasons)
        batch.rows.loc[batch.rows.index[slips], ["historic", "year"]] = False, 0
        batch.rows.loc[batch.rows.index[slips], "time"] = pd.NaT


def _modelled(seen: pd.DataFrame) -> pd.MultiIndex:
    """The sites and years that are odd, but no slips."""
    seen = seen.drop_duplicates().sort_values(["site_id", "year", "odd"], ignore_index=True)
    longest = np.where(seen["year"].shift() < _BEFORE_GAUGES, 100, _LONGEST_BREAK)
    run = ((seen["site_id"] != seen["site_id"].shift()) | (seen["year"].diff() > longest)).cumsum()
    odd = seen["odd"]
    is_long = (odd.groupby(run).transform("sum") >= _SHORTEST_RUN) | (seen["year"] < _BEFORE_GAUGES)
    joins_the_rest = ~odd.groupby(run).transform("all")
    site = odd.groupby(seen["site_id"])
    stands_alone = site.transform("all") & (site.transform("size") >= _SHORTEST_RUN)
    kept = odd & ((is_long & joins_the_rest) | stands_alone)
    return pd.MultiIndex.from_frame(seen.loc[kept, ["site_id", "year"]])
