"""A row for each site, and a column for each year."""

import re
from dataclasses import replace

import numpy as np

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.date_spellings import looks_like_date
from regfreq.readers.cells.numbers import looks_like_number
from regfreq.readers.cells.text import is_among, matches
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.of_table import Roles, read_rows
from regfreq.readers.rows.roles import site_columns, unnamed_site_columns
from regfreq.readers.rows.time_columns import time_columns
from regfreq.readers.rows.unread import heed_other_columns
from regfreq.readers.tables.headers import SUMMARY_WORDS, columns_for, role_of
from regfreq.readers.tables.melt import melt
from regfreq.readers.tables.table import NoSuchTable, Table


def recognises(table: Table, settings: RecordsSettings) -> bool:
    if settings.layout is not None:
        return settings.layout == "year_columns"
    if settings.columns.value or len(_years(table)) < 2:
        return False
    date, _, year = time_columns(table, settings.columns)
    if date == [0] and not columns_for(table.names, "date") and not settings.columns.date:
        raise InputError(
            f"{table.label}: both the header and the first column could be years. "
            "Set records.layout to site_columns or year_columns."
        )
    return not date and year is None


def read(table: Table, settings: RecordsSettings) -> Batch:
    years = _years(table)
    site = site_columns(table, settings.columns.site_id, one_row_each=True)
    if not site and role_of(table.names[0])[0] is not None:  # a position or a rank is no id on its own
        site = unnamed_site_columns(table, years, one_row_each=True)
    site = site or [0]
    if not years or site[0] in years:
        raise NoSuchTable(
            f"{table.label}: a column per year needs a column of sites and years in the header, but "
            f"the columns are: {table.listing()}. Check records.layout."
        )
    units = columns_for(table.names, "units")[:1]
    no_site = _notes_and_summaries(table, site[0], list(years))
    table = replace(table, lone=no_site, misfit=table.misfit & ~no_site)
    long = melt(table, list(years), site + units, {"year": list(years.values())})
    at = len(site + units)
    roles = Roles(value=at + 1, site=list(range(len(site))), year=at, units=len(site) if units else None)
    batch = read_rows(
        long, roles, settings, "column per year", unwanted={"a note or a summary row": long.lone}
    )
    heed_other_columns(batch, long, roles, settings)
    batch.rows.loc[long.lone, "site_id"] = ""
    batch.notes.append(f"sites from '{table.listing(site)}'; each cell under a year is counted as a row")
    if others := [at for at, name in enumerate(table.names) if name and at not in {*years, *site, *units}]:
        batch.notes.append(f"these columns are not read as years: {table.listing(others)}")
    return batch


def _notes_and_summaries(table: Table, site: int, years: list[int]) -> np.ndarray:
    """Rows such as "Mean" or "Source: the agency, 2020", which have no year to be told from data by."""
    numbers = np.sum([looks_like_number(table.columns[at]) for at in years], axis=0)
    is_note = table.lone | (table.misfit & (numbers == 0))
    is_note |= matches(table.columns[0], r"(?is)(?:sources?|notes?|remarks?|units?):.*")
    return is_note | is_among(table.columns[site], SUMMARY_WORDS)


def _years(table: Table) -> dict[int, str]:
    """R puts an X before a name that is a number, and people put Q or WY."""
    bare = [re.sub(r"^(?:[XYQ]|WY)[_ ]?(?=\d{4})", "", name, flags=re.IGNORECASE) for name in table.names]
    return {at: name for at, name in enumerate(bare) if looks_like_date(name)}
