"""The features and the given regions that the settings name, evaluated on a table of site facts."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.analysis import RegionSettings, UngaugedSettings
from regfreq.errors import InputError
from regfreq.regions.features import SEASON, Features, column_of, default_features, site_features
from regfreq.regions.forming import RegionPlan
from regfreq.regions.polygons import polygon_regions
from regfreq.screening.suspects.places import trusted_features
from regfreq.storage import files


def has_site_table(facts: pd.DataFrame) -> bool:
    return bool(facts["file"].notna().any())


def feature_names(settings: RegionSettings, facts: pd.DataFrame) -> list[str]:
    """Of the gauges' `facts`."""
    return (settings.features or default_features(facts)) if has_site_table(facts) else []


def rows_of(facts: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    return sites[["site_id"]].merge(facts, how="left")


def features_of(
    settings: RegionSettings,
    facts: pd.DataFrame,
    account: Mapping[str, Any],
    sites: pd.DataFrame,
    ungauged: UngaugedSettings | None = None,
) -> Features:
    """Those that form regions, or with `ungauged` those that predict the index flood.

    `sites` are gauges, whose wild values are withheld, or rows of facts of their own.
    """
    names, rows = feature_names(settings, facts), sites if "file" in sites else rows_of(facts, sites)
    if ungauged:
        if not ((ungauged.features or names) and has_site_table(facts)):
            raise InputError(
                "ungauged.path needs features of the gauges too: give sites.path and regions.features."
            )
        names = ungauged.features or names
    if "file" in sites:
        features = site_features(rows, names, account["position_columns"])
    else:
        features = trusted_features(rows, names, account["position_columns"], place_all=not ungauged)
    if ungauged:
        return features
    if unknown := sorted(set(settings.feature_weights) - set(features.names)):
        known = ", ".join(dict.fromkeys(features.names)) or "none"
        raise InputError(
            f"regions.feature_weights: '{unknown[0]}' is not a feature. The features are: {known}."
        )
    empty = np.isnan(features.values).all(axis=0)
    if empty.any() and settings.features:
        raise InputError(
            f"regions.features: no site with a record has a value for {features.names[empty.argmax()]}. "
            "Check that the site table's ids match those of the records."
        )
    if not settings.seasonality:
        return features
    if sites["season_x"].isna().all():
        raise InputError("regions.seasonality needs the dates of the floods, and the records have none.")
    return features.with_season(sites[["season_x", "season_y"]].to_numpy(float))


def feature_weights(settings: RegionSettings) -> dict[str, float]:
    return settings.feature_weights | {SEASON: settings.seasonality}


def plan_of(settings: RegionSettings, seed: int) -> RegionPlan:
    method = "given" if settings.method in ("column", "polygons") else settings.method
    keys = {"count", "target_size", "min_size", "station_years", "refine", "pin"}
    return RegionPlan(method, seed=seed, **settings.model_dump(include=keys))


def given_regions(settings: RegionSettings, facts: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each site's region by column or polygons, or ''; and which sites lie outside every polygon."""
    if settings.polygons and settings.method != "column":
        from regfreq.readers.outlines import read_polygons

        polygons = read_polygons(settings.polygons, settings.column)
        return polygon_regions(facts["lon"].to_numpy(float), facts["lat"].to_numpy(float), polygons)
    names = column_of(facts, str(settings.column)).fillna("").astype(str)
    return names.to_numpy(object), np.zeros(len(facts), bool)


def frozen_table(folder: Path) -> Path | None:
    """Only a run that froze its regions has the first, which also holds sites that it did not use."""
    tables = (folder / "tables" / name for name in ("frozen_regions.csv", "sites.csv"))
    return next((table for table in tables if table.exists()), None)


def frozen_regions(path: Path) -> pd.Series:
    """Region by site id, from a results folder or a CSV."""
    file = (frozen_table(path) or path / "tables/sites.csv") if path.is_dir() else path
    try:
        table = files.read_table(file).set_index("site_id")["region"]
    except (OSError, KeyError, ValueError):
        raise InputError(
            f"regions.freeze: {file} is no table of site_id and region. Name a results folder or such a CSV."
        ) from None
    if table.index.has_duplicates:
        raise InputError(
            f"regions.freeze: {file} lists site {table.index[table.index.duplicated()][0]} twice."
        )
    return table
