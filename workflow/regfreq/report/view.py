"""A study's tables, and the few facts that every output derives from them."""

from collections.abc import Callable, Collection
from functools import cached_property

import numpy as np
import pandas as pd

from regfreq.config.schema import Config

_USUAL_RETURN_PERIOD = 100


class View:
    """`results["sites"]` is a table, read when first asked for."""

    def __init__(self, config: Config, names: Collection[str], read: Callable[[str], pd.DataFrame]) -> None:
        self.config, self._names, self._read = config, names, read
        self._tables: dict[str, pd.DataFrame] = {}
        self._rows: dict[tuple[str, str], dict] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._tables[name] = self._read(name)
        return self._tables[name]

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def positions(self, name: str, key: str) -> dict[str, np.ndarray]:
        """The row numbers of a table for each value of its column `key`."""
        if (name, key) not in self._rows:
            self._rows[name, key] = self[name].groupby(key, sort=False).indices
        return self._rows[name, key]

    def rows(self, name: str, key: str, value: str) -> pd.DataFrame:
        return self[name].iloc[self.positions(name, key).get(value, [])]

    @cached_property
    def units(self) -> str:
        """'' where neither the files nor the settings state any."""
        stated = self["account"]["units"].dropna()
        return str(stated.iloc[0]) if len(stated) else ""

    @cached_property
    def sites(self) -> pd.DataFrame:
        """Every gauge, indexed by id."""
        return self["sites"].set_index("site_id", drop=False).rename_axis(None)

    @cached_property
    def used(self) -> pd.DataFrame:
        return self.sites[self.sites["status"] == "used"]

    @cached_property
    def regions(self) -> pd.DataFrame:
        return self["regions"].set_index("region", drop=False).rename_axis(None)

    @cached_property
    def pooling_groups(self) -> bool:
        """False too where they were asked for, and a lack of features left one region."""
        named_after_sites = (self.used["region"] == self.used["site_id"]).all()
        return self.config.regions.method == "influence" and bool(named_after_sites)

    @cached_property
    def has_records(self) -> bool:
        return not self["annual_maxima"].empty

    @cached_property
    def periods(self) -> np.ndarray:
        return np.unique(self["quantiles"]["return_period"].to_numpy(float))

    @cached_property
    def reference_period(self) -> float:
        """The return period that maps and summaries show: 100 years, or the nearest that was computed."""
        return float(self.periods[np.abs(np.log(self.periods / _USUAL_RETURN_PERIOD)).argmin()])

    @cached_property
    def reference_floods(self) -> pd.DataFrame:
        """The rows of quantiles.csv at that return period, indexed by site id."""
        quantiles = self["quantiles"]
        return quantiles[quantiles["return_period"] == self.reference_period].set_index("site_id")

    @cached_property
    def index_floods(self) -> pd.Series:
        """From the gauged years alone, as in the regional fit."""
        return self.sites["median" if self.config.index_flood == "median" else "l1"]

    def flagged(self, *flags: str) -> pd.DataFrame:
        """The gauges that carry any of these flags, in use or not."""
        return self.sites[has_flag(self.sites, *flags)]


def flags_in(text: str) -> list[str]:
    """Each once, in the order given."""
    return [flag for flag in dict.fromkeys(text.split(";")) if flag]


def has_flag(table: pd.DataFrame, *flags: str) -> np.ndarray:
    return np.array([not set(flags).isdisjoint(flags_in(text)) for text in table["flags"]], bool)
