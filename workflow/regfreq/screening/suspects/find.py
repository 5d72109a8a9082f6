"""All the checks of a network with one value a year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.regions.features import POSITION, earth_centred, site_features
from regfreq.screening.suspects.copies import copied_lmoments, copied_records
from regfreq.screening.suspects.levels import other_units
from regfreq.screening.suspects.network import Finding, Floods, neighbours, suspects_table
from regfreq.screening.suspects.places import likely_positions, wild_features
from regfreq.screening.suspects.values import lost_decimal_points

DUPLICATE = "duplicate"
_TYPICAL_FLOOD = 0.25  # exceeded in this share of years; the median says little about a dry river


@dataclass(frozen=True)
class Suspects:
    table: pd.DataFrame  # site_id, year, kind, detail
    withheld: np.ndarray  # for each site, whether it should be kept from informing the others
    likely_facts: pd.DataFrame  # with the positions by which to place the sites


def find_suspects(
    records: pd.DataFrame,
    facts: pd.DataFrame,
    features: Sequence[str] = (),
    position_columns: Sequence[str] = (),
    lmoments: pd.DataFrame | None = None,
) -> Suspects:
    """From `site_id, year, value`, and a row of `site_id, lon, lat` and features for each site to check.

    Without records, `lmoments` has `n, l1, t, t3` in the order of `facts`.
    """
    ids = pd.Index(facts["site_id"])
    floods = Floods.of(records, ids)
    likely = likely_positions(facts["lon"].to_numpy(float), facts["lat"].to_numpy(float))
    nearest = neighbours(earth_centred(likely.lon, likely.lat).T)
    described = site_features(facts.assign(lon=likely.lon, lat=likely.lat), features, position_columns)
    wild, found = wild_features(described)
    found += likely.findings + lost_decimal_points(floods, nearest)

    if lmoments is None:
        level, length, pairs = floods.exceeded_by(_TYPICAL_FLOOD), floods.count, copied_records(floods)
    else:
        level, length = lmoments["l1"].to_numpy(float), lmoments["n"].to_numpy()
        pairs = copied_lmoments(lmoments)
    others = [column for column, name in enumerate(described.names) if name != POSITION]
    predictors = np.hstack([_size(facts), described.values[:, others]])
    found += other_units(np.where(wild.any(axis=1), np.nan, level), predictors, nearest)

    withheld = np.zeros(len(ids), bool)
    withheld[[finding.site for finding in found]] = True
    copies: dict[int, set[int]] = {}
    for first, second, shared in pairs:
        alike = copies.get(first, {first}) | copies.get(second, {second})
        copies |= dict.fromkeys(alike, alike)
        found += [
            Finding(site, DUPLICATE, f"it and {ids[other]} have {shared}. If they are one gauge, exclude one")
            for site, other in ((first, second), (second, first))
        ]
    for alike in {min(alike): alike for alike in copies.values()}.values():
        best = min(alike, key=lambda site: (withheld[site], -length[site], site))
        withheld[list(alike - {best})] = True  # one record of the gauge goes on informing the others
    rows = [(ids[finding.site], finding.year, finding.kind, finding.detail) for finding in found]
    lon, lat = (np.where(np.isnan(likely.lon), facts[name], getattr(likely, name)) for name in ("lon", "lat"))
    return Suspects(suspects_table(rows), withheld, facts.assign(lon=lon, lat=lat))


def _size(facts: pd.DataFrame) -> np.ndarray:
    """The logarithm of the area, even where it is not among the features; no column if there is none."""
    areas = facts.loc[:, facts.columns.str.lower() == "area"].iloc[:, :1]
    values = areas.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)
    return np.log(np.where((values > 0) & np.isfinite(values), values, np.nan))
