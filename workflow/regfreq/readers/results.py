"""What reading gives to the rest of the study."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Records:
    """Annual maxima, or at-site L-moments in their place, with the account of every row."""

    maxima: pd.DataFrame  # site_id, year, value, date, flags; and duration, in minutes, if there are several
    historical: pd.DataFrame  # site_id, year, value
    lmoments: pd.DataFrame | None  # site_id, n, l1, t, t3, t4, t5
    sites: pd.DataFrame | None  # facts that the files carry, in the form of SiteTable.frame
    site_ids: list[str]  # every id seen, also those with no usable row
    set_aside: (
        pd.DataFrame
    )  # file, line, site_id, reason; year and value of a peak, else NaN; duration as above
    account: pd.DataFrame  # file, format, rows_read, rows_used, rows_set_aside
    notes: list[str]
    units: str | None
    daily: pd.DataFrame | None = None  # site_id, time, value, year: a series' complete years, on request


@dataclass(frozen=True)
class SiteTable:
    """A row per site: site_id, name, lon, lat, file, line, then the source's other columns as text."""

    frame: pd.DataFrame
    set_aside: pd.DataFrame
    notes: list[str]
    position_columns: tuple[str, ...] = ()  # the source's names for x and y
    rows_read: int = 0  # from the site table itself, if there is one


@dataclass(frozen=True)
class Inputs:
    """Records and sites whose ids agree."""

    records: Records
    sites: SiteTable | None
