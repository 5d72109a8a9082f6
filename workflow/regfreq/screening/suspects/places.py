"""Positions and features that lie far outside those of the other sites."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from regfreq.regions.features import POSITION, Features, earth_centred, site_features, squared_distances
from regfreq.screening.suspects.network import Finding

FEATURE = "feature"
_LEAST_SITES = 5
_MOST_TOGETHER = 10  # more sites than this, or than a fifth of all, are a district and no slip
_ISOLATED = 4.0  # times the usual distance between sites
_REMOTE = 3.0  # times the radius of the network
_LEAST_KM = 100.0
_LEAST_FACTOR = 3.0  # feet for metres is the mildest slip; a lone summit station is none
_CHANCE = 1e-4  # that a normal feature has a value so far out
_CHANCE_IN_A_TAIL = 1e-3  # the same, for a Pareto tail


@dataclass(frozen=True)
class Positions:
    """Where the sites most likely are: as given, but for the findings. NaN where nothing suggests a place."""

    lon: np.ndarray
    lat: np.ndarray
    findings: list[Finding]


def trusted_features(
    facts: pd.DataFrame, names: Sequence[str], position_columns: Sequence[str] = (), place_all: bool = True
) -> Features:
    """The features by which to compare the sites of `facts`: with likely positions, and no wild value.

    A site left with none could join no region, so with `place_all` it stands where the nearest other does.
    """
    likely = likely_positions(facts["lon"].to_numpy(float), facts["lat"].to_numpy(float))
    given = site_features(facts, names, position_columns)
    features = site_features(facts.assign(lon=likely.lon, lat=likely.lat), names, position_columns)
    values = np.where(wild_features(features)[0], np.nan, features.values)
    described = np.isfinite(values).any(axis=1)
    for site in np.flatnonzero(~described & np.isfinite(given.values).any(axis=1) & place_all):
        values[site] = values[described][squared_distances(values[described], given.values[site]).argmin()]
    return Features(values, features.names)


def likely_positions(lon: np.ndarray, lat: np.ndarray) -> Positions:
    from scipy.spatial import KDTree

    likely = Positions(lon.copy(), lat.copy(), [])
    located = np.flatnonzero(np.isfinite(lon + lat))
    points = earth_centred(lon[located], lat[located]).T
    places = np.unique(points, axis=0)
    if len(places) < _LEAST_SITES:
        return likely
    together = min(len(places) // 5, _MOST_TOGETHER)
    company = KDTree(places).query(points, [together + 1])[0][:, 0]
    radii = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    usual = np.quantile(company, 0.75)
    alone = company > max(_ISOLATED * usual, np.median(radii), _LEAST_KM)
    others = KDTree(np.unique(points[~alone], axis=0))
    for site, km in zip(located[alone].tolist(), others.query(points[alone])[0], strict=True):
        readings = _readings(lon[site], lat[site])
        gaps = others.query(earth_centred(*np.array(list(readings)).T).T)[0]
        (x, y), slip = list(readings.items())[gaps.argmin()]
        where = f"longitude {lon[site]:g}, latitude {lat[site]:g} is {km:,.0f} km from the other sites"
        if km > np.median(radii) and gaps.min() < min(
            km / _ISOLATED, max(_ISOLATED * usual, radii[~alone].max())
        ):
            likely.lon[site], likely.lat[site] = x, y
            detail = f"{where}: {slip}? Until it is corrected, sites are compared as if it were {x:g}, {y:g}"
        elif km > _REMOTE * radii[~alone].max():
            likely.lon[site] = likely.lat[site] = np.nan
            detail = f"{where}. Check it; it takes no part in comparing sites"
        else:
            continue
        likely.findings.append(Finding(site, POSITION, detail))
    return likely


def _readings(lon: float, lat: float) -> dict[tuple[float, float], str]:
    """What a position may have been meant as, and the slip that would explain it."""
    readings = {(east * lon, north * lat): "is a sign wrong" for east in (1, -1) for north in (1, -1)}
    swapped = {(y, x): "are they swapped" for x, y in readings if abs(x) <= 90}
    return swapped | readings


def wild_features(features: Features) -> tuple[np.ndarray, list[Finding]]:
    """A mask of sites x features, and the findings. Position is judged by `likely_positions`."""
    wild, found = np.zeros(features.values.shape, bool), []
    for column, name in enumerate(features.names):
        values = features.values[:, column]
        known = np.flatnonzero(np.isfinite(values))
        if name == POSITION or len(known) < _LEAST_SITES:
            continue
        order = known[np.argsort(values[known], kind="stable")]
        logarithm = name.startswith(("log(", "log10("))
        high = _beyond(values[order], logarithm)
        low = _beyond(-values[order[: len(order) - high]][::-1], logarithm)
        rest = values[order[low : len(order) - high]]
        for site in [*order[:low], *order[len(order) - high :]]:
            wild[site, column] = True
            detail = (
                f"{name} is {values[site]:.4g}, and from {rest[0]:.4g} to {rest[-1]:.4g} at the other sites. "
                "Check it; it takes no part in comparing sites"
            )
            found.append(Finding(site, FEATURE, detail))
    return wild, found


def _beyond(ordered: np.ndarray, logarithm: bool) -> int:
    """How many of the last values are parted from the rest by more than the whole range of the rest."""
    for count in range(int(np.clip(len(ordered) // 10, 1, _MOST_TOGETHER)), 0, -1):
        rest, value = ordered[:-count], ordered[-count]
        if value - rest[-1] <= rest[-1] - rest[0] or len(np.unique(rest)) < _LEAST_SITES - 1:
            continue
        if value < rest.mean() - stdtrit(len(rest) - 1, _CHANCE / len(ordered)) * rest.std(ddof=1):
            continue
        if value - rest[-1] > np.log(_LEAST_FACTOR) if logarithm else _out_of_proportion(rest, value):
            return count
    return 0


def _out_of_proportion(rest: np.ndarray, value: float) -> bool:
    """Areas and shares of lakes have long tails, in which only a ratio can be too large (Hill 1975)."""
    if rest[-1] <= 0:
        return value > rest[-1] / _LEAST_FACTOR
    least = np.log(_LEAST_FACTOR)
    top = np.log(rest[rest > 0][-max(len(rest) // 5, 6) :])
    if rest[-1] > _LEAST_FACTOR * np.median(rest) and (gaps := len(top) - 1):
        least = max(least, (top - top[0]).sum() * (_CHANCE_IN_A_TAIL ** (-1 / gaps) - 1))
    return np.log(value) - top[-1] > least
