"""Arrays of floods as rows of the table of estimates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd


def estimate_rows(
    site_ids: Sequence[str] | pd.Series,
    periods: Sequence[float],
    method: str,
    distribution: str,
    floods: np.ndarray,
) -> pd.DataFrame:
    """`floods` is (estimate, lower, upper) x sites x periods."""
    quantile, lower, upper = np.reshape(floods, (3, len(site_ids) * len(periods)))
    return pd.DataFrame({
        "site_id": pd.array(np.repeat(np.array(site_ids, object), len(periods)), dtype=str),
        "return_period": np.tile(periods, len(site_ids)),
        "method": method,
        "distribution": distribution,
        "quantile": quantile,
        "lower": lower,
        "upper": upper,
    })  # fmt: skip
