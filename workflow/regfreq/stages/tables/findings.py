"""What the earlier stages found, gathered in one place."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regfreq.distributions import from_params
from regfreq.estimators.at_site import without_fit
from regfreq.homogeneity.choice import CRITICAL_Z
from regfreq.stages import files, layout
from regfreq.stages.job import Job
from regfreq.stages.settings import estimator_of
from regfreq.stages.site_status import in_use, leave_out, with_flag

_UNGAUGED_COLUMNS = ["site_id", "name", "lon", "lat", "status", "reason", "flags", "region"]
_UNGAUGED_COLUMNS += ["index_flood", "lower", "upper", "outside_range"]


class Findings:
    def __init__(self, job: Job) -> None:
        self.job, self.config = job, job.config
        self.account, self.groups = job.json(layout.ACCOUNT), job.json(layout.GROUPS)
        self.regions: dict[str, Any] = {region["region"]: region for region in job.json(layout.REGIONS)}
        simulated = {
            one["region"]: one for path in job.every_batch(layout.GROWTH) for one in files.read_json(path)
        }
        self.growth: dict[str, Any] = {name: simulated[name] for name in sorted(simulated)}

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
        sites = self.job.frame(layout.SITES)
        failed = {name: self.failures(name).get("gev", "") for name in self.regions}
        sites = leave_out(sites, sites["region"].map(failed).set_axis(sites["site_id"]))
        used = in_use(sites)
        sites["at_site_failure"] = pd.Series(without_fit(used, estimator_of(self.config)), used.index, str)
        sites = with_flag(sites, "no_at_site_fit", sites["at_site_failure"].fillna("") != "")
        outcome = sites["site_id"].map(self.history["reason"]).astype(object)
        sites = with_flag(
            with_flag(sites, "historical", outcome == ""), "history_not_used", outcome.fillna("") != ""
        )
        return with_flag(
            sites, "record_above_upper_bound", sites["maximum"] > sites["site_id"].map(self._upper_bounds())
        )

    @cached_property
    def ungauged(self) -> pd.DataFrame:
        if not self.config.ungauged.path:
            return pd.DataFrame(columns=_UNGAUGED_COLUMNS)
        table = self.job.frame(layout.UNGAUGED_INDEX).assign(flags="")
        table["region"] = table["site_id"].map(self.groups["ungauged"])
        scale = table["region"].map(
            {name: one["curves"]["gev"]["scale"] for name, one in self.growth.items() if one["curves"]}
        )
        table = leave_out(
            table, pd.Series("no region with a growth curve is like it", table["site_id"][scale.isna()])
        )
        table[["index_flood", "lower", "upper"]] = table[["index_flood", "lower", "upper"]].mul(
            scale.astype(float), axis=0
        )
        table = with_flag(table, "outside_gauged_range", table["outside_range"] != "")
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
