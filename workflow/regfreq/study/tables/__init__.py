"""The last step: the tables that users read."""

from typing import Any

import pandas as pd

from regfreq.config.schema import Config
from regfreq.estimators.outlook.detection import regional_change
from regfreq.estimators.registry import registered
from regfreq.storage import layout
from regfreq.study import durations
from regfreq.study.plan import Context, Products
from regfreq.study.site_status import in_use
from regfreq.study.steps.estimate import estimate
from regfreq.study.tables import across_durations, attention, design, floods, inputs, regions
from regfreq.study.tables.findings import Findings


def tables(config: Config, context: Context, **work: Any) -> Products:
    (work["estimated_here"],) = estimate(config, context, "tables", **work).values()
    made = durations.for_each(work, lambda minutes, own: _of_one_duration(minutes, Findings(config, own)))
    if "duration" in made["sites"]:
        made = across_durations.tidied(made, work["records"], work["set_aside"])
    return {layout.table_file(name): table for name, table in made.items()}


def _of_one_duration(minutes: durations.Duration, found: Findings) -> dict[str, pd.DataFrame]:
    work = found.work
    quantiles, estimates = floods.estimates(found)
    estimates = across_durations.with_borrowed(found, estimates) if minutes else estimates
    remarks = attention.of_regions(found)
    made = {
        "design_floods": design.design_floods(found, estimates),
        "quantiles": quantiles,
        "estimates": estimates,
        "account": pd.DataFrame(found.account["files"]).assign(units=found.account["units"]),
        "annual_maxima": inputs.annual_maxima(found),
        "growth_curves": regions.growth_curves(found),
        "historical": inputs.historical(found),
        "members": regions.members(found),
        "missing_estimates": floods.missing_estimates(found),
        "notes": pd.concat([inputs.notes(found), _change(found)]),
        "parameters": regions.parameters(found),
        "refinement": pd.DataFrame(found.groups["refinement"]),
        "regions": regions.summary(found).assign(attention=[remarks.get(name, "") for name in found.regions]),
        "set_aside": inputs.set_aside(found),
        "sites": inputs.sites(found),
        "suspects": work["suspects"],
        "trends": work["trends"],
        "ungauged": inputs.ungauged(found),
    }
    if "frozen" in found.groups:
        made["frozen_regions"] = pd.DataFrame(found.groups["frozen"])
    for name in (name for one in registered("study").values() for name in one.tables):
        made |= dict(zip([name], found.parts(name), strict=False))
    return made


def _change(found: Findings) -> pd.DataFrame:
    """Points to the outlook, where the network shows change and it is off."""
    records, is_off = found.work["records"], not found.config.change.enabled
    shown = regional_change(records, in_use(found.sites)) if is_off and len(records) else ""
    advice = "For the years ahead, set change.enabled to get the outlook."
    return pd.DataFrame({"topic": "change", "note": [f"{shown} {advice}"] * bool(shown)}, dtype=str)
