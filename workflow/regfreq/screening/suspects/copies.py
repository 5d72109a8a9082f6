"""The same record under two ids, even rounded or in other units."""

import numpy as np
import pandas as pd

from regfreq.screening.suspects.network import Floods

_RUN = 6  # steps from one value to the next that make a fingerprint
_GRAIN = 0.05  # of a step in the logarithm
_ALIKE = 0.005  # rounding to three digits changes a value by up to this share
_LEAST_SHARE = 0.8  # of the common years
_LEAST_DISTINCT = 6


def copied_records(floods: Floods) -> list[tuple[int, int, str]]:
    """Pairs of sites, and what they share."""
    found = []
    for first, second in _candidates(floods):
        one, other = floods.of_site(first), floods.of_site(second)
        years, here, there = np.intersect1d(floods.year[one], floods.year[other], return_indices=True)
        values = floods.value[one][here]
        ratios = values / floods.value[other][there]
        factor = np.sort(ratios)[len(ratios) // 2]
        alike = np.abs(ratios / factor - 1) <= _ALIKE
        if alike.mean() >= _LEAST_SHARE and _distinct(values[alike]) >= _LEAST_DISTINCT:
            scaled = (
                f", but for a factor of {max(factor, 1 / factor):.4g}," if abs(factor - 1) > _ALIKE else ""
            )
            found.append(
                (first, second, f"the same values{scaled} in {alike.sum()} of {len(years)} common years")
            )
    return found


def copied_lmoments(lmoments: pd.DataFrame) -> list[tuple[int, int, str]]:
    """From `n, l1, t, t3`, with a row for each site."""
    same = lmoments.reset_index(drop=True).groupby(["n", "l1", "t", "t3"]).indices.values()
    return [(rows[0], row, "the same L-moments") for rows in same for row in rows[1:]]


def _distinct(values: np.ndarray) -> int:
    return len(np.unique(np.round(np.log(values) / (4 * _ALIKE))))


def _candidates(floods: Floods) -> list[list[int]]:
    """Sites that rise and fall alike over some run of years. Sorting fingerprints spares trying all pairs."""
    order = np.lexsort([floods.year, floods.site])
    site, year, starts = floods.site[order], floods.year[order], len(order) - _RUN
    if starts < 2:
        return []
    steps = np.round(np.diff(np.log(floods.value[order])) / _GRAIN).astype(np.int64)
    prints = year[:starts].copy()
    for step in range(_RUN):
        prints = prints * 1_000_003 + steps[step : step + starts]  # wraps round, as a hash may
    within = np.flatnonzero(site[:starts] == site[_RUN:])
    within = within[np.argsort(prints[within], kind="stable")]
    one, other = within[:-1], within[1:]
    same = (prints[one] == prints[other]) & (year[one] == year[other])
    return np.unique(np.column_stack([site[one[same]], site[other[same]]]), axis=0).tolist()
