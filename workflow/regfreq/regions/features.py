"""Site characteristics as points in a space where distance means dissimilarity."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.errors import InputError

POSITION = "position"
SEASON = "season"
_TRANSFORMED = re.compile(r"(log|log10|sqrt)\(\s*(.+?)\s*\)")
_TRANSFORMS = {"log": np.log, "log10": np.log10, "sqrt": np.sqrt}
_EQUATOR_KM, _ECCENTRICITY_SQUARED = 6378.137, 0.00669437999014  # WGS84


@dataclass(frozen=True)
class Features:
    """Columns of numbers, NaN where unknown. Position fills three columns that share one name."""

    values: np.ndarray
    names: list[str]

    def rows(self, which: np.ndarray) -> "Features":
        return Features(self.values[which], self.names)

    def with_season(self, season: np.ndarray) -> "Features":
        return Features(np.hstack([self.values, season]), [*self.names, SEASON, SEASON])

    def standardized(
        self, weights: Mapping[str, float] | None = None, like: "Features | None" = None
    ) -> np.ndarray:
        """Mean 0 and variance 1 over the sites of `like`, by default these.

        Position and season count as two features each, and are scaled alike in all directions.
        """
        known = np.ma.masked_invalid((like or self).values)
        variance = known.var(axis=0).filled(0)
        names = np.array(self.names)
        for name in (POSITION, SEASON):
            variance[names == name] = variance[names == name].sum() / 2
        scale = np.array([(weights or {}).get(name, 1.0) for name in self.names])
        varies = variance > 1e-20
        return (self.values - known.mean(axis=0).filled(0)) * scale * varies / np.sqrt(variance + ~varies)

    def lacking(self) -> list[str]:
        """For each site, the features it lacks, as text."""
        names = np.array(self.names)
        return [", ".join(dict.fromkeys(names[row])) for row in np.isnan(self.values)]


def default_features(facts: pd.DataFrame) -> list[str]:
    areas = [column for column in facts if column.lower() == "area" and facts[column].notna().any()]
    area = ["log(area)"] if areas else []
    return area + (["lon", "lat"] if facts["lon"].notna().any() else [])


def site_features(
    facts: pd.DataFrame, features: Sequence[str], position_columns: Sequence[str] = ()
) -> Features:
    """Evaluates names such as `log(area)` on a site table.

    A pair of coordinates becomes a point on the ellipsoid, so distances hold at any latitude and across
    the date line, whatever CRS the sites came in.
    """
    plain = list(dict.fromkeys(features))
    columns, names = [], []
    pairs = [pair for pair in (("lon", "lat"), tuple(position_columns), ("x", "y")) if len(pair) == 2]
    pair = next((pair for pair in pairs if set(pair) <= set(plain)), ())
    for feature in plain:
        if feature not in pair:
            columns.append(_evaluated(facts, feature))
            names.append(feature)
    if pair:
        columns += list(earth_centred(facts["lon"].to_numpy(float), facts["lat"].to_numpy(float)))
        names += [POSITION] * 3
    return Features(np.column_stack(columns) if columns else np.empty((len(facts), 0)), names)


def earth_centred(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """x, y and z in km. A chord is within 0.1% of the way over the surface up to 1,000 km."""
    lon, lat = np.radians(lon), np.radians(np.where(np.isnan(lon), np.nan, lat))
    normal = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    across = normal * np.cos(lat)
    return np.stack(
        [across * np.cos(lon), across * np.sin(lon), normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)]
    )


def column_of(facts: pd.DataFrame, name: str) -> pd.Series:
    """A column of the site table, found in any letter case."""
    columns = [column for column in facts if column not in ("file", "line")]
    matches = [name] if name in columns else [column for column in columns if column.lower() == name.lower()]
    if not matches:
        nearest = difflib.get_close_matches(name, columns, n=1)
        hint = f"Did you mean '{nearest[0]}'?" if nearest else f"Its columns are: {', '.join(columns)}."
        raise InputError(f"{_source(facts)} has no column '{name}'. {hint}")
    return facts[matches[0]]


def squared_distances(points: np.ndarray, target: np.ndarray) -> np.ndarray:
    """From `target` to each point, over the features both have; infinite where they share none."""
    squares = (points - target) ** 2
    shared = np.isfinite(squares).sum(axis=1)
    return np.where(shared > 0, np.nansum(squares, axis=1) * points.shape[1] / np.maximum(shared, 1), np.inf)


def _evaluated(facts: pd.DataFrame, feature: str) -> np.ndarray:
    call = None if feature in facts else _TRANSFORMED.fullmatch(feature.strip())
    column = column_of(facts, call[2] if call else feature)
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    text = np.isnan(values) & column.notna().to_numpy()
    if text.any():
        row = facts.iloc[text.argmax()]
        line = f", line {row['line']:.0f}" if "line" in row else ""
        raise InputError(
            f"{_source(facts)}{line}: '{row[column.name]}' in column '{column.name}' is not a number. "
            "Correct it, or leave the cell empty."
        )
    if call:
        with np.errstate(divide="ignore", invalid="ignore"):
            values = _TRANSFORMS[call[1]](values)
    return np.where(np.isfinite(values), values, np.nan)


def _source(facts: pd.DataFrame) -> str:
    files = facts["file"].dropna().unique() if "file" in facts else []
    return str(files[0]) if len(files) == 1 else "the site table"
