"""Each site's own GEV."""

import numpy as np

from regfreq.estimators.at_site import at_site_quantiles, without_fit
from regfreq.stages import layout
from regfreq.stages.estimate_rows import estimate_rows
from regfreq.stages.job import Job
from regfreq.stages.settings import estimator_of
from regfreq.stages.site_status import in_use


def run(job: Job) -> None:
    config, sites = job.config, in_use(job.frame(layout.LMOMENTS))
    fitted = sites[without_fit(sites, estimator_of(config)) == ""]
    floods = at_site_quantiles(
        fitted, estimator_of(config), np.array(config.return_periods), config.confidence, config.seed
    )
    job.write(
        layout.AT_SITE, estimate_rows(fitted["site_id"], config.return_periods, "at_site", "gev", floods)
    )
    print(f"{len(fitted)} of {len(sites)} sites have a GEV of their own")
