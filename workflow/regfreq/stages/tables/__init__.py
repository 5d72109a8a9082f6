"""Writes the tables that users read."""

import pandas as pd

from regfreq.stages import layout
from regfreq.stages.job import Job
from regfreq.stages.tables import floods, inputs, regions
from regfreq.stages.tables.findings import Findings


def run(job: Job) -> None:
    found = Findings(job)
    quantiles, estimates = floods.design_floods(found)
    tables = {
        "account": pd.DataFrame(found.account["files"]).assign(units=found.account["units"]),
        "annual_maxima": inputs.annual_maxima(found),
        "growth_curves": regions.growth_curves(found),
        "historical": inputs.historical(found),
        "members": regions.members(found),
        "missing_estimates": floods.missing_estimates(found, estimates),
        "notes": inputs.notes(found),
        "parameters": regions.parameters(found),
        "refinement": pd.DataFrame(found.groups["refinement"]),
        "regions": regions.summary(found),
        "set_aside": inputs.set_aside(found),
        "sites": inputs.sites(found),
        "trends": job.frame(layout.TRENDS),
        "ungauged": found.ungauged,
    }
    for name in layout.TABLE_NAMES:
        job.write(layout.TABLE.format(name=name), tables[name])
    job.write(layout.ESTIMATES, estimates)
    job.write(layout.QUANTILES, quantiles)
    print(f"{len(quantiles)} quantiles and {len(estimates)} estimates")
