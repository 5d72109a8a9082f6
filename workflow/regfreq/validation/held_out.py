"""The study's own steps on a part of the years, and the loss of each estimate on the others."""

import logging
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.analysis import RegionSettings
from regfreq.config.schema import Config
from regfreq.errors import InputError, NoUsableSite
from regfreq.estimators.registry import registered
from regfreq.storage import layout
from regfreq.study import site_space
from regfreq.study.plan import Context, Products, after
from regfreq.study.site_status import in_use
from regfreq.study.steps.estimate import estimated, evidence_of
from regfreq.validation.scoring import LOSS_COLUMNS, MIN_TRAINING_YEARS, in_training, losses

_NSIM = 200
_QUICK = Context(bounds=False)


def validate(config: Config, context: Context, **tables: Any) -> Products:
    series, sites, found = tables["series"], in_use(tables["lmoments"]), []
    if series.empty:
        raise InputError("validation needs records, and the input is a table of L-moments.")
    series = series[series["site_id"].isin(sites["site_id"])]
    records = series.merge(tables["records"][["site_id", "year", "flags"]])  # as analysed, if detrended
    ways = ways_of_pooling(config.regions, tables)
    for split in range(context.batch, config.validation.splits, context.batches):
        training = in_training(records["year"], config.seed, split)
        if estimates := fitted_on(records[training], config, ways, tables):
            found.append(
                losses(records, training, estimates, config.validation.return_period).assign(split=split)
            )
        logging.getLogger(__name__).info("split %d: %d estimates", split, len(estimates))
    return {layout.LOSSES: pd.concat(found) if found else pd.DataFrame(columns=[*LOSS_COLUMNS, "split"])}


def ways_of_pooling(settings: RegionSettings, tables: Mapping[str, Any]) -> dict[str, RegionSettings]:
    facts, ways = tables["facts"], {"single": {"method": "single"}}
    features = site_space.features_of(settings, facts, tables["account"], in_use(tables["lmoments"]))
    if np.isfinite(features.values).any():
        ways |= {name: {"method": name} for name in ("cluster", "refined", "influence")}
        ways["refined"] = {"method": "cluster", "refine": True}  # type: ignore[dict-item]
    if (settings.column or settings.polygons) and site_space.has_site_table(facts):
        name = "polygons" if settings.polygons and settings.method != "column" else "column"
        ways[name] = {"method": name}
    plain = {"refine": False, "pin": {}, "freeze": False}
    return {name: settings.model_copy(update=plain | way) for name, way in ways.items()}


def fitted_on(
    records: pd.DataFrame, config: Config, ways: Mapping[str, RegionSettings], tables: Mapping[str, Any]
) -> dict[tuple[str, str], pd.Series]:
    """The scored flood by method and way of pooling. Empty where no site has enough of these years."""
    screening = config.screening.model_copy(update={"min_years": MIN_TRAINING_YEARS, "trend": "flag"})
    tests, period = config.tests.model_copy(update={"nsim": _NSIM}), config.validation.return_period
    changed: dict[str, Any] = {"screening": screening, "tests": tests, "return_periods": [period]}
    if not isinstance(config.distribution, str):  # the regions that it names are formed anew
        changed["distribution"] = config.distribution.get("default", "auto")
    config = Config.model_construct(**vars(config) | changed)
    none = {name: tables[name].iloc[:0] for name in ("history", "ungauged_facts")}
    known = {**tables, **none, "records": records, "given_lmoments": records.iloc[:0]}
    try:
        known = after(["screen", "lmoments"], config, known, _QUICK)
    except NoUsableSite:
        return {}
    found: dict[tuple[str, str], pd.Series] = {}
    done: dict[tuple, pd.DataFrame] = {}  # ways of pooling often give an estimator the same evidence
    for way, regions in ways.items():
        own = config.model_copy(update={"regions": regions})
        evidence = evidence_of(
            own, _QUICK, after(["regions", "tests", "choose", "growth"], own, known, _QUICK)
        )
        partition = (*evidence.sites["site_id"], *pd.factorize(evidence.partition)[0])
        for name, estimator in registered("validation").items():
            key = (name, {"none": "", "partition": partition, "members": way}[estimator.pooling])
            if estimator.enabled(own) and not estimator.forward_only and key not in done:
                done[key] = estimated(estimator, evidence).rows
            for method, rows in done[key].groupby("method", sort=False) if key in done else ():
                found[method, way * (estimator.pooling != "none")] = rows.set_index("site_id")["quantile"]
        _fill_gaps(found, way, evidence.tables["sites"])
    return dict(sorted(found.items(), key=lambda item: ["", *ways].index(item[0][1])))


def _fill_gaps(found: dict[tuple[str, str], pd.Series], way: str, sites: pd.DataFrame) -> None:
    """As a user would: with the GEV where the selected family fails, and at a site set aside, its own."""
    gev, own = found["index_flood_gev", way], found["at_site", ""]
    found["index_flood_selected", way] = found.get(("index_flood_selected", way), gev).combine_first(gev)
    aside = own[own.index.isin(sites.loc[sites["reason"] != "", "site_id"])]
    found |= {key: floods.combine_first(aside) for key, floods in found.items() if key[1] == way}
