"""Held-out losses of every estimator, for one batch of splits."""

from dataclasses import replace

import numpy as np
import pandas as pd

from regfreq.errors import InputError
from regfreq.regions.forming import RegionPlan
from regfreq.stages import layout, site_space
from regfreq.stages.job import Job
from regfreq.stages.settings import estimator_of
from regfreq.stages.site_status import in_use
from regfreq.validation.estimators import Contest, contest_estimates
from regfreq.validation.scoring import LOSS_COLUMNS, in_training, losses


def run(job: Job) -> None:
    config, sites, series = job.config, in_use(job.frame(layout.LMOMENTS)), job.frame(layout.SERIES)
    if series.empty:
        raise InputError("validation needs records, and the input is a table of L-moments.")
    contest, tables = _contest(job, sites), []
    series = series[series["site_id"].isin(sites["site_id"])]
    for split in range(job.batch, config.validation.splits, job.batches):
        training = in_training(series["year"], config.seed, split)
        if estimates := contest_estimates(contest, series[training]):
            tables.append(losses(series, training, estimates, contest.return_period).assign(split=split))
        print(f"split {split}: {'scored' if estimates else 'no site has enough training years'}", flush=True)
    job.write(layout.LOSSES, pd.concat(tables) if tables else pd.DataFrame(columns=[*LOSS_COLUMNS, "split"]))


def _contest(job: Job, sites: pd.DataFrame) -> Contest:
    config, settings, facts = job.config, job.config.regions, job.frame(layout.FACTS)
    # Seasonality comes from the floods, so each split works it out from its training years.
    fixed = settings.model_copy(update={"seasonality": 0})
    features = site_space.gauge_features(fixed, facts, sites, job.json(layout.ACCOUNT)["position_columns"])
    plain = replace(site_space.plan_of(settings, config.seed), refine=False, pin={})
    plans: dict[str, RegionPlan] = {"single": replace(plain, method="single")}
    given = {}
    if np.isfinite(features.values).any() or settings.seasonality:
        plans["cluster"] = replace(plain, method="cluster")
        plans["refined"] = replace(plain, method="cluster", refine=True)
        plans["influence"] = replace(plain, method="influence")
    if (settings.column or settings.polygons) and site_space.has_site_table(facts):
        name = "polygons" if settings.polygons and settings.method != "column" else "column"
        plans[name] = replace(plain, method="given")
        given[name] = site_space.given_regions(settings, site_space.rows_of(facts, sites))[0]
    return Contest(
        site_ids=pd.Index(sites["site_id"]),
        features=features,
        plans=plans,
        given=given,
        feature_weights=site_space.feature_weights(settings),
        estimator=estimator_of(config),
        mixed_zeros=config.lmoments.zero_flows == "mixed",
        weights=config.pooling.weights,
        cap=config.pooling.cap,
        median_index=config.index_flood == "median",
        distribution=config.distribution,
        correlation=config.bounds.correlation,
        return_period=config.validation.return_period,
        seed=config.seed,
    )
