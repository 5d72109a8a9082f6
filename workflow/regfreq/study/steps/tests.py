"""Discordancy, heterogeneity and goodness of fit, for one batch of regions."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.errors import FitError
from regfreq.homogeneity.choice import CANDIDATES
from regfreq.homogeneity.discordancy import critical_discordancy, discordancy
from regfreq.homogeneity.measures import examine
from regfreq.homogeneity.pool import Pool
from regfreq.simulation.streams import stream
from regfreq.storage import layout
from regfreq.study.plan import Context, Products
from regfreq.study.settings import pools_of


def tests(config: Config, context: Context, placed: pd.DataFrame, groups: dict[str, Any]) -> Products:
    sites = placed[placed["region"] != ""]
    ids, pool_of, results = pd.Index(sites["site_id"]), pools_of(config, sites), []
    for group in groups["groups"][context.batch :: context.batches]:
        name, rows = group["region"], ids.get_indexer(group["members"])
        own = name if groups["pooling_groups"] else None
        test = partial(_tested, config, name, pool_of, rows, own)
        results.append(context.cached("tests", name, test, config, own, pool_of(rows)))
    return {layout.TESTS: results}


def _tested(
    config: Config, name: str, pool_of: Callable[[np.ndarray], Pool], rows: np.ndarray, own: str | None
) -> dict[str, Any]:
    """D is that of the region as formed. H and Z are those of the sites that stay."""
    formed = pool_of(rows)
    d, critical = discordancy(formed.ratios), critical_discordancy(len(rows))
    leaving = (d > critical) & (np.array(formed.ids, object) != own) & (config.tests.discordant == "exclude")
    pool = pool_of(rows[~leaving])
    result = {
        "region": name,
        "members": pool.ids,
        "discordancy": dict(zip(formed.ids, d.tolist(), strict=True)),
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
