"""Marks for a gap that nobody declared, told from the other values of their site."""

import numpy as np

from regfreq.readers.rows.batch import Batch

_NEGATIVE = [-1, -9, -9.9, -9.99, -77, -88, -777, -888, -7777, -8888, -32767, -32768]
_POSITIVE = [99.99, 999.9, 999.99, 9999, 9999.9, 9999.99, 9999.999, 99999, 99999.9, 999999, 9999999, 99999999]
_POSITIVE += [8888, 8888.8, 88888, 32767, 65535]
_ALSO_MEASURED = [99.9, 999]  # so they count only if they come twice
_FILL_VALUE = 1e15  # NetCDF and Fortran write 1e20 and more
_OFTEN = 3


def set_aside_gap_marks(batch: Batch) -> None:
    rows = np.flatnonzero(batch.reasons.in_use).astype(np.int32)
    if not len(rows):
        return
    values = batch.rows["value"].to_numpy()[rows]
    site = batch.rows["site_id"].cat.codes.to_numpy()[rows]
    gaps = np.abs(values) >= _FILL_VALUE
    gaps |= _negative_marks(values, site)
    gaps |= _positive_marks(np.where(gaps, 0, values), site)
    if gaps.any():
        marks, which = np.unique(values[gaps], return_inverse=True)
        batch.reasons.add_each(rows[gaps], which, [f"taken for a gap mark ({mark:.10g})" for mark in marks])
        batch.rows.loc[batch.rows.index[rows[gaps]], "value"] = np.nan


def _largest(values: np.ndarray, site: np.ndarray, among: np.ndarray | slice) -> np.ndarray:
    largest = np.zeros(int(site.max()) + 1)
    np.maximum.at(largest, site[among], values[among])
    return largest


def _negative_marks(values: np.ndarray, site: np.ndarray) -> np.ndarray:
    """A flow that turns takes many values below zero. A mark is one, also after a change of units."""
    gaps = np.zeros(len(values), bool)
    below = np.flatnonzero(values < 0)
    if not len(below):
        return gaps
    marks, mark = np.unique(values[below], return_inverse=True)
    pairs, pair, counts = np.unique(site[below].astype(np.int64) * len(marks) + mark, False, True, True)
    own, value = pairs // len(marks), marks[pairs % len(marks)]
    largest = _largest(values, site, slice(None))[own]
    is_alone = np.bincount(own)[own] <= 2
    is_mark = is_alone & (np.isin(value, _NEGATIVE) | (counts >= _OFTEN))
    is_mark |= (-value > np.where(is_alone | (counts >= _OFTEN), 3, np.inf) * largest) & (largest > 0)
    # Some rain services write -1 for a trace, which comes singly between dry days and is no gap.
    runs = np.bincount(pair, np.diff(below, prepend=-2) > 1)
    total, dry = np.bincount(site)[own], np.bincount(site, values == 0)[own]
    is_mark &= ~(
        (value >= -1) & (counts > 0.03 * total) & (total > 300) & (counts < 2.5 * runs) & (dry > 0.2 * total)
    )
    gaps[below] = is_mark[pair]
    return gaps


def _positive_marks(values: np.ndarray, site: np.ndarray) -> np.ndarray:
    """A row of nines well above all else at its site, or any value that comes often and is far above."""
    usual, doubtful = np.isin(values, _POSITIVE), np.isin(values, _ALSO_MEASURED)
    top = values == _largest(values, site, slice(None))[site]
    rest = ~(usual | doubtful | top) & (values > 0)
    others, count = _largest(values, site, rest), np.bincount(site[rest], minlength=int(site.max()) + 1)
    at = np.flatnonzero((usual | doubtful | top) & (values > 0))
    at = at[count[site[at]] >= _OFTEN]
    _, same, counts = np.unique(np.column_stack([site[at], values[at]]), False, True, True, axis=0)
    times, above = counts[same.ravel()], values[at] / others[site[at]]
    above_all = values[at] / _largest(values, site, ~(usual | doubtful))[site[at]]
    gaps = np.zeros(len(values), bool)
    gaps[at] = (
        (usual[at] & (above_all > np.where(times > 1, 1, 2)))
        | (doubtful[at] & (above_all > np.where(times > 1, 1.5, 10)))
        | ((times >= _OFTEN) & (above > 5) & (count[site[at]] > times))
    )
    return gaps
