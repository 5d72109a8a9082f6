"""The tables of two runs, side by side."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from regfreq.config.durations import duration_label
from regfreq.storage import files, layout


@dataclass(frozen=True)
class Pair:
    earlier: Path
    current: Path

    @cached_property
    def durations(self) -> list[set[float]]:
        """Of each run. One without that axis has none."""
        tables = (
            files.read_table(run / layout.table_file("regions")) for run in (self.earlier, self.current)
        )
        return [set(table.get("duration", ())) for table in tables]

    @property
    def has_earlier_design(self) -> bool:
        return (self.earlier / layout.DESIGN_FLOODS).exists()

    def tables(self, name: str) -> list[pd.DataFrame]:
        """At the durations that both runs have."""
        common = set.intersection(*self.durations)
        tables = (_read(run, name) for run in (self.earlier, self.current))
        return [table[table["duration"].isin(common)] if "duration" in table else table for table in tables]

    def joined(self, name: str, *keys: str) -> pd.DataFrame:
        """Earlier columns end in `_before`. `where` is `left_only` for a row that has gone, `right_only`
        for a new one, and else `both`."""
        on = [*keys, *["duration"] * all(self.durations)]
        numbers = {key: float for key in on if key in ("year", "return_period", "duration")}
        before, now = (table.astype(numbers) for table in self.tables(name))
        return before.merge(now, "outer", on, suffixes=("_before", ""), indicator="where", sort=True)

    def units(self) -> tuple[str, str]:
        before, now = (table["units"].fillna("").iloc[0] or "unstated" for table in self.tables("account"))
        return before, now


def labels(rows: pd.DataFrame, column: str) -> pd.Series:
    """The names of sites or regions, each with its duration if there are several."""
    if "duration" not in rows or rows.empty:
        return rows[column]
    return (
        rows[column] + " at " + rows["duration"].map({at: duration_label(at) for at in {*rows["duration"]}})
    )


def _read(run: Path, name: str) -> pd.DataFrame:
    if name == "design_floods" and not (run / layout.DESIGN_FLOODS).exists():
        return _read(run, "quantiles").assign(method="index_flood_gev")  # as the first release designed
    return files.read_table(run / layout.table_file(name))
