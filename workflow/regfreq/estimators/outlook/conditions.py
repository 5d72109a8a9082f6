"""What the floods change with: the year itself, or a covariate with a value for each year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.errors import InputError

RECENT_YEARS = 30
_CLEAR_TREND = 2.0  # standard errors


@dataclass(frozen=True)
class Conditions:
    table: pd.Series | None = None  # by year, in order; None stands for the year itself
    source: str = ""

    def of_record(self, years: np.ndarray) -> np.ndarray:
        values = self._given(years, "the records cover", "choose a longer covariate")
        if np.ptp(values) == 0:
            raise InputError(f"{self.source} has the same value in every year of record. Choose another.")
        return values

    def named(self, years: np.ndarray) -> np.ndarray:
        remedy = "from a scenario if they lie ahead; or take them out of change.years"
        return self._given(years, "change.years asks for", remedy)

    def _given(self, years: np.ndarray, needed_by: str, remedy: str) -> np.ndarray:
        if self.table is None:
            return years.astype(float)
        if len(lacking := np.setdiff1d(years, self.table.index)):
            raise InputError(
                f"{self.source} has no value for {_spans(lacking)}, which {needed_by}. It runs from "
                f"{self.table.index[0]} to {self.table.index[-1]}. Add rows for those years, {remedy}, "
                "or remove change.covariate to let the floods change with the year."
            )
        return self.table[years].to_numpy(float)

    def until(self, year: int) -> "Conditions":
        return self if self.table is None else Conditions(self.table.loc[:year], self.source)

    def continued(self, years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Values and their variances. Past its end the covariate follows the line of its last years.

        An index that only swings, such as El Niño's, has no clear line, and stays at its recent mean.
        """
        if self.table is None:
            return years.astype(float), np.zeros(len(years))
        known, recent = self.table.index.to_numpy(), self.table.iloc[-RECENT_YEARS:]
        middle, level = recent.index.to_numpy().mean(), recent.mean()
        lever, values = recent.index.to_numpy() - middle, recent.to_numpy() - level
        slope = lever @ values / (lever @ lever)
        scatter = ((values - slope * lever) ** 2).sum() / (len(recent) - 2)
        slope_variance = scatter / (lever @ lever)
        slope *= max(1 - _CLEAR_TREND**2 * slope_variance / max(slope**2, 1e-300), 0)
        beyond = years > known[-1]
        return (
            np.where(beyond, level + slope * (years - middle), np.interp(years, known, self.table)),
            beyond * (scatter * (1 + 1 / len(recent)) + slope_variance * (years - middle) ** 2),
        )


def _spans(years: np.ndarray) -> str:
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    texts = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(texts[:6]) + (" and more" if len(texts) > 6 else "")
