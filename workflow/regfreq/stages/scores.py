"""The validation tables: skill on held-out years, and the index flood's error at held-out sites."""

import pandas as pd

from regfreq.errors import InputError
from regfreq.estimators.ungauged.floods import fitted_regression
from regfreq.regions.features import site_features
from regfreq.stages import layout, site_space
from regfreq.stages.job import Job
from regfreq.stages.site_status import in_use
from regfreq.stages.ungauged import predictors
from regfreq.validation.scoring import MIN_TRAINING_YEARS, scores


def run(job: Job) -> None:
    parts = [part for part in map(pd.read_parquet, job.every_batch(layout.LOSSES)) if len(part)]
    if sum(part["split"].nunique() for part in parts) < 2:
        raise InputError(
            f"validation needs sites with {MIN_TRAINING_YEARS} years in half of their record, "
            "and more to test on. These records are too short."
        )
    table = scores(pd.concat(parts).sort_values("split", kind="stable"), job.config.validation.return_period)
    job.write(layout.VALIDATION, table)
    job.write(layout.VALIDATION_UNGAUGED, _leave_one_out(job))
    print(table.to_string(index=False))


def _leave_one_out(job: Job) -> pd.DataFrame:
    facts, sites = job.frame(layout.FACTS), in_use(job.frame(layout.LMOMENTS))
    try:
        names = predictors(job.config, facts)
        features = site_features(
            site_space.rows_of(facts, sites), names, job.json(layout.ACCOUNT)["position_columns"]
        )
        return fitted_regression(sites, features, job.config.confidence)[1]
    except InputError as error:  # too few gauges or features for a regression: the other scores still stand
        print(f"no leave-one-out scores: {error}")
        return pd.DataFrame(columns=["site_id", "observed", "predicted", "lower", "upper"])
