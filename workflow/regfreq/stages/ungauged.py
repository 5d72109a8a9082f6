"""The mean annual flood at each ungauged site, and the leave-one-out error of that regression."""

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.estimators.ungauged.floods import (
    fitted_regression,
    index_floods,
    leave_one_out_scores,
    outside_gauged_range,
)
from regfreq.regions.features import site_features
from regfreq.stages import layout, site_space
from regfreq.stages.job import Job
from regfreq.stages.site_status import in_use


def run(job: Job) -> None:
    config, facts, targets = job.config, job.frame(layout.FACTS), job.frame(layout.UNGAUGED_FACTS)
    sites, position_columns = in_use(job.frame(layout.LMOMENTS)), job.json(layout.ACCOUNT)["position_columns"]
    names = predictors(config, facts)
    gauged = site_features(site_space.rows_of(facts, sites), names, position_columns)
    features = site_features(targets, names, position_columns)
    regression, left_out = fitted_regression(sites, gauged, config.confidence)

    complete = np.isfinite(features.values).all(axis=1)
    floods = np.full((3, len(targets)), np.nan)
    if complete.any():
        floods[:, complete] = index_floods(regression.predict(features.rows(complete)), config.confidence)
    table = targets[["site_id", "name", "lon", "lat"]].assign(
        index_flood=floods[0],
        lower=floods[1],
        upper=floods[2],
        outside_range=outside_gauged_range(gauged, features),
        reason=[lack and f"no index flood: the site lacks {lack}" for lack in features.lacking()],
    )
    job.write(layout.UNGAUGED_INDEX, table)
    job.write(layout.LEAVE_ONE_OUT, left_out)
    print(pd.Series(leave_one_out_scores(left_out)).to_string())


def predictors(config: Config, facts: pd.DataFrame) -> list[str]:
    names = config.ungauged.features or site_space.feature_names(config.regions, facts)
    if not names or not site_space.has_site_table(facts):
        raise InputError(
            "ungauged.path needs features of the gauges too: give sites.path and regions.features."
        )
    return names
