"""One set of regions for all durations."""

from typing import Any

import pandas as pd

from regfreq.config.schema import Config
from regfreq.screening.suspects.durations import suspect_depths
from regfreq.storage import layout
from regfreq.study.plan import Context, Products
from regfreq.study.site_status import in_use
from regfreq.study.steps.regions import regions

_WITHHELD = ["impossible_depth", "extreme_depth"]  # depths that only disagree a little harm no neighbour


def common_regions(config: Config, context: Context, **tables: Any) -> Products:
    """Each site takes part with its longest record, and is pooled at the durations at which it is usable."""
    lmoments, series = tables["lmoments"], tables["series"]
    if "duration" not in lmoments:
        return regions(config, context, **tables)
    ranked = lmoments.assign(left_out=lmoments["reason"] != "")
    ranked = ranked.sort_values(
        ["site_id", "left_out", "n", "duration"], ascending=[True, True, False, False]
    )
    longest = ranked.drop_duplicates("site_id").drop(columns=["left_out", "duration"]).reset_index(drop=True)
    commonest = series[series["duration"] == series["duration"].mode().iloc[-1]].drop(columns="duration")
    formed = regions(config, context, **tables | {"lmoments": longest.assign(flags=""), "series": commonest})

    in_mm = config.variable == "rainfall" and tables["account"]["units"] in (None, "mm")
    depths = suspect_depths(series, tables["facts"], rainfall_mm=in_mm)
    suspects = pd.concat([depths, formed[layout.SUSPECTS]]).drop_duplicates(
        ["site_id", "year"], ignore_index=True
    )
    placed = _placed(lmoments, formed[layout.PLACED])
    placed["suspect"] |= placed["site_id"].isin(depths.loc[depths["kind"].isin(_WITHHELD), "site_id"])
    return {
        layout.PLACED: placed,
        layout.GROUPS: _groups(formed[layout.GROUPS], in_use(placed)),
        layout.SUSPECTS: suspects.sort_values("site_id", kind="stable"),
    }


def _placed(lmoments: pd.DataFrame, common: pd.DataFrame) -> pd.DataFrame:
    own = common.set_index("site_id").loc[lmoments["site_id"]].set_axis(lmoments.index)
    reason = lmoments["reason"].where(lmoments["reason"] != "", own["reason"])
    return lmoments.join(own.drop(columns=lmoments.columns, errors="ignore")).assign(
        reason=reason,
        region=own["region"].where(reason == "", ""),
        flags=(lmoments["flags"] + ";" + own["flags"]).str.strip(";"),
    )


def _groups(common: dict[str, Any], sites: pd.DataFrame) -> dict[str, Any]:
    groups = []
    for minutes, own in sites.groupby("duration"):
        usable, wanted = set(own["site_id"]), {*own["region"], *common["ungauged"].values()}
        for group in common["groups"]:
            members = [site for site in group["members"] if site in usable]
            groups += [group | {"members": members, "duration": minutes}] * bool(
                members and group["region"] in wanted
            )
    return common | {"groups": groups, "names": [group["region"] for group in common["groups"]]}
