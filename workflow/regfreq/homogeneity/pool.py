"""The sites of one region as arrays, and their weighted average (Hosking and Wallis 1997, section 6.2)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.errors import InputError
from regfreq.simulation.moments import Estimator

RATIOS = ["t", "t3", "t4", "t5"]


@dataclass(frozen=True)
class Pool:
    ids: list[str]
    n: np.ndarray  # values behind each site's L-moments
    ratios: np.ndarray  # sites x (t, t3, t4, t5); t5 may be NaN
    weights: np.ndarray  # they sum to 1
    estimator: Estimator

    @classmethod
    def from_table(
        cls,
        sites: pd.DataFrame,
        weights: str = "record_length",
        cap: float = 25,
        estimator: Estimator | None = None,
    ) -> "Pool":
        """From a table `site_id, n, t, t3, t4` with optional `t5` and `n_zero` (dry years)."""
        estimator = estimator or Estimator()
        missing = [column for column in ["n", *RATIOS[:3]] if column not in sites]
        if missing or sites.empty:
            cause = f"lacks the columns {', '.join(missing)}" if missing else "has no rows"
            raise InputError(f"the table of sites {cause}: give site_id, n, t, t3 and t4 for each site.")
        ids = [str(site) for site in sites.get("site_id", sites.index)]
        numbers = sites.reindex(columns=["n", "n_zero", *RATIOS])
        try:
            values = numbers.to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise InputError(f"the table of sites has text among its numbers: {error}.") from None
        n, ratios = values[:, 0] - np.nan_to_num(values[:, 1]), values[:, 2:]
        least = 4 + sum(estimator.trim)
        checks = {
            f"n must be a whole number, at least {least}": (n >= least) & (n % 1 == 0),
            "t, t3 and t4 must be numbers": np.isfinite(ratios[:, :3]).all(axis=1),
            "t must be above 0": ratios[:, 0] > 0,
        }
        for rule, holds in checks.items():
            if not holds.all():
                raise InputError(f"site {ids[holds.argmin()]}: {rule}. Correct it or leave it out.")
        return cls(ids, n.astype(int), ratios, site_weights(n, weights, cap), estimator)

    @property
    def lmoments(self) -> np.ndarray:
        """l1 = 1, t, t3, t4 and t5 of the growth curve."""
        return np.concatenate([[1.0], self.weights @ self.ratios])


def site_weights(n: np.ndarray, kind: str = "record_length", cap: float = 25) -> np.ndarray:
    choices = {"record_length": n, "equal": np.ones(len(n)), "capped": n * cap / (n + cap)}  # Stedinger-Lu
    if kind not in choices:
        raise InputError(f"unknown weights '{kind}': use one of {', '.join(choices)}.")
    return choices[kind] / choices[kind].sum()
