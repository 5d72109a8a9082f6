"""Which rows of a table are no data, hold no value, or cannot be read."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers.cells.date_spellings import month_number
from regfreq.readers.cells.dates import (
    Dates,
)
from regfreq.readers.cells.numbers import Numbers
from regfreq.readers.cells.text import (
    Column,
    is_among,
    labels,
    matches,
)
from regfreq.readers.rows.reasons import Reasons
from regfreq.readers.tables.headers import SUMMARY_WORDS
from regfreq.readers.tables.roles import Roles
from regfreq.readers.tables.table import Table

_NO_ID = ("", "NA", "#N/A", "NaN", "nan", "NULL")


def set_aside_text(table: Table, roles: Roles, numbers: Numbers, dates: Dates, reasons: Reasons) -> None:
    reasons.add(table.commented, "commented out")
    undated = np.flatnonzero(~dates.known)
    if not len(undated):
        return
    for at in {0, *roles.site, *roles.date, roles.year or 0}:
        cells = pc.utf8_rtrim(table.columns[at].take(undated), ":.")
        reasons.add(undated[is_among(cells, SUMMARY_WORDS)], "a summary row")
    lines = table.lines[dates.known]
    if len(lines):
        outside = (table.lines[undated] < lines.min()) | (table.lines[undated] > lines.max())
        wordy = numbers.unreadable[undated] | table.lone[undated] | table.misfit[undated]
        wordy |= matches(table.columns[roles.value].take(undated), "")
        reasons.add(
            undated[outside & wordy & np.isnan(numbers.values[undated])], "text above or below the data"
        )
    no_digits = matches(table.columns[0].take(undated), r"\D+")
    reasons.add(undated[table.lone[undated] & no_digits], "text between the rows")


def judge_rows(
    table: Table,
    roles: Roles,
    numbers: Numbers,
    dates: Dates,
    sites: pd.Categorical,
    settings: RecordsSettings,
    reasons: Reasons,
    unwanted: Mapping[str, np.ndarray],
) -> None:
    def unreadable(rows: np.ndarray, reason: str, shown: list[int], remedy: str) -> None:
        rows = rows & reasons.in_use
        if rows.any() and settings.unreadable_rows == "error":
            row, others = int(rows.argmax()), np.count_nonzero(rows) - 1
            cells = "".join(f", {table.cell(row, at)} under '{table.heading(row, at)}'" for at in shown)
            raise InputError(
                f"{table.place(row)}: {reason}{cells}{f' (and in {others} more rows)' if others else ''}. "
                f"{remedy}, or set records.unreadable_rows to set_aside."
            )
        reasons.add(rows, reason)

    when = [at for at in (*roles.date, roles.clock, roles.year) if at is not None]
    misfit = table.misfit | (table.lone & ~dates.known & matches(table.columns[0], r".*\d.*[,;\t ].*"))
    remedy = "Put quotes round a cell that holds the delimiter and a mark such as NA in an empty one"
    unreadable(misfit, "the cells do not line up with the header", [], remedy)
    for reason, rows in unwanted.items():
        reasons.add(rows, reason)
    reasons.add(
        _turned_into_dates(table.columns[roles.value], numbers), "a spreadsheet turned the value into a date"
    )
    remedy = "Correct it, add it to records.missing_values"
    unreadable(numbers.unreadable, "the value is not a number", [roles.value], remedy)
    _set_aside_missing(table.columns[roles.value], numbers.missing, reasons)
    reasons.add(dates.missing, "no date" if roles.date else "no year")
    remedy = "Write it as 1977-04-29" if roles.date else "Write it as 1976 or 1975/76"
    unreadable(~dates.known, f"the {'date' if roles.date else 'year'} cannot be read", when, remedy)
    unreadable(np.asarray(sites.isin(_NO_ID)), "no site id", [], "Put the id on every row")
    # Different gauges share such an id, so their records would be joined.
    rounded = [site for site in sites.categories if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", site)]
    remedy = "Save the ids as text, with all their digits"
    unreadable(np.asarray(sites.isin(rounded)), "a spreadsheet rounded the site id", roles.site, remedy)


def _turned_into_dates(cells: Column, numbers: Numbers) -> np.ndarray:
    """Excel in a land of decimal commas saves 8.91 as aug.91 and 2.1 as 02.jan; 2.1 and 2.01 are then one."""
    rows = np.flatnonzero(numbers.unreadable)
    words = labels(
        pc.replace_substring_regex(cells.take(rows), r"^\d\d?[.-] ?(\pL+)$|^(\pL+)[.-] ?\d\d$|.*", r"\1\2")
    )
    return rows[np.array([month_number(word) > 0 for word in words.categories], bool)[words.codes]]


def _set_aside_missing(cells: Column, missing: np.ndarray, reasons: Reasons) -> None:
    marks = labels(cells.filter(missing))
    reasons.add_each(
        missing, marks.codes, [f"no value ({mark})" if mark else "no value" for mark in marks.categories]
    )
