"""What of each record may bear on other sites.

A slip never does. But losing a sound record moves its neighbours too, so no more is withheld than must be.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.estimators.recommended.gauges import RATIOS, Gauges, ratios_of

_SHAPE_IS_SOUND = ["units", "position", "feature"]  # ratios have no units; a doubted feature is not used
_FEWEST_YEARS = 5


@dataclass(frozen=True)
class Sharing:
    informs: np.ndarray
    n: np.ndarray  # years with flow; these three are without the doubted values
    ratios: np.ndarray  # sites x RATIOS
    values: np.ndarray
    withheld: np.ndarray  # sites x what the doubted values add to (log l1, log t, t3)

    @classmethod
    def of(cls, gauges: Gauges, suspects: pd.DataFrame) -> "Sharing":
        """`suspects` has `site_id, year, kind`, with no year where a whole site is meant."""
        sites, values = gauges.sites, gauges.values.copy()
        n, whole = (sites["n"] - sites["n_zero"]).to_numpy(copy=True), sites[RATIOS].to_numpy(float)
        informs, ratios = ~sites["suspect"].to_numpy(), whole.copy()
        for row in np.flatnonzero(~informs):
            found = suspects[suspects["site_id"] == sites["site_id"].iloc[row]]
            years = pd.to_numeric(found["year"])
            if found.empty or not (years.notna() | found["kind"].isin(_SHAPE_IS_SOUND)).all():
                continue
            doubted = np.isin(gauges.years, years)
            rest = values[~doubted & np.isfinite(values[:, row]), row]
            if doubted.any():
                if len(np.unique(rest)) < _FEWEST_YEARS:
                    continue
                n[row], ratios[row], values[doubted, row] = len(rest), ratios_of(rest), np.nan
            informs[row] = True
        withheld = np.column_stack([np.log(whole[:, :2] / ratios[:, :2]), whole[:, 2] - ratios[:, 2]])
        return cls(informs | ~informs.any(), n, ratios, values, withheld)
