"""The one form in which site facts are handed on, wherever they came from."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from regfreq.errors import InputError

OWN_COLUMNS = ["site_id", "name", "lon", "lat", "file", "line"]


def site_frame(
    site_ids: Sequence[str],
    names: Sequence[str],
    lon: np.ndarray,
    lat: np.ndarray,
    file: str,
    lines: Sequence[int] | np.ndarray,
    facts: Mapping[str, Any],
) -> pd.DataFrame:
    """A row for each row given. The facts are text, with None where they are missing."""
    impossible = (np.abs(lat) > 90) | (np.abs(lon) > 180)
    if impossible.any():
        row = int(impossible.argmax())
        raise InputError(
            f"{file}, line {lines[row]}: longitude {lon[row]:.10g} and latitude {lat[row]:.10g} are no place "
            "on Earth. Correct them."
        )
    own = {
        "site_id": list(site_ids),
        "name": list(names),
        "lon": lon,
        "lat": lat,
        "file": file,
        "line": lines,
    }
    frame = pd.DataFrame(own | {name: as_text(cells) for name, cells in facts.items()})
    return frame.astype({"site_id": str, "name": str, "file": str, "line": "int64"})


def as_text(cells: Any) -> pd.Series:
    """Text in which None stays missing, in every version of pandas."""
    series = pd.Series(cells, dtype=object)
    return series.astype(str).where(series.notna())
