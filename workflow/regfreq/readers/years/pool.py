"""The rows of many files side by side, since the record of one site may be spread over several."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from regfreq.config.durations import duration_label
from regfreq.errors import InputError
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.reasons import SET_ASIDE_TYPES, Reasons, spelt_out


class Pool:
    """Takes over the rows of its batches, which are left without them to save memory."""

    def __init__(self, batches: Sequence[Batch], columns: Sequence[str]) -> None:
        self.batches = batches
        self.batch = np.repeat(np.arange(len(batches), dtype=np.int32), [len(one.rows) for one in batches])
        self.reasons = Reasons.joined([one.reasons for one in batches])
        self.columns: dict[str, Any] = {}
        for name in columns:
            parts = [one.rows.pop(name) for one in batches]
            is_text = isinstance(parts[0].dtype, pd.CategoricalDtype)
            self.columns[name] = (
                union_categoricals(parts, sort_categories=True) if is_text else np.concatenate(parts)
            )
        self.series = self["site_id"]  # a code for each site and duration
        if "duration" in self.columns:
            different, rank = np.unique(self["duration"], return_inverse=True)
            self.series = self.series.astype(np.int64) * len(different) + rank
            self.series = np.unique(self.series, return_inverse=True)[1]
        self.peak_years: np.ndarray | None = None  # once rows that are peaks have their years
        for one in batches:
            one.rows, one.reasons = pd.DataFrame(), Reasons(0)

    def __getitem__(self, name: str) -> np.ndarray:
        """A column; for one of text, codes that sort as the text does."""
        column = self.columns[name]
        return column.codes if isinstance(column, pd.Categorical) else column

    def text(self, name: str, rows: np.ndarray) -> pd.Series:
        return spelt_out(self[name][rows], self.columns[name].categories)

    def site(self, row: int) -> str:
        site = self.columns["site_id"][row]
        return f"{site} ({duration_label(self['duration'][row])})" if "duration" in self.columns else site

    def place(self, row: int) -> str:
        return f"{self.batches[self.batch[row]].label}, line {self['line'][row]}"

    def note(self, rows: np.ndarray, text: str) -> None:
        """Say something of the files that these rows came from."""
        for at in np.unique(self.batch[rows]):
            self.batches[at].notes.append(text)

    def maxima(
        self, rows: np.ndarray, years: np.ndarray, values: np.ndarray, dated: np.ndarray
    ) -> pd.DataFrame:
        days = np.where(dated, self["time"][rows].astype("datetime64[D]"), np.datetime64("NaT"))
        return pd.DataFrame(
            {
                "site_id": self.text("site_id", rows),
                "year": years.astype(np.int64),
                "value": values,
                "date": days.astype("datetime64[us]"),
                "flags": self.text("flags", rows),
            }
            | self._durations(rows)
        )

    def _durations(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        return {"duration": self["duration"][rows]} if "duration" in self.columns else {}

    def set_aside(self) -> pd.DataFrame:
        rows = np.flatnonzero(~self.reasons.in_use)
        rows = rows[np.lexsort((self["line"][rows], self.batch[rows]))]
        columns = {
            "file": spelt_out(self.batch[rows], [one.label for one in self.batches]),
            "line": self["line"][rows],
            "site_id": self.text("site_id", rows),
            "reason": self.reasons.of(rows),
        }
        table = pd.DataFrame(columns).astype(SET_ASIDE_TYPES).assign(year=np.nan, value=np.nan)
        if self.peak_years is None:
            return table
        years = np.where(self.peak_years[rows] > 0, self.peak_years[rows], np.nan)
        return table.assign(year=years, value=self["value"][rows], **self._durations(rows))

    def account(self) -> pd.DataFrame:
        read, used, left = (
            np.bincount(self.batch[rows], minlength=len(self.batches))
            for rows in (slice(None), self.reasons.in_use, ~self.reasons.in_use)
        )
        names = {"file": [one.label for one in self.batches], "format": [one.format for one in self.batches]}
        return pd.DataFrame(names | {"rows_read": read, "rows_used": used, "rows_set_aside": left})


def settle_repeats(pool: Pool, moment: np.ndarray, conflicts: str) -> np.ndarray:
    """Leave one row in use for each series and `moment` (below 2**40), and return them in that order."""
    rows = np.flatnonzero(pool.reasons.in_use).astype(np.int32)
    key = (pool.series[rows].astype(np.int64) << 40) + moment[rows]
    order = np.argsort(key, kind="stable")
    rows, key = rows[order], key[order]
    same = key[1:] == key[:-1]
    if not same.any():
        return rows
    involved = np.append(same, False) | np.append(False, same)
    twins, key = rows[involved], key[involved]
    # Which row stays must not depend on the order of the rows.
    order = np.lexsort((pool["flags"][twins], ~pool["has_day"][twins], -pool["value"][twins], key))
    twins, key = twins[order], key[order]
    first = np.append(True, key[1:] != key[:-1])
    group = np.cumsum(first) - 1
    differs = ~np.isclose(pool["value"][twins], pool["value"][twins[first]][group], rtol=1e-12, atol=0)
    if differs.any() and conflicts == "error":
        at = int(differs.argmax())
        earlier, later = sorted((twins[first][group[at]], twins[at]))
        _refuse(
            pool, earlier, later, np.unique(group[differs]).size - 1, differs.sum() > max(3, len(rows) / 4)
        )
    if conflicts == "set_aside":
        pool.reasons.add(
            twins[np.isin(group, group[differs])], "another row gives another value for this date or year"
        )
    pool.reasons.add(twins[differs], "another row gives a larger value for this date or year")
    pool.reasons.add(twins[~first], "repeats another row")
    return rows[pool.reasons.in_use[rows]]


def _refuse(pool: Pool, first: int, second: int, others: int, is_the_rule: bool) -> None:
    time, values = pool["time"][first], pool["value"]
    when = pool["year"][first] if np.isnat(time) else str(time).removesuffix("T00:00:00")
    more = f" (and {others} more such cases)" if others else ""
    remedy = (
        "Remove one; or if they are different sites, name the column in records.columns.site_id; "
        "or set records.conflicts to largest or set_aside."
    )
    if is_the_rule:
        remedy = (
            "So many are no slips: the rows are of different series. Read one kind of file or sheet at a "
            "time, name the column of sites in records.columns.site_id, or choose rows with records.where. "
            "If they are maxima of months or seasons, records.conflicts decides."
        )
    raise InputError(
        f"{pool.place(first)} and {pool.place(second)}: site {pool.site(first)} has two values for {when}, "
        f"{values[first]:.15g} and {values[second]:.15g}{more}. {remedy}"
    )
