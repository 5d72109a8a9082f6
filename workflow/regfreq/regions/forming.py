"""From sites and their characteristics to regions, by any method, with the reason for each exception."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from regfreq.errors import InputError
from regfreq.homogeneity.pool import Pool
from regfreq.regions.influence import pooling_group
from regfreq.regions.partition import placed, ward_regions, without_small_regions
from regfreq.regions.refine import STEP_COLUMNS, Refinement

WHOLE_NETWORK = "all"
_NO_FACTS = "no region: the site table gives none of the facts from which regions are formed"


@dataclass(frozen=True)
class RegionPlan:
    method: str = "cluster"  # cluster, single, influence, or given: by a column, polygons or an earlier run
    count: int | None = None
    target_size: int = 20
    min_size: int = 5
    station_years: int = 500
    refine: bool = False
    pin: Mapping[str, str] = field(default_factory=dict)
    seed: int = 1


@dataclass
class Formed:
    regions: np.ndarray  # of each site, or ''. A pooling group is named after its site.
    members: dict[str, np.ndarray]  # rows of the sites that each region pools
    reasons: np.ndarray  # why a site has no region
    moved: np.ndarray  # a flag where a site's region is not the one that the method gives
    homes: np.ndarray  # the regions to freeze: given ones as they were before merging and pins
    notes: list[str] = field(default_factory=list)
    steps: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=STEP_COLUMNS))


def form_regions(
    plan: RegionPlan,
    sites: pd.DataFrame,
    points: np.ndarray,
    pool_of: Callable[[np.ndarray], Pool],
    given: np.ndarray | None = None,
) -> Formed:
    """`sites` has `site_id` and `n`, `points` their standardized features, `given` their regions or ''."""
    ids = sites["site_id"].to_numpy(object)
    blank = np.full(len(ids), "", dtype=object)
    formed = Formed(blank.copy(), {}, blank.copy(), blank.copy(), blank.copy())
    if plan.method == "influence":
        for row, site in enumerate(ids):
            group = pooling_group(
                points, sites["n"].to_numpy(), points[row], plan.station_years, plan.min_size, row
            )
            if len(group):
                formed.regions[row], formed.members[site] = site, group
    else:
        _partition(formed, plan, ids, points, given)
        if plan.refine:
            _refine(formed, plan, np.isin(ids, list(plan.pin)), points, pool_of)
        formed.homes = formed.regions if given is None else placed(given, points)
        rows = pd.Series(np.arange(len(ids))).groupby(formed.regions).indices
        formed.members = {name: rows[name] for name in sorted(rows) if name}
    formed.reasons[(formed.regions == "") & (formed.reasons == "")] = _NO_FACTS
    return formed


def _partition(
    formed: Formed, plan: RegionPlan, ids: np.ndarray, points: np.ndarray, given: np.ndarray | None
) -> None:
    if given is not None:
        regions = placed(given, points)
        formed.moved[regions != given] = "placed_by_similarity"
    elif plan.method == "single":
        regions = np.full(len(ids), WHOLE_NETWORK, dtype=object)
    else:
        regions = placed(
            ward_regions(points, plan.count or max(1, round(len(ids) / plan.target_size))), points
        )
    regions = _large_enough(formed, regions, points, plan.min_size, by_name=given is not None)
    pinned = np.isin(ids, list(plan.pin))
    if pinned.any():
        wanted = [plan.pin[site] for site in ids[pinned]]
        for name in sorted(set(wanted) - set(regions)):
            if wanted.count(name) < plan.min_size:
                known = ", ".join(sorted(set(regions) - {""})[:60])
                raise InputError(
                    f"regions.pin: there is no region '{name}'. Name one of {known}, "
                    f"or pin at least {plan.min_size} sites to a new one."
                )
        regions[pinned], formed.moved[pinned] = wanted, "pinned"
        regions = _large_enough(formed, regions, points, plan.min_size, by_name=True)
    formed.regions = regions


def _large_enough(
    formed: Formed, regions: np.ndarray, points: np.ndarray, min_size: int, by_name: bool
) -> np.ndarray:
    merged, merges = without_small_regions(regions, points, min_size)
    if by_name:  # which clusters were merged means nothing to a user who never saw them
        formed.moved[merged != regions] = "region_merged"
        formed.notes += [
            f"region {small} had under {min_size} usable sites, and joined {into}" for small, into in merges
        ]
    return merged


def _refine(
    formed: Formed,
    plan: RegionPlan,
    pinned: np.ndarray,
    points: np.ndarray,
    pool_of: Callable[[np.ndarray], Pool],
) -> None:
    before = formed.regions.copy()
    formed.steps = Refinement(
        formed.regions, points, pool_of, pinned, plan.min_size, plan.target_size, plan.seed
    ).run()
    changed = formed.regions != before
    formed.moved[changed] = "refined"
    formed.reasons[changed & (formed.regions == "")] = (
        "set aside by refinement: discordant in a heterogeneous region"
    )
    formed.notes.append(
        f"regions were refined in {len(formed.steps)} steps that looked at H, so H now flatters them: "
        "see tables/refinement.csv, and judge them with `regfreq validate`"
    )
