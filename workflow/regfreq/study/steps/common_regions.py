"""One set of regions for all durations."""

from functools import partial
from typing import Any

import pandas as pd

from regfreq.config.durations import duration_label
from regfreq.config.schema import Config
from regfreq.screening.suspects.durations import suspect_depths
from regfreq.storage import layout
from regfreq.study.plan import Context, Products
from regfreq.study.site_status import in_use
from regfreq.study.steps.regions import regions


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
    minutes = series["duration"].mode().iloc[-1]
    commonest = series[series["duration"] == minutes].drop(columns="duration")
    formed = regions(config, context, **tables | {"lmoments": longest.assign(flags=""), "series": commonest})

    in_mm = config.variable == "rainfall" and tables["account"]["units"] in (None, "mm")
    check = partial(suspect_depths, sites=tables["facts"], rainfall_mm=in_mm)
    depths = check(series)
    # A depth that is wild by itself also contradicts its year's others, which hides it.
    wild = pd.concat([check(own) for _, own in series.groupby("duration")])
    suspects = pd.concat([depths, _naming(minutes, formed[layout.SUSPECTS])], ignore_index=True)
    suspects = suspects[suspects["year"].isna() | ~suspects.duplicated(["site_id", "year"])]
    placed = _placed(lmoments, formed[layout.PLACED])
    placed["suspect"] |= placed["site_id"].isin(wild["site_id"])
    return {
        layout.PLACED: placed,
        layout.GROUPS: _groups(formed[layout.GROUPS], in_use(placed)),
        layout.SUSPECTS: suspects.sort_values("site_id", kind="stable"),
    }


def _naming(minutes: float, suspects: pd.DataFrame) -> pd.DataFrame:
    named = f"at {duration_label(minutes)}, " + suspects["detail"]
    return suspects.assign(detail=named.where(suspects["kind"] == "decimal_point", suspects["detail"]))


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
