"""The tables of two runs, side by side."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from regfreq.storage import files, layout


@dataclass(frozen=True)
class Pair:
    earlier: Path
    current: Path

    def tables(self, name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        file = layout.table_file(name)
        return files.read_table(self.earlier / file), files.read_table(self.current / file)

    def joined(self, name: str, *keys: str) -> pd.DataFrame:
        """Earlier columns end in `_before`. `where` is `left_only` for a row that has gone, `right_only`
        for a new one, and else `both`."""
        numbers = {key: float for key in keys if key in ("year", "return_period")}
        before, now = (table.astype(numbers) for table in self.tables(name))
        return before.merge(now, "outer", list(keys), suffixes=("_before", ""), indicator="where", sort=True)

    def units(self) -> tuple[str, str]:
        before, now = (table["units"].fillna("").iloc[0] or "unstated" for table in self.tables("account"))
        return before, now
