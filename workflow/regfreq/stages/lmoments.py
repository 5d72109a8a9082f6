"""At-site L-moments of the sites that passed screening."""

import numpy as np

from regfreq.gauges.summary import seasonality, summarize_sites
from regfreq.stages import layout
from regfreq.stages.job import Job
from regfreq.stages.settings import estimator_of
from regfreq.stages.site_status import in_use, leave_out, require_a_site, with_flag


def run(job: Job) -> None:
    sites, series, given = (
        job.frame(name) for name in (layout.SCREENED, layout.SERIES, layout.GIVEN_LMOMENTS)
    )
    table = summarize_sites(series, estimator_of(job.config), job.config.lmoments.zero_flows == "mixed")
    if len(given):
        given = given.assign(l2=given["l1"] * given["t"], n_zero=0, reason="").reindex(columns=table.columns)
        table = given[given["site_id"].isin(in_use(sites)["site_id"])]
    sites = leave_out(sites, table.set_index("site_id")["reason"])
    require_a_site(sites)
    numbers = table.drop(columns=["n", "reason"]).set_index("site_id").astype(float)
    sites = sites.join(numbers, on="site_id").join(seasonality(series), on="site_id")
    sites["n_zero"] = np.nan_to_num(sites["n_zero"]).astype(int)
    job.write(layout.LMOMENTS, with_flag(sites, "zero_flows", sites["n_zero"] > 0))
    print(f"L-moments of {len(in_use(sites))} sites")
