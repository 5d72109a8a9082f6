"""Sizes far above any real study, refused before they can exhaust the memory."""

from regfreq.errors import InputError

FILE_BYTES = 2_000_000_000
WORKBOOK_BYTES = 1_000_000_000  # once unpacked
SHEET_CELLS = 50_000_000  # in the rectangle that holds a sheet's values
TABLE_CELLS = 500_000_000
COLUMNS = 100_000
SITES = 100_000


def refuse_above(limit: int, found: int, what: str, place: str, remedy: str) -> None:
    if found > limit:
        raise InputError(f"{place}: {found:,} {what} is above the limit of {limit:,}. {remedy}")
