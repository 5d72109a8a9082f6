"""Values, sites, regions and verdicts that differ between two runs."""

import pandas as pd

from regfreq.pipeline.changes.markdown import bullets, listed, section, table
from regfreq.pipeline.changes.pair import Pair, labels

_MOST_VERDICTS = 100
_WHEN = {"_before": "before", "": "now"}
_SITE_VERDICTS = {
    "sites": {"discordant": "discordant"},
    "trends": {"flagged": "trend", "step_flagged": "step change"},
}


def values(runs: Pair) -> str:
    rows = runs.joined("annual_maxima", "site_id", "year")
    kinds = {
        "revised": rows[(rows["where"] == "both") & (rows["value"] != rows["value_before"])],
        "removed": rows[rows["where"] == "left_only"],
        "added": rows[rows["where"] == "right_only"],
    }
    counts = [
        f"{len(some):,} {kind}, at {_sites(some['site_id'].nunique())}, in {_span(some['year'])}"
        for kind, some in kinds.items()
        if len(some)
    ]
    shown = pd.concat([some.assign(kind=kind) for kind, some in kinds.items()], ignore_index=True)
    shown["site_id"] = labels(shown, "site_id")
    columns = {"site_id": "Site", "year": "Year", "kind": "Change", "value_before": "Before", "value": "Now"}
    return section("Values", bullets(counts), table(_named(shown, columns)))


def sites(runs: Pair) -> str:
    rows = runs.joined("sites", "site_id")
    both = rows["where"] == "both"
    used, was_used = rows["status"] == "used", rows["status_before"] == "used"
    kinds = {
        "new": rows["where"] == "right_only",
        "no longer in the input": rows["where"] == "left_only",
        "now used": both & used & ~was_used,
        "now left out": both & ~used & was_used,
        "in another region": used & was_used & (rows["region"] != rows["region_before"]),
    }
    counts = [
        f"{_sites(rows.loc[where, 'site_id'].nunique())} {kind}"
        for kind, where in kinds.items()
        if where.any()
    ]
    rows["before"] = rows["region_before"].where(was_used, "left out: " + rows["reason_before"]).fillna("")
    rows["now"] = rows["region"].where(used, "left out: " + rows["reason"]).fillna("")
    shown = pd.concat([rows[where].assign(kind=kind) for kind, where in kinds.items()], ignore_index=True)
    columns = {"site_id": "Site", "kind": "Change", "before": "Before", "now": "Now"}
    alike = shown.groupby(list(columns))["kind"].transform("size")
    everywhere = alike == shown["site_id"].map(rows["site_id"].value_counts())  # at each of its durations
    shown["site_id"] = shown["site_id"].where(everywhere, labels(shown, "site_id"))
    return section("Sites", bullets(counts), table(_named(shown, columns).drop_duplicates()))


def regions(runs: Pair) -> str:
    before, now = (
        members[members["pooled"].astype(bool)].groupby("region")["site_id"].agg(set).to_dict()
        for members in map(_labelled, runs.tables("members"))
    )
    kept = [name for name in now if name in before]
    moves = pd.DataFrame(
        [
            (name, _few(now[name] - before[name]), _few(before[name] - now[name]))
            for name in kept
            if now[name] != before[name]
        ],
        columns=["Region", "Sites gained", "Sites lost"],
    )
    rows = _labelled(runs.joined("regions", "region")).set_index("region")
    pooled = ["station_years", "t", "t3", "t4"]
    earlier = [f"{name}_before" for name in pooled]
    differ = rows[pooled].fillna(0).to_numpy() != rows[earlier].fillna(0).to_numpy()
    kinds = {
        "New": sorted(now.keys() - before.keys()),
        "Gone": sorted(before.keys() - now.keys()),
        "With other sites": list(moves["Region"]),
        "With the same sites and other L-moments": [
            name for name in rows.index[differ.any(axis=1)] if name in kept and now[name] == before[name]
        ],
    }
    lines = [f"{kind}: {listed(names)}" for kind, names in kinds.items() if names]
    return section("Regions", bullets(lines), table(moves))


def heterogeneity(runs: Pair) -> str:
    """The regions whose H changed, with the largest move of H1 first."""
    rows = _labelled(runs.joined("regions", "region"))
    columns = {f"h{order}{end}": f"H{order} {when}" for order in (1, 2, 3) for end, when in _WHEN.items()}
    h = rows[list(columns)].astype(float)
    shown = h.map(lambda value: f"{value:.2f}" if value == value else "")
    differ = (shown.iloc[:, ::2].to_numpy() != shown.iloc[:, 1::2].to_numpy()).any(axis=1)
    order = (h["h1"] - h["h1_before"]).abs()[differ].sort_values(ascending=False, kind="stable").index
    shown = _named(shown.assign(region=rows["region"]).loc[order], {"region": "Region", **columns})
    return section("Heterogeneity", table(shown, most=_MOST_VERDICTS))


def verdicts(runs: Pair) -> str:
    rows = _labelled(runs.joined("regions", "region"))
    flips = []
    for row in rows[rows["where"] == "both"].itertuples():
        pairs = {
            "homogeneity": (row.homogeneity_before, row.homogeneity),
            "selected distribution": (row.selected_before, row.selected),
            "GEV rejected": (_yes("gev_rejected" in row.flags_before), _yes("gev_rejected" in row.flags)),
        }
        flips += [(f"region {row.region}", test, *pair) for test, pair in pairs.items() if pair[0] != pair[1]]
    for name, tests in _SITE_VERDICTS.items():
        rows = _labelled(runs.joined(name, "site_id"), "site_id")
        for column, test in tests.items():
            judged = rows[["site_id", f"{column}_before", column]].dropna().itertuples(index=False)
            flips += [(f"site {site}", test, _yes(was), _yes(now)) for site, was, now in judged if was != now]
    shown = pd.DataFrame(flips, columns=["Where", "Verdict", "Before", "Now"])
    return section("Verdicts that flipped", table(shown, most=_MOST_VERDICTS))


def _labelled(rows: pd.DataFrame, column: str = "region") -> pd.DataFrame:
    return rows.assign(**{column: labels(rows, column)})


def _named(rows: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    return rows[list(columns)].rename(columns=columns)


def _few(names: set[str]) -> str:
    return ", ".join(sorted(names)[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")


def _sites(count: int) -> str:
    return f"{count:,} site{'' if count == 1 else 's'}"


def _span(years: pd.Series) -> str:
    return f"{years.min():.0f}" + (f" to {years.max():.0f}" if years.nunique() > 1 else "")


def _yes(holds: bool) -> str:
    return "yes" if holds else "no"
