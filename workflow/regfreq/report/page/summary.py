"""Two of the first screen's three answers: which sites need a look, and how well the method did here."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import pandas as pd

from regfreq.report import verdicts, wording
from regfreq.report.page import remarks, scores
from regfreq.report.view import View

_MOST_SITES = 3
_MOST_REMARKS = 2


@dataclass(frozen=True)
class Performance:
    headline: str
    lines: list[str]
    is_worrying: bool = False


def attention(results: View, sites: dict[str, list]) -> dict[str, Any]:
    """Suspects come first, since a slip in the data is the quickest to mend. `sites` is the payload's."""
    said = zip(sites["site_id"], sites.get("attention", ()), strict=False)
    suspects = set(results["suspects"]["site_id"])
    asking = sorted(((site, text) for site, text in said if text), key=lambda one: one[0] not in suspects)
    of_regions = remarks.of_regions(results)
    return {
        "sites": len(asking),
        "of": results.design_floods["site_id"].nunique(),
        "first": _of_each_kind(asking),
        "suspects": len(suspects),
        "regions": of_regions[:_MOST_REMARKS],
        "more_of_regions": len(of_regions) > _MOST_REMARKS,
        "all_regions": results["regions"]["region"].nunique(),
    }


def _of_each_kind(asking: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """A few sites, with different kinds of remark before a second of one kind."""
    seen: Counter[str] = Counter()
    ranks = []
    for _, text in asking:
        kind = re.sub(r"^At [^:]*: |[\d.,]", "", text)[:12]
        ranks.append(seen[kind])
        seen[kind] += 1
    return [asking[at] for at in sorted(range(len(asking)), key=ranks.__getitem__)[:_MOST_SITES]]


def performance(results: View) -> Performance:
    if scores.is_scored(results):
        return _held_out(results)
    if not results.has_records:
        return Performance("Not tested: the input is a table of L-moments", _precision(results))
    lines = [_on_its_own_years(results), *_precision(results)]
    return Performance("Not yet tested on held-out years", lines)


def _held_out(results: View) -> Performance:
    (drawn, ahead), method = scores.own_scores(results), scores.design_method(results)
    tried = {
        where: table.loc[method]
        for where, table in {"on the years ahead": ahead, "on random years": drawn}.items()
        if method in table.index
    }
    advice = [text for text in scores.sentences(results) if not text.startswith(("On years", "Fitted"))]
    if not tried:
        return Performance(f"{results.methods[method]} could not be tested", [*advice, *_precision(results)])
    first = next(iter(tried.values()))
    flood = f"{wording.period_label(first['return_period'])}-year {results.words.one}"
    each = "; ".join(
        f"{score['exceedance_ratio']:.2f} times {where} ({verdicts.chance_of(score)})"
        for where, score in tried.items()
    )
    return Performance(
        f"Exceeded {first['exceedance_ratio']:.2f} times as often as promised",
        [
            f"That is the {flood}, tried on years that it was not fitted to: {each}.",
            *advice,
            *_precision(results),
        ],
        verdicts.chance_of(first).startswith("too often"),
    )


def _reference_design(results: View) -> pd.DataFrame:
    design = results.design_floods
    return design[design["return_period"] == results.reference_period]


def _on_its_own_years(results: View) -> str:
    keys = ["site_id", "duration"] if results.durations else ["site_id"]
    years = results["annual_maxima"].dropna(subset="analysed").merge(_reference_design(results), on=keys)
    passed, period = (years["analysed"] > years["quantile"]).sum(), results.reference_period
    return (
        f"Of {len(years):,} annual maxima, {passed:,} passed their {wording.period_label(period)}-year "
        f"{results.words.one}, where {len(years) / period:,.0f} are expected. These are the years that it "
        "was fitted to, so this is a weak test."
    )


def _precision(results: View) -> list[str]:
    floods = _reference_design(results).query("quantile > 0")
    if floods.empty:
        return []
    below, above = ((floods[bound] / floods["quantile"] - 1).abs().median() for bound in ("lower", "upper"))
    notes = [
        f" Note: {results.words.say(note)}." for note in results.rows("notes", "topic", "bounds")["note"][:1]
    ]
    level = wording.percent(results.config.confidence)
    return [f"The {level} bounds are typically −{below:.0%} to +{above:.0%}.{''.join(notes)}"]
