"""A study's tables, and the few facts that every output derives from them."""

from collections.abc import Callable, Collection
from functools import cached_property

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.estimators.registry import method_labels
from regfreq.estimators.shared.periods import reference_period
from regfreq.report import wording

_USUAL_DURATION = 60
_BEFORE_THE_FEATURES = "outside_range"  # in ungauged.csv, which has their columns even where it has no rows


class View:
    """`results["sites"]` is a table, read when first asked for.

    What is indexed by site or region needs one duration: with several, ask `at(minutes)` or `main`.
    """

    duration: float | None = None  # of a slice, in minutes

    def __init__(self, config: Config, names: Collection[str], read: Callable[[str], pd.DataFrame]) -> None:
        self.config, self._names, self._read = config, names, read
        self._tables: dict[str, pd.DataFrame] = {}
        self._rows: dict[tuple[str, str], dict] = {}
        self._slices: dict[float, View] = {}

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
    def durations(self) -> list[float]:
        """In minutes; none in a study of one."""
        sites = self["sites"]
        return np.unique(sites["duration"].to_numpy(float)).tolist() if "duration" in sites else []

    def at(self, minutes: float) -> "View":
        """The study of one duration: its rows and those that hold for all, without the column."""

        def read(name: str) -> pd.DataFrame:
            table = self[name]
            if "duration" not in table:
                return table
            own = table["duration"] == minutes
            if not name.startswith("validation"):  # where a blank stands for all durations together
                own |= table["duration"].isna()
            return table[own].drop(columns="duration").reset_index(drop=True)

        if minutes not in self._slices:
            self._slices[minutes] = View(self.config, self._names, read)
            self._slices[minutes].duration = minutes
        return self._slices[minutes]

    @cached_property
    def main(self) -> "View":
        """The study itself, or the duration that stands for it: of those widely gauged, nearest an hour."""
        if not self.durations:
            return self
        gauges = (self["sites"]["status"] == "used").groupby(self["sites"]["duration"]).sum()
        common = gauges.index[gauges >= 0.8 * gauges.max()]
        return self.at(float(min(common, key=lambda minutes: abs(np.log(minutes / _USUAL_DURATION)))))

    @cached_property
    def words(self) -> wording.Words:
        """A job that does not declare `variable` speaks of floods."""
        return wording.Words(getattr(self.config, "variable", "flood"))

    @cached_property
    def methods(self) -> dict[str, str]:
        """Each method's name for people, in the study's word."""
        labels = method_labels() | method_labels("validation")
        return {method: self.words.say(label) for method, label in labels.items()}

    @cached_property
    def features(self) -> list[str]:
        """The columns of sites.csv and ungauged.csv that come from the site table."""
        columns = list(self["ungauged"].columns)
        return columns[columns.index(_BEFORE_THE_FEATURES) + 1 :]

    @cached_property
    def area(self) -> str | None:
        """The feature that is the drainage area."""
        return min((name for name in self.features if "area" in name.lower()), key=len, default=None)

    @cached_property
    def design_floods(self) -> pd.DataFrame:
        """design_floods.csv, with `attention` fit for a sentence."""
        table = self["design_floods"]
        said = {text: self.words.say(_from_flags(text)) for text in table["attention"].unique()}
        return table.assign(attention=table["attention"].map(said).astype(str))

    @cached_property
    def reference_design(self) -> pd.DataFrame:
        """Its rows at the reference period, indexed by site id."""
        table = self.design_floods
        return table[table["return_period"] == self.reference_period].set_index("site_id")

    @cached_property
    def region_attention(self) -> pd.Series:
        """By region. A folder from before that column has only flags."""
        regions = self.regions
        if "attention" in regions:
            return regions["attention"].map(self.words.say)
        return regions["flags"].map(lambda text: " ".join(f"{label}." for label in _warnings(flags_in(text))))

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
        return reference_period(self.periods)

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


def _warnings(flags: list[str]) -> list[str]:
    return [flag.label for flag in map(wording.flag_named, flags) if flag.level == "warning"]


def _from_flags(attention: str) -> str:
    """A folder from before `attention` has flags there. Those of the region are said for the region."""
    flags = flags_in(attention)
    if not set(flags) <= set(wording.FLAGS):
        return attention
    own = [flag for flag in flags if flag not in wording.REGION_FLAGS]
    return " ".join(f"{label}." for label in _warnings(own))


def flags_in(text: str) -> list[str]:
    """Each once, in the order given."""
    return [flag for flag in dict.fromkeys(text.split(";")) if flag]


def has_flag(table: pd.DataFrame, *flags: str) -> np.ndarray:
    return np.array([not set(flags).isdisjoint(flags_in(text)) for text in table["flags"]], bool)
