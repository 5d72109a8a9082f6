"""Files as hydrologists have them become annual maxima and site facts."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.config.paths import record_files
from regfreq.errors import InputError
from regfreq.readers.results import Inputs, Records, SiteTable

__all__ = [
    "Inputs",
    "Records",
    "SiteTable",
    "describe",
    "read_historical",
    "read_inputs",
    "read_records",
    "read_sites",
]

_NAMES = {"id": "site_id", "ams": "value"}
_SET_ASIDE = ["file", "line", "site_id", "reason"]


def _table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""]).rename(columns=_NAMES)
    if "site_id" not in table:
        raise InputError(f"{path.name}: no column of site ids. Call it site_id.")
    return table.assign(file=path.name, line=table.index + 2)


def _site_frame(table: pd.DataFrame) -> pd.DataFrame:
    first = ["site_id", "name", "lon", "lat", "file", "line"]
    frame = table.reindex(columns=first + [name for name in table if name not in first])
    frame = frame.assign(name=frame["name"].fillna("")).astype({"lon": float, "lat": float, "name": str})
    return frame.sort_values("site_id", ignore_index=True)


def read_records(settings: RecordsSettings) -> Records:
    rows = pd.concat([_table(path) for path in record_files(settings)], ignore_index=True)
    counts = rows.groupby("file").size().rename("rows_read").reset_index()
    account = counts.assign(format="table", rows_used=counts["rows_read"], rows_set_aside=0)
    site_ids = sorted(set(rows["site_id"]))
    lmoments = sites = None
    if "l1" in rows:
        names = ["n", "l1", "t", "t3", "t4", "t5"]
        lmoments = rows.reindex(columns=["site_id", *names]).astype(dict.fromkeys(names, float) | {"n": int})
        sites = _site_frame(rows.drop(columns=names, errors="ignore"))
        rows = rows.iloc[:0].assign(year=0, value=0.0)
    date = pd.to_datetime(rows["date"] if "date" in rows else pd.Series(pd.NaT, index=rows.index))
    start = settings.year_start_month or 1
    year = (
        rows["year"].astype(int)
        if "year" in rows
        else date.dt.year + ((date.dt.month >= start) & (start > 1))
    )
    maxima = rows[["site_id"]].assign(year=year, value=rows["value"].astype(float), date=date, flags="")
    maxima = maxima.sort_values(["site_id", "year"], ignore_index=True)
    if maxima.duplicated(["site_id", "year"]).any():
        raise InputError("Two values for one site and year. Set records.year_start_month.")
    historical = maxima.iloc[:0, :3]
    return Records(
        maxima,
        historical,
        lmoments,
        sites,
        site_ids,
        pd.DataFrame(columns=_SET_ASIDE),
        account,
        [],
        settings.units,
    )


def read_sites(settings: SitesSettings, known_ids: Collection[str] = ()) -> SiteTable:
    if settings.path is None:
        raise InputError("sites.path is not set. Name a site table.")
    return SiteTable(_site_frame(_table(settings.path)), pd.DataFrame(columns=_SET_ASIDE), [], ("lon", "lat"))


def read_inputs(records: RecordsSettings, sites: SitesSettings) -> Inputs:
    read = read_records(records)
    if sites.path is not None:
        return Inputs(read, read_sites(sites, read.site_ids))
    if read.sites is None:
        return Inputs(read, None)
    return Inputs(read, SiteTable(read.sites, pd.DataFrame(columns=_SET_ASIDE), []))


def describe(inputs: Inputs) -> str:
    return inputs.records.account.to_string(index=False)


def read_historical(path: Path) -> pd.DataFrame:
    numbers = ["year", "value", "threshold", "start_year", "end_year"]
    return _table(path).reindex(columns=["site_id", *numbers]).astype(dict.fromkeys(numbers, float))
