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
from regfreq.report.verdicts import way_of
from regfreq.storage import layout
from regfreq.study import durations, site_space
from regfreq.study.plan import Context, Products, after
from regfreq.study.site_status import in_use
from regfreq.study.steps.estimate import estimated, evidence_of
from regfreq.validation.forward import cuts_of
from regfreq.validation.scoring import LOSS_COLUMNS, MIN_TRAINING_YEARS, in_training, losses

Floods = dict[
    tuple[str, str], pd.DataFrame
]  # sites (and durations) x return periods, by method and way of pooling
_NSIM = 200
_QUICK = Context(bounds=False)
_FORWARD_PERIODS = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0, 200.0, 500.0, 1000.0]


def validate(config: Config, context: Context, **tables: Any) -> Products:
    """For a batch of the random splits and of the cuts in time. `split` is the number or the cut."""
    if tables["series"].empty:
        raise InputError("validation needs records, and the input is a table of L-moments.")
    ways, found = ways_of_pooling(config.regions, tables), []
    trials: list[tuple[int, int]] = [(split, 0) for split in range(config.validation.splits)]
    trials += cuts_of(tables["series"], config.change.horizon)
    for split, horizon in trials[context.batch :: context.batches]:
        scored = (
            _forward(config, ways, tables, split, horizon)
            if horizon
            else _random(config, ways, tables, split)
        )
        found += [table.assign(split=split, horizon=horizon) for table in scored]
        logging.getLogger(__name__).info("%s %d: done", "cut" if horizon else "split", split)
    columns = [*LOSS_COLUMNS, "split", "horizon"]
    return {layout.LOSSES: pd.concat(found) if found else pd.DataFrame(columns=columns)}


def _random(
    config: Config, ways: Mapping[str, RegionSettings], tables: Mapping[str, Any], split: int
) -> list[pd.DataFrame]:
    """On the sites and values as the study analysed them."""
    series = tables["series"].merge(in_use(tables["lmoments"]).filter(["site_id", "duration"]))
    records = series.merge(tables["records"].filter(["site_id", "duration", "year", "flags"]))
    ways = _own_way(config, ways) if "duration" in records else ways
    training = in_training(records["year"], config.seed, split)
    return _losses(records, training, fitted_on(records[training], config, ways, tables))


def _forward(
    config: Config, ways: Mapping[str, RegionSettings], tables: Mapping[str, Any], cut: int, horizon: int
) -> list[pd.DataFrame]:
    """As the study would have been made then: even its screening sees nothing after the cut."""
    records = tables["records"]
    floods = fitted_on(records[records["year"] <= cut], config, _own_way(config, ways), tables, horizon)
    records = records[records.groupby("site_id")["value"].transform("min") >= 0]
    return _losses(records, ~records["year"].between(cut + 1, cut + horizon).to_numpy(), floods)


def _own_way(config: Config, ways: Mapping[str, RegionSettings]) -> dict[str, RegionSettings]:
    way = way_of(config.regions) if way_of(config.regions) in ways else "single"
    return {way: ways[way]}


def _losses(records: pd.DataFrame, unscored: np.ndarray, floods: Floods) -> list[pd.DataFrame]:
    first = next(iter(floods.values()), pd.DataFrame())
    if "duration" not in first.index.names:
        return [losses(records, unscored, {key: one[at] for key, one in floods.items()}, at) for at in first]
    found = []
    for minutes in first.index.unique("duration"):
        own, some = (
            (records["duration"] == minutes).to_numpy(),
            {key: one.loc[minutes] for key, one in floods.items()},
        )
        found += [table.assign(duration=minutes) for table in _losses(records[own], unscored[own], some)]
    return found


def ways_of_pooling(settings: RegionSettings, tables: Mapping[str, Any]) -> dict[str, RegionSettings]:
    facts = tables["facts"]
    ways: dict[str, dict[str, Any]] = {"single": {"method": "single"}}
    features = site_space.features_of(settings, facts, tables["account"], in_use(tables["lmoments"]))
    if np.isfinite(features.values).any():
        ways["cluster"] = {"method": "cluster"}
        ways["refined"] = {"method": "cluster", "refine": True}
        ways["influence"] = {"method": "influence"}
    if (settings.column or settings.polygons) and site_space.has_site_table(facts):
        name = "polygons" if settings.polygons and settings.method != "column" else "column"
        ways[name] = {"method": name}
    plain = {"refine": False, "pin": {}, "freeze": False}
    return {name: settings.model_copy(update=plain | way) for name, way in ways.items()}


def fitted_on(
    records: pd.DataFrame,
    config: Config,
    ways: Mapping[str, RegionSettings],
    tables: Mapping[str, Any],
    horizon: int = 0,
) -> Floods:
    """For the `horizon` years that follow, or years at random. Empty where no site has enough years."""
    config = for_scoring(config, horizon)
    none = {name: tables[name].iloc[:0] for name in ("history", "ungauged_facts", "set_aside")}
    known = {**tables, **none, "records": records, "given_lmoments": records.iloc[:0]}
    try:
        known = after(["screen", "lmoments"], config, known, _QUICK)
    except NoUsableSite:
        return {}
    entrants = {
        name: one
        for name, one in registered("validation").items()
        if one.enabled(config) and (horizon or not one.forward_only)
    }
    found: Floods = {}
    done: dict[tuple, pd.DataFrame] = {}  # ways of pooling often give an estimator the same evidence
    for way, regions in ways.items():
        own = config.model_copy(update={"regions": regions})
        work = after(["regions", "tests", "choose", "growth"], own, known, _QUICK)
        evidence = evidence_of(own, _QUICK, work)
        first = next(iter(evidence.values()))
        sites = tuple(site for one in evidence.values() for site in one.sites["site_id"])
        partition = (*sites, *pd.factorize(first.partition)[0])
        given = partition if way in ("column", "polygons") else sites
        taken = {"none": "", "given": given, "partition": partition, "members": way}
        for name, estimator in entrants.items():
            key = (name, taken[estimator.pooling])
            if key not in done:
                done[key] = durations.joined(
                    {at: one.rows for at, one in estimated(estimator, evidence).items()}
                )
            for method, rows in done[key].groupby("method", sort=False):
                index = list(rows.filter(["duration", "site_id"]))
                floods = rows.pivot(index=index, columns="return_period", values="quantile")
                found[method, way * (estimator.pooling != "none")] = floods
        _fill_gaps(found, way, work["sites"])
    return dict(sorted(found.items(), key=lambda item: ["", *ways].index(item[0][1])))


def for_scoring(config: Config, horizon: int) -> Config:
    trend = config.screening.trend if horizon else "flag"
    changed: dict[str, Any] = {
        "screening": config.screening.model_copy(update={"min_years": MIN_TRAINING_YEARS, "trend": trend}),
        "tests": config.tests.model_copy(update={"nsim": _NSIM}),
        "return_periods": sorted({config.validation.return_period, *_FORWARD_PERIODS * bool(horizon)}),
        "change": config.change.model_copy(update={"horizon": horizon or config.change.horizon}),
    }
    if not isinstance(config.distribution, str):  # the regions that it names are formed anew
        changed["distribution"] = config.distribution.get("default", "auto")
    return Config.model_construct(**vars(config) | changed)


def _fill_gaps(found: Floods, way: str, sites: pd.DataFrame) -> None:
    """As a user would: with the GEV where the selected family fails, and at a site set aside, its own."""
    gev, own = found["index_flood_gev", way], found["at_site", ""]
    found["index_flood_selected", way] = found.get(("index_flood_selected", way), gev).combine_first(gev)
    aside = own[own.index.get_level_values("site_id").isin(sites.loc[sites["reason"] != "", "site_id"])]
    found |= {key: floods.combine_first(aside) for key, floods in found.items() if key[1] == way}
