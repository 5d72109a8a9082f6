"""Names the suspects, forms the regions or pooling groups, and finds one for each ungauged site."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regfreq.config.analysis import RegionSettings
from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.regions.features import Features, site_features
from regfreq.regions.forming import WHOLE_NETWORK, Formed, form_regions
from regfreq.regions.influence import pooling_group
from regfreq.regions.partition import nearest_region
from regfreq.screening.suspects.find import find_suspects
from regfreq.screening.suspects.years import impossible_years
from regfreq.storage import layout
from regfreq.study import site_space
from regfreq.study.plan import Context, Products
from regfreq.study.settings import pools_of
from regfreq.study.site_status import in_use, leave_out, require_a_site, with_flag


def regions(
    config: Config,
    context: Context,
    lmoments: pd.DataFrame,
    series: pd.DataFrame,
    set_aside: pd.DataFrame,
    facts: pd.DataFrame,
    ungauged_facts: pd.DataFrame,
    account: dict[str, Any],
) -> Products:
    settings, everyone, sites = config.regions, lmoments, in_use(lmoments)
    if unknown := sorted(set(settings.pin) - set(facts["site_id"])):
        raise InputError(f"regions.pin: there is no site '{unknown[0]}'. Check its id.")
    features = site_space.features_of(settings, facts, account, sites)
    rows, names = site_space.rows_of(facts, sites), site_space.feature_names(settings, facts)
    suspects = find_suspects(
        series, rows, names, account["position_columns"], sites if series.empty else None
    )
    points = features.standardized(site_space.feature_weights(settings))
    plan, notes = site_space.plan_of(settings, config.seed), []
    given, outside = None, np.zeros(len(sites), bool)
    if plan.method == "given" and site_space.has_site_table(facts):
        given, outside = site_space.given_regions(settings, suspects.likely_facts)
    elif plan.method != "single" and not np.isfinite(points).any():
        plan = replace(plan, method="single", refine=False)
        lack = (
            "the sites have no position or features"
            if site_space.has_site_table(facts)
            else "there is no site table"
        )
        notes.append(f"{lack}, so all sites form one region")
    elif plan.method != "single" and not settings.features:
        compared = ", ".join(dict.fromkeys(features.names))
        notes.append(f"regions.features is not set, so sites are compared by {compared}")
    if (frozen := _frozen(settings.freeze, context.folder)) is not None:
        kept = sites["site_id"].map(frozen).fillna("").to_numpy(object)
        if not any(kept):
            raise InputError("regions.freeze: it names none of this study's sites. Check the path.")
        whole = WHOLE_NETWORK if plan.method == "single" else ""
        given = np.where(kept != "", kept, whole if given is None else given)
        notes = [
            f"{np.count_nonzero(kept)} sites keep their frozen region; new ones placed: {np.sum(kept == '')}"
        ]
    formed = form_regions(plan, sites, points, pools_of(config, sites), given)

    ids = sites["site_id"].to_numpy(object)

    def by_site(values: np.ndarray | list[str]) -> pd.Series:
        return everyone["site_id"].map(pd.Series(values, ids)).fillna("").astype(str)

    placed = leave_out(everyone, pd.Series(formed.reasons, ids)).assign(region=by_site(formed.regions))
    require_a_site(placed)
    placed["suspect"] = placed["site_id"].isin(ids[suspects.withheld])
    as_given = site_features(rows, names, account["position_columns"])  # a wild value is not a missing one
    placed["missing_features"] = by_site(_with_season(settings, as_given, sites).lacking())
    placed = with_flag(placed, "missing_feature", placed["missing_features"] != "")
    placed = with_flag(placed, "outside_polygons", placed["site_id"].isin(ids[outside]))
    placed = with_flag(placed, by_site(formed.moved))
    ungauged, overlap = {}, plan.method == "influence"
    if len(ungauged_facts):
        own = _with_season(settings, site_features(ungauged_facts, names, account["position_columns"]))
        ungauged = _place_ungauged(settings, ungauged_facts, own, formed, features, sites, overlap)
    groups = {
        "groups": [{"region": name, "members": ids[pooled]} for name, pooled in formed.members.items()],
        "pooling_groups": overlap,
        "ungauged": ungauged,
        "notes": notes + formed.notes,
        "refinement": formed.steps.to_dict("list"),
    }
    if settings.freeze:
        groups["frozen"] = _to_freeze(frozen, pd.Series(formed.homes, ids))
    named = pd.concat([suspects.table, impossible_years(set_aside)]).sort_values("site_id", kind="stable")
    return {layout.PLACED: placed, layout.GROUPS: groups, layout.SUSPECTS: named}


def _with_season(settings: RegionSettings, features: Features, sites: pd.DataFrame | None = None) -> Features:
    if not settings.seasonality:
        return features
    unknown = np.full((len(features.values), 2), np.nan)
    return features.with_season(unknown if sites is None else sites[["season_x", "season_y"]].to_numpy(float))


def _to_freeze(frozen: pd.Series | None, homes: pd.Series) -> dict[str, list[str]]:
    """A site keeps its region through runs that leave it out, pin it elsewhere or merge its region."""
    known = {
        site: name for part in (frozen, homes) if part is not None for site, name in part.items() if name
    }
    return {"site_id": sorted(known), "region": [known[site] for site in sorted(known)]}


def _frozen(source: bool | Path, folder: Path | None) -> pd.Series | None:
    if isinstance(source, Path) and (folder is None or source.resolve() != folder.resolve()):
        return site_space.frozen_regions(source)
    earlier = [site_space.frozen_table(folder / copy) for copy in (layout.COMPLETED, "")] if folder else []
    return next((site_space.frozen_regions(file) for file in earlier if source and file), None)


def _place_ungauged(
    settings: RegionSettings,
    facts: pd.DataFrame,
    features: Features,
    formed: Formed,
    gauges: Features,
    sites: pd.DataFrame,
    pooling_groups: bool,
) -> dict[str, str]:
    """Region by ungauged site, or ''. Adds their pooling groups to `formed`."""
    weights = site_space.feature_weights(settings)
    points, targets = gauges.standardized(weights), features.standardized(weights, like=gauges)
    settled, regions = formed.regions != "", {}
    for site, target, given in zip(
        facts["site_id"], targets, _given_for_ungauged(settings, facts), strict=True
    ):
        if pooling_groups:
            group = pooling_group(
                points, sites["n"].to_numpy(), target, settings.station_years, settings.min_size
            )
            formed.members |= {site: group} if len(group) else {}
            regions[site] = site if len(group) else ""
        elif given in formed.members or len(formed.members) == 1:
            regions[site] = given if given in formed.members else next(iter(formed.members))
        else:
            regions[site] = nearest_region(formed.regions[settled], points[settled], target)
    return regions


def _given_for_ungauged(settings: RegionSettings, facts: pd.DataFrame) -> np.ndarray:
    has_column = settings.method == "column" and str(settings.column).lower() in facts.columns.str.lower()
    if has_column or settings.method == "polygons":
        return site_space.given_regions(settings, facts)[0]
    return np.full(len(facts), "")
