"""The checks of the whole study in plain words, each with a link to its evidence."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from regfreq.report import wording
from regfreq.report.view import View, has_flag
from regfreq.report.wording import counted

Level = Literal["good", "warning", "note"]

_MOST_NAMED = 3
_OTHER_WARNINGS = ("record_above_upper_bound", "history_not_used", "outside_gauged_range")


@dataclass(frozen=True)
class Finding:
    topic: str
    level: Level
    headline: str
    detail: str
    link: str
    link_text: str


def findings(results: View) -> list[Finding]:
    checks = (_sites, _homogeneity, _gev, _trends, _discordancy, _change, _others)
    return [finding for check in checks if (finding := check(results))]


def _named(names: Iterable[str]) -> str:
    names = [wording.printable(name, 30) for name in names]
    rest = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + rest


def _notes(results: View, topic: str) -> list[str]:
    return [
        f"Note: {results.words.say(note)}." for note in results.rows("notes", "topic", topic)["note"].head(2)
    ]


def _kind(results: View) -> str:
    return "pooling group" if results.pooling_groups else "region"


def _sites(results: View) -> Finding:
    used, out = results.used, results.sites[results.sites["status"] != "used"]
    headline = f"{len(used):,} of {counted(len(results.sites), 'gauge')} used"
    detail = f"They hold {used['n'].sum():,} years of record, typically {used['n'].median():.0f} each."
    if out.empty:
        return Finding("Sites", "good", headline, f"{detail} None was left out.", "#input", "The input")
    causes = out["reason"].map(results.words.say).str.replace(r"\s*[:(].*", "", regex=True).value_counts()
    listed = "; ".join(f"{cause} ({count:,})" for cause, count in causes.head(_MOST_NAMED).items())
    detail += f" Left out: {listed}{'; and others' if len(causes) > _MOST_NAMED else ''}."
    return Finding("Sites", "note", headline, detail, "#sites=left_out", "Gauges left out")


def _homogeneity(results: View) -> Finding:
    regions, parts = results.regions, []
    for flag, words in {
        "heterogeneous": "Definitely heterogeneous",
        "possibly_heterogeneous": "Possibly heterogeneous",
        "homogeneity_not_tested": "Not tested",
    }.items():
        if len(names := regions.index[has_flag(regions, flag)]):
            parts.append(f"{words}: {_named(names)}.")
    doubtful = has_flag(regions, "heterogeneous", "homogeneity_not_tested").any()
    flattered = len(results["refinement"]) > 0
    if doubtful:
        parts.append("There, one growth curve may not suit every site.")
    level: Level = "warning" if doubtful else "note" if parts or flattered else "good"
    detail = " ".join(
        [*(parts or ["Sites differ no more than chance explains."]), *_notes(results, "regions")]
    )
    headline = f"{(regions['h1'] < 1).sum():,} of {counted(len(regions), _kind(results))} homogeneous"
    link = "#regions=not_homogeneous" if parts else "#regions=all"
    return Finding("Homogeneity", level, headline, detail, link, "H of each")


def _gev(results: View) -> Finding:
    regions, total = results.regions, counted(len(results.regions), _kind(results))
    rejected, untested = regions.index[has_flag(regions, "gev_rejected")], int(regions["z_gev"].isna().sum())
    caveat = f" It could not be tested in {counted(untested, _kind(results))}." if untested else ""
    if len(rejected):
        headline = f"GEV rejected in {len(rejected):,} of {total}"
        detail = f"Rejected: {_named(rejected)}. There, compare with the selected distribution.{caveat}"
        return Finding("Distribution", "warning", headline, detail, "#regions=gev_rejected", "Z of each")
    headline = f"GEV accepted in {len(regions) - untested:,} of {total}"
    detail = caveat or "The GEV passes the test of fit."
    return Finding(
        "Distribution", "note" if untested else "good", headline, detail, "#regions=all", "Z of each"
    )


def _trends(results: View) -> Finding:
    if not results.has_records:
        detail = "The input is a table of L-moments, which says nothing of the order of the years."
        return Finding("Trends", "note", "Trends not tested", detail, "#methods", "Methods")
    trending, stepping = results.flagged("trend", "detrended"), results.flagged("step_change")
    if trending.empty and stepping.empty:
        detail = f"Tested at {counted(len(results['trends']), 'gauge')}. A short record can hide either."
        return Finding("Trends", "good", "No trend or step change found", detail, "#sites=all", "The tests")
    fate = {"flag": "kept as recorded", "exclude": "left out", "detrend": "scaled to the last year"}
    parts = [f"Trend, {fate[results.config.screening.trend]}: {_named(trending.index)}."] * bool(
        len(trending)
    )
    parts += [f"Step change: {_named(stepping.index)}."] * bool(len(stepping))
    headline = f"Trend at {counted(len(trending), 'gauge')}, step change at {len(stepping):,}"
    remains = has_flag(results.used, "trend", "step_change").any()
    return Finding(
        "Trends",
        "warning" if remains else "note",
        headline,
        " ".join(parts),
        "#sites=changing",
        "These gauges",
    )


def _discordancy(results: View) -> Finding:
    discordant, untested = results.flagged("discordant"), int(results.used["discordancy"].isna().sum())
    caveat = f" D is not defined at {counted(untested, 'gauge')}, for too few or too similar sites."
    caveat *= bool(untested)
    if discordant.empty:
        headline = "Discordancy not tested" if untested == len(results.used) else "No discordant gauge"
        detail = caveat or "No record stands apart from the rest of its region."
        return Finding(
            "Discordancy", "note" if untested else "good", headline, detail, "#sites=all", "D of each"
        )
    kept = (discordant["status"] == "used").any()
    detail = (
        f"Unlike the rest of the region, and {'kept' if kept else 'left out'}: {_named(discordant.index)}."
    )
    headline = counted(len(discordant), "discordant gauge")
    level: Level = "warning" if kept else "note"
    return Finding("Discordancy", level, headline, detail + caveat, "#sites=discordant", "These gauges")


def _change(results: View) -> Finding | None:
    if "change_slopes" not in results or results["change_slopes"].empty:
        notes = [results.words.say(note) for note in results.rows("notes", "topic", "change")["note"]]
        return (
            Finding("Change", "warning", "The network changes", notes[0], "#sites=changing", "Trends")
            if notes
            else None
        )
    slopes, words = results["change_slopes"], results.words
    whole, shown = slopes.iloc[0], slopes["significant"].astype(str) == "True"
    regions = slopes.loc[shown & (slopes["scope"] == "region"), "region"]
    percent, lower, upper = (
        f"{whole[name]:+.1f}%".replace("-", "−") for name in ("percent", "lower", "upper")
    )
    detail = f"The network's index {words.one}, with bounds of {lower} to {upper}: "
    detail += "beyond chance." if shown.iloc[0] else "within chance."
    detail += f" Regions that change: {_named(regions)}." * bool(len(regions))
    level: Level = "warning" if shown.any() else "note"
    return Finding(
        "Change", level, f"{percent} per {whole['per']}", detail, "#estimator-outlook", "The method"
    )


def _others(results: View) -> Finding | None:
    sites = pd.concat(
        [table[["site_id", "flags"]] for table in (results.used, results["ungauged"]) if len(table)]
    )
    raised = {flag: sites.loc[has_flag(sites, flag), "site_id"] for flag in _OTHER_WARNINGS}
    parts = [
        f"{results.words.say(wording.FLAGS[flag].label)}: {_named(names)}."
        for flag, names in raised.items()
        if len(names)
    ]
    if not parts:
        return None
    headline = f"Other warnings at {counted(int(has_flag(sites, *_OTHER_WARNINGS).sum()), 'site')}"
    return Finding("Other", "warning", headline, " ".join(parts), "#sites=other_warnings", "These sites")
