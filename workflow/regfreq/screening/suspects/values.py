"""Single values far above the rest of their record, as after the loss of a decimal point.

In an upper tail, i times the gap between the logarithms of the i-th largest value and the next is about
exponential (Hill 1975). Its mean, at a site and its neighbours, says how wide a gap is natural there.
"""

import numpy as np

from regfreq.screening.suspects.network import Finding, Floods, median_of

DECIMAL_POINT = "decimal_point"
_MOST_AT_A_SITE = 3
_LEAST_VALUES = 5
_NEIGHBOURS_WEIGHT = 15  # in gaps of the site's own
_LEAST_RATIO = 2.5  # to the next value
_WIDE, _WIDE_IN_A_STORM = 2.5, 5.0  # in natural gaps
_BEYOND_NATURE = 20.0  # times the next value, however dry the climate


def lost_decimal_points(floods: Floods, nearest: np.ndarray) -> list[Finding]:
    rank, count = floods.rank, floods.count[floods.site]
    gap = np.where(rank < count, -np.diff(np.log(floods.value), append=0), 0)
    natural = _natural_gaps(floods, gap, nearest)[floods.site]
    top = (rank <= np.clip(count // 10, 1, _MOST_AT_A_SITE)) & (count >= _LEAST_VALUES)
    certain = gap > np.log(_BEYOND_NATURE)
    found: dict[int, list[Finding]] = {}
    for row in np.flatnonzero(top & (gap > np.log(_LEAST_RATIO)) & ((gap > _WIDE * natural) | certain)):
        site, below = floods.site[row], floods.value[row + 1]
        in_doubt = not certain[row] and gap[row] < _WIDE_IN_A_STORM * natural[row]
        if in_doubt and _stormy(floods, nearest[site], floods.year[row]):
            continue
        above = slice(floods.first[site], row + 1)
        found[site] = [
            Finding(
                site,
                DECIMAL_POINT,
                f"{value:g} is {value / below:,.1f} times the largest of the site's other values, {below:g}. "
                "Check it for a lost decimal point; it may also be a true extreme",
                year,
            )
            for year, value in zip(floods.year[above], floods.value[above], strict=True)
        ]
    return [finding for findings in found.values() for finding in findings]


def _natural_gaps(floods: Floods, gap: np.ndarray, nearest: np.ndarray) -> np.ndarray:
    """From the top third of each record, without the gaps that are on trial."""
    rank, count = floods.rank, floods.count[floods.site]
    on_trial = np.clip(count // 10, 1, _MOST_AT_A_SITE)
    used = (rank > on_trial) & (rank <= on_trial + np.maximum(count // 3, 3)) & (rank < count)
    gaps = np.bincount(floods.site, used, floods.sites)
    with np.errstate(invalid="ignore"):
        own = np.bincount(floods.site, used * rank * gap, floods.sites) / gaps
    around = median_of(own[nearest])
    around = np.where(np.isnan(around), own, around)
    return (gaps * own + _NEIGHBOURS_WEIGHT * around) / (gaps + _NEIGHBOURS_WEIGHT)


def _stormy(floods: Floods, sites: np.ndarray, year: int) -> bool:
    """Whether at least two neighbours, and a third of those then gauged, had a ten-year flood that year."""
    large = [
        rank <= max(1, floods.count[site] / 10)
        for site in sites
        for rank in np.flatnonzero(floods.year[floods.of_site(site)] == year) + 1
    ]
    return bool(sum(large) >= max(2, len(large) / 3))
