"""Depths that never fall with duration or return period, and whose intensity never rises with duration."""

import numpy as np
import pandas as pd

# Intensity falls by at least this power of duration, so that rounding to ten digits cannot make it rise.
_MARGIN = 1e-6


def consistent(depths: np.ndarray, minutes: np.ndarray) -> np.ndarray:
    """Of ... x durations x return periods, both ascending. NaN stays, and binds nothing.

    The result lies halfway between the least consistent table above the depths and the greatest below. No
    other has a smaller largest change, a consistent table stays as it is, and bounds stay around their
    estimate.

    >>> consistent(np.array([[10.0], [8.0], [20.0]]), np.array([10, 20, 60])).ravel().tolist()
    [9.0, 9.0, 20.0]
    """
    depths = np.maximum(depths, 0)
    span = np.asarray(minutes, float)[:, None] ** (1 - _MARGIN)
    above, below = np.fmax.accumulate(depths, -1), _backward(np.fmin, depths, -1)
    above = np.fmax(np.fmax.accumulate(above, -2), _backward(np.fmax, above / span, -2) * span)
    below = np.fmin(_backward(np.fmin, below, -2), np.fmin.accumulate(below / span, -2) * span)
    # Dividing by the span and multiplying again can leave a depth below its neighbour in the last bit.
    return np.where(np.isnan(depths), np.nan, np.fmax.accumulate((above + below) / 2, -2))


def consistent_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The same for rows of `site_id, duration, return_period, quantile, lower, upper`."""
    columns, (site, ids) = ["quantile", "lower", "upper"], pd.factorize(table["site_id"])
    (duration, minutes), (period, periods) = (
        pd.factorize(table[key], sort=True) for key in ("duration", "return_period")
    )
    depths = np.full((len(columns), len(ids), len(minutes), len(periods)), np.nan)
    depths[:, site, duration, period] = table[columns].to_numpy(float).T
    found = consistent(depths, minutes.to_numpy(float))[:, site, duration, period]
    return table.assign(**dict(zip(columns, found, strict=True)))


def _backward(extreme: np.ufunc, values: np.ndarray, axis: int) -> np.ndarray:
    return np.flip(extreme.accumulate(np.flip(values, axis), axis), axis)
