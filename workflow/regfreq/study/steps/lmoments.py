"""At-site L-moments of the sites that passed screening."""

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.gauges.summary import seasonality, summarize_sites
from regfreq.storage import layout
from regfreq.study.plan import Context, Products
from regfreq.study.settings import estimator_of
from regfreq.study.site_status import in_use, leave_out, require_a_site, with_flag


def lmoments(
    config: Config,
    context: Context,
    screened: pd.DataFrame,
    series: pd.DataFrame,
    given_lmoments: pd.DataFrame,
) -> Products:
    sites, given = screened, given_lmoments
    table = summarize_sites(series, estimator_of(config), config.lmoments.zero_flows == "mixed")
    if len(given):
        given = given.assign(l2=given["l1"] * given["t"], n_zero=0, reason="").reindex(columns=table.columns)
        table = given[given["site_id"].isin(in_use(sites)["site_id"])]
    sites = leave_out(sites, table.set_index("site_id")["reason"])
    require_a_site(sites)
    numbers = table.drop(columns=["n", "reason"]).set_index("site_id").astype(float)
    sites = sites.join(numbers, on="site_id").join(seasonality(series), on="site_id")
    sites["n_zero"] = np.nan_to_num(sites["n_zero"]).astype(int)
    return {layout.LMOMENTS: with_flag(sites, "zero_flows", sites["n_zero"] > 0)}
