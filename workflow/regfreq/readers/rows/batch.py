"""What every format gives: the rows of one table, not yet reduced to one value a year."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from regfreq.readers.cells.dates import calendar_parts
from regfreq.readers.cells.text import categorical
from regfreq.readers.rows.reasons import Reasons


@dataclass
class Batch:
    """`rows` has these columns, of which site_id, flags and units are categorical:

    line, site_id ('' if the row is no data), value, flags, units ('' if not stated);
    time: NaT without a month, and the 1st of the month unless has_day;
    year: as the file states it, or 0 if it follows from the time;
    swappable: day and month could be the other way round;
    historic: a flood from outside the gauged record;
    duration: in minutes, only where the file gives durations.
    """

    label: str
    format: str
    rows: pd.DataFrame
    reasons: Reasons
    notes: list[str] = field(default_factory=list)
    series: str | None = None  # annual or daily, if the format says which
    year_start_month: int | None = None  # of the agency's own year
    sites: pd.DataFrame | None = None  # facts, in the form of SiteTable.frame
    sites_in_us_units: bool = False  # square miles and feet
    lmoments: pd.DataFrame | None = None  # beside `rows`, in place of its values
    unnamed_site: bool = False  # site_id is a stand-in for the name of the file
    sheet: str | None = None  # only if the workbook has several
    quantity: str | None = None  # flow, rain, level or weather, if the file says which
    selected_by: frozenset[str] = frozenset()  # the keys of records.where that the table has

    def set_units(self, which: np.ndarray, units: list[str]) -> None:
        self.rows["units"] = categorical(which, units)

    def rough_years(self) -> np.ndarray:
        """The stated year of each row, else its calendar year, else 0."""
        time, stated = self.rows["time"].to_numpy(), self.rows["year"].to_numpy()
        return np.where((stated > 0) | np.isnat(time), stated, calendar_parts(time)[0])
