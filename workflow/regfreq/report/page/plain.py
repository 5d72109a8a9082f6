"""Arrays and tables as JSON can hold them: a number that is not finite becomes null."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


def numbers(values: ArrayLike, decimals: int | None = None) -> list:
    """Round only what is drawn and never shown as a number."""
    array = np.asarray(values, float)
    array = array if decimals is None else array.round(decimals)
    finite = np.isfinite(array)
    return (array if finite.all() else np.where(finite, array.astype(object), np.array(None))).tolist()


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    known = table.notna() & ~table.isin([np.inf, -np.inf])
    return table.astype(object).where(known, None).to_dict("records")
