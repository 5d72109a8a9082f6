"""Coordinates in any system become longitude and latitude (WGS84)."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from regfreq.errors import InputError

_ANGLE = re.compile(
    r"(?P<before>[-NSEW]?) ?(?P<degrees>\d{1,3}(?:\.\d+)?)"
    r"(?:[°º: ] ?(?:(?P<minutes>[0-5]?\d(?:\.\d+)?)"
    r"(?:['′’: ] ?(?:(?P<seconds>[0-5]?\d(?:\.\d+)?)(?:[\"″”]|'')?)?)?)?)?"
    r" ?(?P<after>[NSEW]?)"
)


def angle(cell: str, hemispheres: str) -> float:
    """Degrees from a spelling with minutes or with one of the `hemispheres`; NaN from any other.

    >>> angle("45°30'S", "NS"), angle("67.5 W", "EW"), angle("67.5 W", "NS")
    (-45.5, -67.5, nan)
    """
    match = _ANGLE.fullmatch(cell.replace(",", ".").upper())
    if match is None:
        return np.nan
    sign = match["before"] + match["after"]
    if sign not in ("", "-", *hemispheres):
        return np.nan
    size = float(match["degrees"]) + float(match["minutes"] or 0) / 60 + float(match["seconds"] or 0) / 3600
    return -size if sign in ("-", "S", "W") else size


def coordinate_system(text: str) -> Any:
    """A pyproj CRS, or None for plain longitude and latitude, which need no library."""
    if text.upper().replace(" ", "") in ("EPSG:4326", "4326", "WGS84", "OGC:CRS84"):
        return None
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return CRS.from_user_input(text)
    except CRSError:
        raise InputError(
            f"sites.crs: '{text[:80]}' is no known coordinate system. Write it as EPSG:25833."
        ) from None


def unit_factor(heading: str, crs: Any) -> float:
    """What turns coordinates that are headed as km, as in `x_km`, into the units of a projected system."""
    in_km = re.search(r"(?i)(?<![a-z])(?:km|kilomet(?:re|er)s?)(?![a-z])", heading)
    return 1000 / crs.axis_info[0].unit_conversion_factor if in_km and crs and crs.is_projected else 1.0


def to_lon_lat(
    x: np.ndarray, y: np.ndarray, crs: Any, place: Callable[[int], str]
) -> tuple[np.ndarray, np.ndarray]:
    """Both are NaN where either coordinate is. `place` names the file and line of a row."""
    known = ~(np.isnan(x) | np.isnan(y))
    x, y = np.where(known, x, np.nan), np.where(known, y, np.nan)
    in_degrees = (x >= -180) & (x <= 360) & (np.abs(y) <= 90)

    def refuse(rows: np.ndarray, problem: str) -> None:
        if rows.any():
            row = int(rows.argmax())
            raise InputError(f"{place(row)}: the position x = {x[row]:.10g}, y = {y[row]:.10g} {problem}")

    if crs is None or crs.is_geographic:
        if not in_degrees[known].all() and (np.abs(x[known]) <= 90).all() and (np.abs(y[known]) <= 180).all():
            refuse(
                known & ~in_degrees, "has a latitude beyond 90. Correct it, or swap sites.columns.x and y."
            )
        refuse(
            known & ~in_degrees,
            "is no longitude and latitude. Correct it, or if the coordinates are projected, "
            "set sites.crs to their system, such as EPSG:25833.",
        )
    else:
        refuse(
            known & in_degrees & (x != 0),
            f"looks like degrees, but the system is {crs.name}. Check sites.crs.",
        )
    lon, lat = x, y
    if crs is not None and known.any():
        lon, lat = _transformed(x, y, crs, place)
        refuse(
            known & ~(np.isfinite(lon) & np.isfinite(lat)),
            f"is outside {crs.name}. Correct it, or sites.crs.",
        )
    return np.where(known, np.where(lon > 180, lon - 360, lon), np.nan), np.where(known, lat, np.nan)


def _transformed(x: np.ndarray, y: np.ndarray, crs: Any, place: Callable[[int], str]) -> tuple[Any, Any]:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        forward = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        lon, lat = map(np.array, forward.transform(x.tolist(), y.tolist()))
        back = np.array(forward.transform(lon.tolist(), lat.tolist(), direction="INVERSE"))
    except ProjError:
        raise InputError(f"{place(0)}: {crs.name} cannot be placed on the Earth. Set sites.crs.") from None
    if crs.is_projected:
        # Far outside its area a projection wraps round and gives a plausible place, but not the way back.
        lon[np.hypot(back[0] - x, back[1] - y) > 1000] = np.nan
    return lon, lat
