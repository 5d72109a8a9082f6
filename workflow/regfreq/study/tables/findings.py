"""What the earlier steps found, gathered in one place."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.distributions import from_params
from regfreq.estimators.registry import ESTIMATORS
from regfreq.homogeneity.choice import CRITICAL_Z
from regfreq.study.site_status import leave_out, with_flag

_UNGAUGED_COLUMNS = ["site_id", "name", "lon", "lat", "status", "reason", "flags", "region"]
_UNGAUGED_COLUMNS += ["index_flood", "lower", "upper", "outside_range"]


class Findings:
    def __init__(self, config: Config, work: dict[str, Any]) -> None:
        self.config, self.work, self.account, self.groups = config, work, work["account"], work["groups"]
        self.regions: dict[str, Any] = {region["region"]: region for region in work["regions"]}
        self.growth: dict[str, Any] = dict(sorted((one["region"], one) for one in work["growth"]))

    def parts(self, part: str) -> list[pd.DataFrame]:
        """The table of this name from each estimator that gives one."""
        bundles = [bundle for name, bundle in self.work.items() if name.startswith("estimated_")]
        return [one[key] for name in ESTIMATORS for one in bundles if (key := f"{name}/{part}") in one]

    def failures(self, region: str) -> dict[str, str]:
        """Why a family has no growth curve in this region."""
        return self.regions[region]["failures"] | self.growth.get(region, {}).get("failures", {})

    @cached_property
    def region_flags(self) -> dict[str, str]:
        return {name: _flags(region) for name, region in self.regions.items()}

    @cached_property
    def history(self) -> pd.DataFrame:
        """By site whose historical floods were tried with the GEV. `reason` is '' where they were used."""
        curves = [growth["curves"].get("gev", {"history": {}}) for growth in self.growth.values()]
        outcomes = {site: outcome for curve in curves for site, outcome in curve["history"].items()}
        columns = ["reason", "index_from_sample", "index_by_likelihood", "index_with_history"]
        return pd.DataFrame(list(outcomes.values()), pd.Index(list(outcomes), dtype=str), columns)

    @cached_property
    def sites(self) -> pd.DataFrame:
        sites = self.work["sites"]
        failed = {name: self.failures(name).get("gev", "") for name in self.regions}
        sites = leave_out(sites, sites["region"].map(failed).set_axis(sites["site_id"]))
        unfitted = pd.concat(self.parts("missing")).query("method == 'at_site'")["site_id"]
        sites = with_flag(sites, "no_at_site_fit", sites["site_id"].isin(unfitted) & (sites["reason"] == ""))
        outcome = sites["site_id"].map(self.history["reason"]).astype(object)
        sites = with_flag(
            with_flag(sites, "historical", outcome == ""), "history_not_used", outcome.fillna("") != ""
        )
        return with_flag(
            sites, "record_above_upper_bound", sites["maximum"] > sites["site_id"].map(self._upper_bounds())
        )

    @cached_property
    def ungauged(self) -> pd.DataFrame:
        if not (tables := self.parts("ungauged")):
            return pd.DataFrame(columns=_UNGAUGED_COLUMNS)
        table = tables[0].assign(flags=np.where(tables[0]["outside_range"] != "", "outside_gauged_range", ""))
        return table.assign(status=np.where(table["reason"] == "", "used", "excluded"))[_UNGAUGED_COLUMNS]

    def _upper_bounds(self) -> dict[str, float]:
        bounds: dict[str, float] = {}
        for name, growth in self.growth.items():
            if gev := growth["curves"].get("gev"):
                limit = from_params("gev", self.regions[name]["fits"]["gev"]).support[1] / gev["scale"]
                bounds |= {
                    site: limit * index
                    for site, index in zip(growth["sites"], gev["index_floods"], strict=True)
                }
        return bounds


def _flags(region: dict[str, Any]) -> str:
    h1 = region["h"][0]
    raised = {
        "heterogeneous": h1 >= 2,
        "possibly_heterogeneous": 1 <= h1 < 2,
        "homogeneity_not_tested": np.isnan(h1),
        "gev_rejected": abs(region["z"]["gev"]) > CRITICAL_Z,
    }
    return ";".join(flag for flag, holds in raised.items() if holds)
