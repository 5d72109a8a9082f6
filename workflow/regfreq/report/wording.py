"""The plain words for flags, estimators and numbers, shared by every output."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

from regfreq.config import durations
from regfreq.report.settings_in_words import in_words

SIMULATED = "Simulated data: not for design"

# Characters that XML cannot hold, and which would make an SVG file unreadable.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ufffe\uffff]")
_FLOOD = re.compile(r"(?<![\w./-])(?:[Ff]lood|(?<=zero )flow|(?<=no )flow)(s?)(?![\w/-]|\.\w)")


@dataclass(frozen=True)
class Words:
    """What a study calls its values, from `variable`.

    >>> Words("rainfall").say("Index flood, GEV"), Words("wind speed").say("Floods of floods.csv")
    ('Index rainfall, GEV', 'Wind speeds of floods.csv')
    """

    one: str = "flood"

    @property
    def many(self) -> str:
        return f"{self.one}s" if re.search(r"[a-rtvw]$(?<![cs]h)", self.one) else f"{self.one} values"

    def say(self, text: str) -> str:
        """A label, reason or note of ours, in this study's word and with no configuration key in it."""

        def word(found: re.Match[str]) -> str:
            own = self.many if found[1] else self.one
            return capitalised(own) if found[0][0].isupper() else own

        return in_words(text) if self.one == "flood" else _FLOOD.sub(word, in_words(text))


class Flag(NamedTuple):
    label: str
    level: Literal["warning", "note"]  # a warning casts doubt on the design floods; a note only informs
    meaning: str


FLAGS = {
    "heterogeneous": Flag(
        "Heterogeneous region",
        "warning",
        "The sites of the region differ more than chance explains (H1 is 2 or more), so its one growth curve "
        "may not suit this site. Compare with the blended and at-site estimates.",
    ),
    "possibly_heterogeneous": Flag(
        "Possibly heterogeneous region",
        "note",
        "The sites of the region may differ a little more than chance explains (H1 is between 1 and 2).",
    ),
    "homogeneity_not_tested": Flag(
        "Homogeneity not tested",
        "warning",
        "H could not be computed for the region, so nothing shows that its sites share one growth curve.",
    ),
    "gev_rejected": Flag(
        "GEV rejected",
        "warning",
        "The GEV does not fit the region (|Z| is over 1.64), which matters most for rare floods. "
        "Compare with the estimate from the selected distribution.",
    ),
    "discordant": Flag(
        "Discordant",
        "warning",
        "The site's L-moment ratios stand apart from those of its region. Check its record for errors, "
        "regulation or one extraordinary flood.",
    ),
    "trend": Flag(
        "Trend",
        "warning",
        "The annual maxima rise or fall over the years (Mann-Kendall test), while the method assumes that "
        "they do not. The record may misstate the floods of today.",
    ),
    "detrended": Flag(
        "Trend removed",
        "note",
        "The record has a trend, and was scaled to the level of its last year before it was fitted. "
        "The design floods hold for that year.",
    ),
    "step_change": Flag(
        "Step change",
        "warning",
        "The level of the annual maxima shifts at some year (Pettitt test). Look for a dam, a new rating "
        "or a moved gauge. A steady trend can raise this flag too.",
    ),
    "record_above_upper_bound": Flag(
        "Record above the curve's limit",
        "warning",
        "The regional GEV has an upper limit, and this site has already seen a larger flood. "
        "That curve's rare floods are probably too low.",
    ),
    "zero_flows": Flag(
        "Years of zero flow",
        "note",
        "Some years had no flow. They are given their own probability, and the curve and the index flood "
        "describe the other years.",
    ),
    "zero_quantile": Flag(
        "Design flood of zero",
        "note",
        "At a short return period the estimate is zero: the site is dry that often, or the fitted curve "
        "dips under zero there.",
    ),
    "no_at_site_fit": Flag(
        "No at-site fit",
        "note",
        "No GEV can be fitted to this record alone, so there is no at-site estimate to compare with.",
    ),
    "historical": Flag(
        "Historical floods used",
        "note",
        "Floods from outside the gauged record entered the estimates that can use them.",
    ),
    "history_not_used": Flag(
        "Historical floods not used",
        "warning",
        "The site's historical floods could not be reconciled with the growth curve, so the index flood "
        "rests on the gauged years alone.",
    ),
    "missing_feature": Flag(
        "Missing feature",
        "note",
        "The site table lacks one of this site's features, so it was placed by the facts that remain.",
    ),
    "outside_polygons": Flag(
        "Outside the polygons",
        "note",
        "The site lies in none of the regions' polygons, and joined a near one.",
    ),
    "placed_by_similarity": Flag(
        "Placed by similarity", "note", "No region was given for the site, so it joined the most similar one."
    ),
    "region_merged": Flag(
        "Region merged",
        "note",
        "The site's own region was too small to test, and joined its nearest neighbour.",
    ),
    "pinned": Flag("Pinned", "note", "The engineer put the site in this region."),
    "refined": Flag(
        "Moved by refinement",
        "note",
        "Refinement changed the site's region, or set it aside, to lower H. That flatters the H shown.",
    ),
    "borrowed": Flag(
        "Borrowed",
        "note",
        "The gauge has no usable record of this duration, so the estimate comes from its neighbours and its "
        "other durations.",
    ),
    "outside_gauged_range": Flag(
        "Outside the gauged range",
        "warning",
        "The ungauged site lies beyond every gauge in some feature, so its index flood is an extrapolation.",
    ),
}

REGION_FLAGS = ("heterogeneous", "possibly_heterogeneous", "homogeneity_not_tested", "gev_rejected")

WAYS_OF_POOLING = {
    "": "No pooling",
    "single": "One region",
    "cluster": "Clusters",
    "refined": "Refined clusters",
    "influence": "Regions of influence",
    "column": "Regions from a column",
    "polygons": "Regions from polygons",
}


def flag_named(name: str) -> Flag:
    """A flag without words of its own still shows, as a warning."""
    return FLAGS.get(name, Flag(name, "warning", "See the documentation of the results."))


def units_label(units: str) -> str:
    """
    >>> units_label("m3/s"), units_label("")
    ('m³/s', 'units not stated')
    """
    return re.sub(r"^(m|ft)3/", r"\1³/", units) or "units not stated"


def ratio_labels(trim: tuple[int, int]) -> tuple[str, str, str]:
    """Of t, t3 and t4."""
    trimmed = f", trimmed ({trim[0]}, {trim[1]})" if any(trim) else ""
    return f"L-CV{trimmed}", f"L-skewness{trimmed}", f"L-kurtosis{trimmed}"


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "site"), counted(1097, "site")
    ('1 site', '1,097 sites')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def period_label(years: float) -> str:
    return f"{years:,.10g}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def decimals(value: float, places: int = 2) -> str:
    """
    >>> decimals(1.234), decimals(-1e-14), decimals(float("nan"))
    ('1.23', '0.00', 'not defined')
    """
    return f"{value:z.{places}f}".replace("-", "−") if value == value else "not defined"


def printable(name: str, longest: int = 60) -> str:
    """One line of a user's text that fits a figure."""
    text = _UNPRINTABLE.sub(" ", name)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def duration_label(minutes: float) -> str:
    """
    >>> [duration_label(minutes) for minutes in (10, 120, 4320)]
    ['10 min', '2 h', '3 d']
    """
    return re.sub(r"(?=[a-z]+$)", " ", durations.duration_label(minutes), count=1)
