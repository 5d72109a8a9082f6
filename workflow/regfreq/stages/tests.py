"""Discordancy, heterogeneity and goodness of fit, for one batch of regions."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.errors import FitError
from regfreq.homogeneity.choice import CANDIDATES
from regfreq.homogeneity.discordancy import critical_discordancy, discordancy
from regfreq.homogeneity.measures import examine
from regfreq.homogeneity.pool import RATIOS
from regfreq.simulation.streams import stream
from regfreq.stages import layout
from regfreq.stages.cache import cached, own_share
from regfreq.stages.job import Job
from regfreq.stages.settings import pool_of


def run(job: Job) -> None:
    config, formed = job.config, job.json(layout.GROUPS)
    sites = job.frame(layout.PLACED).set_index("site_id", drop=False)[["site_id", "n", "n_zero", *RATIOS]]
    settings = [part.model_dump() for part in (config.tests, config.pooling, config.lmoments)]
    results = []
    for group in own_share(job, formed["groups"]):
        name, members = group["region"], sites.loc[group["members"]]
        own = name if formed["pooling_groups"] else None
        test = partial(_tested, config, name, members, own)
        results.append(cached(job, "tests", name, test, settings, config.seed, own, members.to_dict("list")))
    job.write(layout.TESTS, results)


def _tested(config: Config, name: str, members: pd.DataFrame, own: str | None) -> dict[str, Any]:
    """D is that of the region as formed. H and Z are those of the sites that stay."""
    d, critical = discordancy(members[RATIOS].to_numpy()), critical_discordancy(len(members))
    leaving = (d > critical) & (members["site_id"] != own).to_numpy() & (config.tests.discordant == "exclude")
    pool = pool_of(config, members[~leaving])
    result = {
        "region": name,
        "members": pool.ids,
        "discordancy": dict(zip(members["site_id"], d.tolist(), strict=True)),
        "discordancy_critical": critical,
        "lmoments": pool.lmoments,
    }
    try:
        tests = examine(pool, config.tests.nsim, stream(config.seed, "tests", name))
    except FitError as error:
        untested = {"v": [np.nan] * 3, "h": [np.nan] * 3, "z": dict.fromkeys(CANDIDATES, np.nan)}
        return result | untested | {"simulated_from": "", "notes": [f"H and Z cannot be simulated: {error}"]}
    return result | {
        "v": tests.v,
        "h": tests.h,
        "z": tests.z,
        "simulated_from": tests.simulated_from.name,
        "notes": tests.notes,
    }
