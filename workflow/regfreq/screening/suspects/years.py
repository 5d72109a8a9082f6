"""Rows that the reader set aside for a year that no gauge can have measured."""

import pandas as pd

from regfreq.screening.suspects.network import suspects_table

_REASON = r"a date or year in the future \((\d+)\)|^(\d+) is centuries before"


def impossible_years(set_aside: pd.DataFrame) -> pd.DataFrame:
    """From `file, line, site_id, reason`. The days of one such year make one suspect."""
    reasons = pd.Series(set_aside["reason"].unique(), dtype=str)
    years = reasons.str.extract(_REASON).astype(float).max(axis=1).set_axis(reasons).dropna()
    rows = set_aside[set_aside["reason"].isin(years.index)].drop_duplicates(["site_id", "reason"])
    return suspects_table(
        (site, years[reason], "impossible_year", f"{file}, line {line}: {reason}. It is not used; correct it")
        for file, line, site, reason in rows[["file", "line", "site_id", "reason"]].to_numpy(object)
    )
