"""A grid, whatever file it came from. It is read one window at a time."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError, ProjError

from regfreq.errors import InputError
from regfreq.readers.cells.numbers import MISSING_NUMBERS
from regfreq.readers.tables.headers import columns_for, name_key

Window = tuple[slice, slice]  # rows, columns
Pair = tuple[np.ndarray, np.ndarray]
Reader = Callable[[str, Window], np.ndarray]
WGS84 = CRS.from_epsg(4326)
_GAP_MARKS = [*MISSING_NUMBERS, -32768, -32767]
_LARGEST = 1e30  # fill values that no attribute declares lie above it
_UNEVENNESS = 0.02  # of a cell: coordinates are often rounded


@dataclass(frozen=True)
class System:
    """The coordinate systems that the settings give."""

    stated: CRS | None
    of_sites: CRS | None

    @classmethod
    def of(cls, stated: str | None, of_sites: str | None) -> "System":
        try:
            return cls(*(CRS.from_user_input(text) if text else None for text in (stated, of_sites)))
        except CRSError:
            raise InputError(
                f"grid.crs: '{str(stated)[:80]}' is no known coordinate system. Write it as EPSG:25833."
            ) from None

    def crs(self, x: np.ndarray, y: np.ndarray, own: CRS | None = None, heading: str = "") -> CRS | None:
        """Of coordinates x and y; None if nothing says."""
        in_degrees = (
            x.min() >= -360 and x.max() <= 360 and np.abs(y).max() <= 90 and "km" not in heading.lower()
        )
        projected = self.of_sites if self.of_sites and self.of_sites.is_projected else None
        return self.stated or own or (self.geographic if in_degrees else projected)

    @property
    def geographic(self) -> CRS:
        return self.stated if self.stated and self.stated.is_geographic else WGS84


@dataclass(frozen=True)
class Grid:
    label: str
    shape: tuple[int, int]  # scattered points make one row
    names: Sequence[str]  # of its columns, bands or variables
    opened: Callable[[], AbstractContextManager[Reader]]
    crs: CRS | None
    axes: Pair | None = None  # x of each column and y of each row, at the centres of the cells
    located: Callable[[Reader, Window], Pair] | None = None  # x and y, if there are no axes
    lon_lat: tuple[str, str] | None = None  # among `names`, if the file gives them beside x and y
    is_scattered: bool = False
    gap_marks: Sequence[str] = ()

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def is_placed(self) -> bool:
        return bool(self.crs or self.lon_lat)

    @property
    def is_regular(self) -> bool:
        return self.axes is not None and all(is_even(axis, np.arange(len(axis))) for axis in self.axes)

    def block_shape(self, cells: int) -> tuple[int, int]:
        return min(max(cells // self.shape[1], 1), self.shape[0]), min(cells, self.shape[1])

    def blocks(
        self, columns: Mapping[str, str], cells: int = 50_000
    ) -> Iterator[tuple[Window, pd.DataFrame]]:
        """Row after row: `_x, _y, lon, lat`, and under each key of `columns` the column that it names."""
        (height, width), (rows, across) = self.block_shape(cells), self.shape
        with self.opened() as read:
            for top in range(0, rows, height):
                for left in range(0, across, width):
                    window = slice(top, min(top + height, rows)), slice(left, min(left + width, across))
                    found = {key: self._numbers(read(name, window)) for key, name in columns.items()}
                    yield window, pd.DataFrame(self._places(read, window) | found)

    def _places(self, read: Reader, window: Window) -> dict[str, np.ndarray]:
        if self.axes is not None:
            pair = np.meshgrid(self.axes[0][window[1]], self.axes[1][window[0]])
        else:
            assert self.located
            pair = self.located(read, window)
        x, y = (np.ravel(part).astype(float) for part in pair)
        if self.lon_lat:
            lon, lat = (read(name, window).ravel().astype(float) for name in self.lon_lat)
        else:
            lon, lat = self._transformer.transform(x, y) if self.crs else np.full((2, len(x)), np.nan)
        on_earth = (np.abs(lon) <= 360) & (np.abs(lat) <= 90)
        lon, lat = np.where(on_earth, [np.where(lon > 180, lon - 360, lon), lat], np.nan)
        return {"_x": x, "_y": y, "lon": lon, "lat": lat}

    def _numbers(self, values: np.ndarray) -> np.ndarray:
        values = values.ravel().astype(float)
        values[~(np.abs(values) < _LARGEST)] = np.nan
        marks = [*_GAP_MARKS, *pd.to_numeric(pd.Series(self.gap_marks), errors="coerce")]
        return np.where(np.isin(values.astype(np.float32), np.array(marks, np.float32)), np.nan, values)

    @cached_property
    def _transformer(self) -> Transformer:
        try:
            return Transformer.from_crs(self.crs, WGS84, always_xy=True)
        except ProjError:
            raise InputError(
                f"{self.label}: its system cannot be placed on the Earth. Set grid.crs."
            ) from None


def is_even(values: np.ndarray, places: np.ndarray) -> bool:
    """Whether `values` lie at these whole numbers of equal steps from the first."""
    if len(values) < 2 or values[0] == values[-1]:
        return False
    step = (values[-1] - values[0]) / places[-1]
    return bool(np.abs((values - values[0]) / step - places).max() <= _UNEVENNESS)


def find(names: Sequence[str], name: str) -> str | None:
    """In any letter case and punctuation."""
    return name if name in names else next((own for own in names if name_key(own) == name_key(name)), None)


def pair_among(names: Sequence[str], roles: tuple[str, str]) -> tuple[str, str] | None:
    """The names that stand for `lon, lat` or for `x, y`."""
    bare = [re.sub(r"(?i)[_ ]km$", "", name) for name in names]
    first, second = (columns_for(bare, role) for role in roles)
    return (names[first[0]], names[second[0]]) if first and second else None


def named_pair(names: Sequence[str], columns: Mapping[str, str], label: str) -> tuple[str, str] | None:
    """Those of `grid.columns`."""
    if not {"x", "y"} & set(columns):
        return None
    x, y = (find(names, columns.get(axis, axis)) for axis in "xy")
    if x is None or y is None:
        raise InputError(f"{label}: grid.columns.x and grid.columns.y must name two of: {listed(names)}.")
    return x, y


def listed(names: Sequence[str]) -> str:
    return ", ".join(name[:40] for name in names[:30]) + " and more" * (len(names) > 30)
