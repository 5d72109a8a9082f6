"""The first screen: whether the numbers can be trusted, in plain words, each with a link to its evidence."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from regfreq.report import wording
from regfreq.report.page.scores import own_score
from regfreq.report.view import View, flags_in, has_flag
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


def verdict(results: View) -> str:
    flags = results.reference_floods["flags"]
    warned = sum(
        any(wording.flag_named(flag).level == "warning" for flag in flags_in(text)) for text in flags
    )
    if not warned:
        return f"No check raises a warning at the {counted(len(flags), 'gauge')} with design floods."
    return (
        f"The design floods carry a warning at {warned:,} of {counted(len(flags), 'gauge')}. "
        "Read a site's warnings before you use its numbers."
    )


def findings(results: View) -> list[Finding]:
    checks = (_sites, _homogeneity, _gev, _trends, _discordancy, _precision, _held_out, _others)
    return [finding for check in checks if (finding := check(results))]


def _named(names: Iterable[str]) -> str:
    names = [wording.printable(name, 30) for name in names]
    rest = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + rest


def _notes(results: View, topic: str) -> list[str]:
    return [f"Note: {note}." for note in results.rows("notes", "topic", topic)["note"].head(2)]


def _kind(results: View) -> str:
    return "pooling group" if results.pooling_groups else "region"


def _sites(results: View) -> Finding:
    used, out = results.used, results.sites[results.sites["status"] != "used"]
    headline = f"{len(used):,} of {counted(len(results.sites), 'gauge')} used"
    detail = f"They hold {used['n'].sum():,} years of record, typically {used['n'].median():.0f} each."
    if out.empty:
        return Finding("Sites", "good", headline, f"{detail} None was left out.", "#input", "The input")
    causes = out["reason"].str.replace(r"\s*[:(].*", "", regex=True).value_counts()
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
    detail = caveat or "The distribution behind the design floods passes the test of fit."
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


def _precision(results: View) -> Finding | None:
    floods = results.reference_floods[results.reference_floods["quantile"] > 0]
    if floods.empty:
        return None
    below, above = ((floods[bound] / floods["quantile"] - 1).abs().median() for bound in ("lower", "upper"))
    headline = f"{wording.period_label(results.reference_period)}-year flood: −{below:.0%} to +{above:.0%}"
    level = wording.percent(results.config.confidence)
    parts = [
        f"The median {level} bounds. They leave out errors in the measured values.",
        *_notes(results, "bounds"),
    ]
    return Finding("Precision", "note", headline, " ".join(parts), "#bounds", "What the bounds count")


def _held_out(results: View) -> Finding:
    if not results.config.validation.enabled:
        detail = "The command “regfreq validate” shows which estimator to trust on these gauges."
        detail = (
            detail if results.has_records else "That needs records, and the input is a table of L-moments."
        )
        return Finding(
            "Validation", "note", "Not tested on held-out years", detail, "#validation", "Validation"
        )
    score = own_score(results)
    period, error = score["return_period"], score["exceedance_se"] * score["return_period"]
    headline = f"Exceeded {score['exceedance_ratio']:.1f} times as often as promised"
    detail = (
        f"The {wording.period_label(period)}-year index-flood GEV, fitted on half of the years and tested on "
        f"the rest. The standard error is {error:.1f}."
    )
    level: Level = "warning" if score["exceedance_ratio"] - 2 * error > 1 else "note"
    return Finding("Validation", level, headline, detail, "#validation", "Every estimator")


def _others(results: View) -> Finding | None:
    sites = pd.concat(
        [table[["site_id", "flags"]] for table in (results.used, results["ungauged"]) if len(table)]
    )
    raised = {flag: sites.loc[has_flag(sites, flag), "site_id"] for flag in _OTHER_WARNINGS}
    parts = [f"{wording.FLAGS[flag].label}: {_named(names)}." for flag, names in raised.items() if len(names)]
    if not parts:
        return None
    headline = f"Other warnings at {counted(int(has_flag(sites, *_OTHER_WARNINGS).sum()), 'site')}"
    return Finding("Other", "warning", headline, " ".join(parts), "#sites=other_warnings", "These sites")
