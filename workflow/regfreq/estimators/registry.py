"""The estimators. One that is listed here is in estimates.csv, in validation and in the report.

Functions are named as text, and imported when they are called, since the Snakefile reads this list.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from regfreq.storage import layout


@dataclass(frozen=True)
class Estimator:
    methods: Mapping[str, str]  # those that it gives, each with its name for people
    function: str | Callable[[Any], Any]  # from `Evidence` to `Estimates`
    # What it takes from the regions: nothing, those that the user gave, which region each site is in, or whom
    # each region pools.
    pooling: Literal["none", "given", "partition", "members"] = "members"
    job: str = "tables"  # estimators of one job share their `Evidence`; light ones go with the tables
    settings: tuple[str, ...] = ()  # keys of the configuration, beyond those that all estimators get
    reads: tuple[str, ...] = ()  # files of the layout, likewise
    tables: tuple[str, ...] = ()  # of `Estimates.tables`, those that are written to tables/
    enabled: Callable[[Any], bool] = lambda config: True
    use: Literal["both", "study", "validation"] = "both"
    across_durations: str = ""  # a function from the `Evidence` of each duration to its `Estimates`
    forward_only: bool = False  # it speaks of the years ahead, so random years cannot score it


ESTIMATORS = {
    "at_site_plain": Estimator(
        {"at_site_plain": "Plain at-site GEV (reference)"}, "yardsticks:plain_gev", "none", use="validation"
    ),
    "recommended": Estimator(
        {"recommended": "Recommended"},
        "recommended.estimate:estimate",
        "given",
        "recommend",
        across_durations="durations.estimate:estimate",
    ),
    "index_flood": Estimator(
        {"index_flood_gev": "Index flood, GEV", "index_flood_selected": "Index flood, selected"},
        "index_flood.estimate:estimate",
    ),
    "at_site": Estimator({"at_site": "At-site GEV"}, "at_site:estimate", "none", "at_site"),
    "fixed_blend": Estimator({"fixed_blend": "Fixed blend"}, "yardsticks:fixed_blend", use="validation"),
    "blended": Estimator(
        {"blended": "Blended", "predictive": "Predictive"}, "blended.estimate:estimate", "partition", "blend"
    ),
    "ungauged": Estimator(
        {"ungauged": "Ungauged"},
        "ungauged.estimate:estimate",
        tables=("ungauged_gauges",),
        enabled=lambda config: bool(config.ungauged.path),
        use="study",
    ),
    "outlook": Estimator(
        {"outlook": "Outlook"},
        "outlook.estimate:estimate",
        "partition",
        "recommend",
        settings=("change", "report.design_life"),
        reads=(layout.COVARIATE,),
        tables=("changing_floods", "change_slopes"),
        enabled=lambda config: config.change.enabled,
        forward_only=True,
    ),
    "threshold": Estimator(
        {"threshold": "Peaks over a threshold"},
        "threshold.estimate:estimate",
        job="threshold",
        settings=("threshold", "records", "tests"),
        reads=(layout.DAILY,),
        tables=("peaks", "threshold_sites", "threshold_regions", "threshold_sensitivity", "hydrographs"),
        enabled=lambda config: config.threshold.enabled,
    ),
    "bulletin_17c": Estimator(
        {"bulletin_17c": "Bulletin 17C"},
        "bulletin_17c.estimate:estimate",
        "none",
        settings=("bulletin_17c",),
        tables=("bulletin_17c",),
        enabled=lambda config: config.bulletin_17c.enabled,
    ),
}


def registered(use: str) -> dict[str, Estimator]:
    return {name: one for name, one in ESTIMATORS.items() if one.use in (use, "both")}


def method_labels(use: str = "study") -> dict[str, str]:
    return {method: label for one in registered(use).values() for method, label in one.methods.items()}
