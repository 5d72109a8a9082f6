"""The validation tables: skill on held-out years, and the index flood's error at held-out sites."""

import logging
from typing import Any

import pandas as pd

from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.estimators.ungauged.floods import fitted_regression
from regfreq.storage import layout
from regfreq.study.plan import Context, Products
from regfreq.study.site_space import features_of
from regfreq.study.site_status import in_use
from regfreq.validation import scoring
from regfreq.validation.forward import forward_scores


def scores(config: Config, context: Context, losses: pd.DataFrame, **tables: Any) -> Products:
    losses, ahead = losses[losses["horizon"] == 0], losses[losses["horizon"] > 0]
    if losses["split"].nunique() < 2:
        raise InputError(
            f"validation needs sites with {scoring.MIN_TRAINING_YEARS} years in half of their record, "
            "and more to test on. These records are too short."
        )
    table = scoring.scores_by_duration(losses, config.validation.return_period)
    try:
        sites, at = in_use(tables["sites"]), {}
        if "duration" in sites:  # the one that most gauges have
            at = {"duration": sites["duration"].mode().iloc[0]}
            sites = sites[sites["duration"] == at["duration"]]
        features = features_of(config.regions, tables["facts"], tables["account"], sites, config.ungauged)
        left_out = fitted_regression(sites, features, config.confidence)[1].assign(**at)
    except InputError as error:  # too few gauges or features for a regression: the other scores still stand
        logging.getLogger(__name__).info("no leave-one-out scores: %s", error)
        left_out = pd.DataFrame(columns=["site_id", "observed", "predicted", "lower", "upper"])
    return {
        layout.VALIDATION: table,
        layout.VALIDATION_FORWARD: forward_scores(ahead, table),
        layout.VALIDATION_UNGAUGED: left_out,
    }
