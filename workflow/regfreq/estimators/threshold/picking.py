"""The independent peaks of one series, by the rule of separation and trough (Lang et al. 1999).

The rule does not look at a threshold, so one pass serves every threshold.
"""

import numpy as np
import pandas as pd

DAY = 86_400
_STEP = 1.5 * DAY  # values further apart than this have a gap between them


def independent_peaks(
    seconds: np.ndarray, values: np.ndarray, separation_days: float, trough: float
) -> np.ndarray:
    """Rows of the peaks above zero, in a series that is in order of time.

    The series must fall under `trough` times a peak on the way to any larger value. Of the peaks that pass,
    one with a larger less than `separation_days` away is dropped. Of equal values the first is the larger.
    A gap longer than the separation, such as the rest of the year outside a season, ends a flood.
    """
    separation = round(separation_days * DAY)
    breaks = np.flatnonzero(np.diff(seconds) > max(separation, _STEP))
    rises, falls = np.ones(len(values), bool), np.ones(len(values), bool)
    rises[1:], falls[:-1] = values[1:] > values[:-1], values[:-1] >= values[1:]
    rises[breaks + 1] = falls[breaks] = True
    rows = np.flatnonzero(rises & falls & (values > 0))
    if len(rows) < 2:
        return rows
    ended = values.copy()
    ended[breaks] = 0
    rows = _parted_by_troughs(rows, values, np.minimum.reduceat(ended, rows), trough)
    if not separation:
        return rows
    times, peaks = seconds[rows], values[rows]
    before = _largest_before(times, peaks, separation)
    after = _largest_before(-times[::-1], peaks[::-1], separation)[::-1]
    return rows[~((before >= peaks) | (after > peaks))]


def _parted_by_troughs(rows: np.ndarray, values: np.ndarray, lows: np.ndarray, trough: float) -> np.ndarray:
    """Drops the smaller of two neighbours until a trough parts every pair. `lows` follow each peak."""
    while True:
        first, second = values[rows[:-1]], values[rows[1:]]
        joined = np.flatnonzero(lows[:-1] >= trough * np.minimum(first, second))
        if not len(joined):
            return rows
        kept = np.ones(len(rows), bool)
        kept[joined + (first >= second)[joined]] = False
        rows, lows = rows[kept], np.minimum.reduceat(lows, np.flatnonzero(kept))


def _largest_before(times: np.ndarray, peaks: np.ndarray, window: int) -> np.ndarray:
    """Among the other peaks of the last `window` seconds; NaN where there is none."""
    series = pd.Series(peaks, times.astype("timedelta64[s]"))
    return series.rolling(pd.Timedelta(seconds=window), closed="neither").max().to_numpy()
