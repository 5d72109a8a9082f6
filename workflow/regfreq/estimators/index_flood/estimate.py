"""Each site's index flood times its growth factors, by the GEV and by its region's selected family."""

import numpy as np
import pandas as pd

from regfreq.estimators.evidence import Estimates, Evidence


def estimate(evidence: Evidence) -> Estimates:
    regions, tables, missing = {one["region"]: one for one in evidence.regions}, [], []
    for method in ("index_flood_gev", "index_flood_selected"):
        ids, families, factors, index = [], [], [np.empty((3, 0, len(evidence.periods)))], []
        for growth in filter(lambda growth: growth["sites"], evidence.growth):
            region = regions[growth["region"]]
            family = "gev" if method == "index_flood_gev" else region["selected"]
            if curve := growth["curves"].get(family):
                ids += growth["sites"]
                families += [family] * len(growth["sites"]) * len(evidence.periods)
                factors.append(np.array(curve["sites"]))
                index += curve["index_floods"]
            else:
                reason = (region["failures"] | growth["failures"])[family]
                missing += [(site, method, reason) for site in growth["sites"]]
        growths = np.concatenate(factors, axis=1)
        rows = evidence.rows(ids, method, "", growths * np.array(index)[:, None])
        parts = {"index_flood": np.repeat(index, len(evidence.periods)), "growth_factor": growths[0].ravel()}
        tables.append(rows.assign(distribution=pd.array(families, dtype=str), **parts))
    return Estimates(pd.concat(tables), missing)
