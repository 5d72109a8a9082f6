"""Arrays and tables as JSON can hold them: a number that is not finite becomes null."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

_SHOWN_DIGITS = 4


def numbers(values: ArrayLike, decimals: int | None = None) -> list:
    """Round only what is drawn and never shown as a number."""
    array = np.asarray(values, float)
    array = array if decimals is None else array.round(decimals)
    finite = np.isfinite(array)
    if not finite.all():
        return np.where(finite, array.astype(object), np.array(None)).tolist()
    is_whole = (array == array.round()).all() and np.abs(array).max(initial=0) < 2**53
    return (array.astype(np.int64) if is_whole else array).tolist()


def as_shown(values: ArrayLike, digits: int = _SHOWN_DIGITS) -> np.ndarray:
    """With the significant digits that the page shows, which keeps it small.

    >>> as_shown([12345.6, 0.0123449, 0]).tolist()
    [12350.0, 0.01234, 0.0]
    """
    array = np.asarray(values, float)
    sized = np.where(np.isfinite(array) & (array != 0), np.abs(array), 1)
    places = np.clip(digits - 1 - np.floor(np.log10(sized)), -300, 300)
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)  # whole powers are exact
    return np.round(array * up / down) * down / up


def columns(table: pd.DataFrame) -> dict[str, list]:
    return {
        name: numbers(column)
        if column.dtype.kind == "f"
        else column.astype(object).where(column.notna(), None).tolist()
        for name, column in table.items()
    }


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [dict(zip(table, row, strict=True)) for row in zip(*columns(table).values(), strict=True)]


def by_site(table: pd.DataFrame, digits: int = _SHOWN_DIGITS) -> dict[str, dict[str, list]]:
    """Each site's rows, as a list for each other column."""
    rest = table.drop(columns="site_id")
    cells = columns(rest.assign(**{name: as_shown(rest[name], digits) for name in rest.select_dtypes(float)}))
    return {
        site: {name: [column[row] for row in rows] for name, column in cells.items()}
        for site, rows in ((site, rows.tolist()) for site, rows in table.groupby("site_id").indices.items())
    }
