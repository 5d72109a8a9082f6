"""What every estimator is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from regfreq.config.schema import Config, distribution_of
from regfreq.regions.features import Features
from regfreq.simulation.moments import Estimator

Shared = TypeVar("Shared")


@dataclass(frozen=True)
class Estimates:
    rows: pd.DataFrame  # from `Evidence.rows`
    missing: Sequence[tuple[str, str, str]] = ()  # site, method, and why it has no rows
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # `sites` adds columns to sites.csv
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Evidence:
    """The tables of the earlier steps are attributes too, such as `series`, `history` and `regions`."""

    config: Config
    tables: Mapping[str, Any]
    bounds: bool  # False in validation, which needs none
    features_of: Callable[..., Features]  # from a table of sites, and the features' names if not the regions'
    _shared: dict[Callable, Any] = field(default_factory=dict)

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("tables", ()):
            raise AttributeError(f"no table '{name}' is given: name it in the estimator's `reads`")
        return self.tables[name]

    def shared(self, compute: Callable[["Evidence"], Shared]) -> Shared:
        """`compute(self)`, worked out once for all the estimators of a job."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        return self._shared[compute]

    @cached_property
    def sites(self) -> pd.DataFrame:
        """The gauges in use, with their L-moments and region."""
        return self.tables["sites"].query("reason == ''").reset_index(drop=True)

    @cached_property
    def periods(self) -> np.ndarray:
        return np.array(self.config.return_periods)

    @property
    def sample_moments(self) -> Estimator:
        return Estimator(self.config.lmoments.trim, self.config.lmoments.pwm)

    @property
    def partition(self) -> np.ndarray:
        """Each gauge's region. Pooling groups overlap, so their sites count as one region."""
        overlap = self.groups["pooling_groups"]
        return np.zeros(len(self.sites)) if overlap else self.sites["region"].to_numpy(object)

    def distribution_of(self, region: str) -> str:
        return distribution_of(self.config, region)

    def rows(self, site_ids: Any, method: str, distribution: str, floods: np.ndarray) -> pd.DataFrame:
        """`floods` is (estimate, lower, upper) x sites x periods, or without bounds sites x periods."""
        if np.ndim(floods) == 2:
            floods = np.stack([floods, *[np.full(np.shape(floods), np.nan)] * 2])
        quantile, lower, upper = np.reshape(floods, (3, len(site_ids) * len(self.periods)))
        ids = pd.array(np.repeat(np.array(site_ids, object), len(self.periods)), dtype=str)
        keys = {"site_id": ids, "return_period": np.tile(self.periods, len(site_ids)), "method": method}
        numbers = {"quantile": quantile, "lower": lower, "upper": upper}
        return pd.DataFrame({**keys, "distribution": distribution, **numbers})
