"""The one return period that stands for a study in maps, summaries and comparisons."""

import numpy as np

_USUAL = 100


def reference_period(periods: np.ndarray) -> float:
    """100 years, or the nearest that was computed.

    >>> reference_period(np.array([2, 40, 200]))
    200.0
    """
    return float(periods[np.abs(np.log(periods / _USUAL)).argmin()])
