"""What is special about a site or a region, and what to do about it.

A warning that most sites carry singles out none, so what is true of a region is said once, for the region.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from regfreq.estimators.registry import method_labels
from regfreq.estimators.shared.periods import reference_period
from regfreq.homogeneity.choice import CRITICAL_Z
from regfreq.study.site_status import in_use
from regfreq.study.tables.findings import Findings

Remarks = Iterator[tuple[str, str]]  # site or region, and a sentence or two

_IMPROBABLE = 0.02  # the curve was fitted to the same record, so few sites fall under this by chance
_LEAST_DISAGREEMENT = 1.25  # a ratio under this changes few designs, however narrow the bounds
_LEAST_CHANGE = 0.5  # over the record, as a share of the mean: a smaller trend lies within the bounds
_SHARED_TREND = 1 / 3  # of a region's sites, and at least three


def of_sites(
    found: Findings, estimates: pd.DataFrame, design: pd.DataFrame, lacking: pd.Series
) -> dict[str, str]:
    """`lacking` holds, by site, a chosen method that gave it no estimate."""
    labels = method_labels()
    absent = (
        (site, f"The chosen estimate ({labels[method]}) does not exist here, so another stands in for it.")
        for site, method in lacking.items()
    )
    causes = [_suspects(found), _set_aside(found), _trending(found), _extrapolated(found), absent]
    return _joined(*causes, _contradicted(found), _improbable(found), _disagreeing(estimates, design))


def of_regions(found: Findings) -> dict[str, str]:
    return _joined(_tested(found), _trending_regions(found))


def _joined(*kinds: Remarks) -> dict[str, str]:
    said: dict[str, list[str]] = defaultdict(list)
    for name, remark in (one for kind in kinds for one in kind):
        said[name].append(remark)
    return {name: " ".join(remarks) for name, remarks in said.items()}


def _suspects(found: Findings) -> Remarks:
    for site, rows in found.work["suspects"].groupby("site_id"):
        first, more = rows["detail"].iloc[0].rstrip("."), f", and {len(rows) - 1} more" * (len(rows) > 1)
        yield str(site), f"Suspect data: {first}{more}. Check it against the source."


def _improbable(found: Findings) -> Remarks:
    for table in (table for table in found.parts("sites") if "record_chance" in table):
        for site in table.loc[table["record_chance"] < _IMPROBABLE, "site_id"]:
            yield site, (
                "Its largest values are improbable under its recommended curve. Check them, and if they "
                "are right, weigh the at-site estimate and the upper bound."
            )  # fmt: skip


def _contradicted(found: Findings) -> Remarks:
    for site, reason in found.history["reason"].items():
        if "contradicts" in reason:
            yield str(site), f"The index flood leaves out its old floods: {reason}. Check them."


def _disagreeing(estimates: pd.DataFrame, design: pd.DataFrame) -> Remarks:
    """Where the bounds of two estimates do not meet."""
    period, labels = reference_period(np.unique(design["return_period"])), method_labels()
    own = design[design["return_period"] == period]
    pairs = own.merge(estimates[estimates["return_period"] == period], on="site_id", suffixes=("", "_other"))
    ratio = pairs["quantile_other"] / pairs["quantile"].where(pairs["quantile"] > 0)
    above, below = pairs["lower_other"] > pairs["upper"], pairs["upper_other"] < pairs["lower"]
    apart = (above & (ratio > _LEAST_DISAGREEMENT)) | (below & (ratio < 1 / _LEAST_DISAGREEMENT))
    for pair in pairs.assign(ratio=ratio)[apart].drop_duplicates("site_id").itertuples():
        yield pair.site_id, (
            f"The estimates disagree beyond their bounds: at {period:g} years, {labels[pair.method_other]} "
            f"gives {pair.ratio:.2g} times the design value. Compare their curves with the record."
        )  # fmt: skip


def _set_aside(found: Findings) -> Remarks:
    peaks = found.work["set_aside"].reindex(columns=["site_id", "year", "value"]).dropna()
    kept = found.work["records"][["site_id", "year"]]
    years = (
        peaks[["site_id", "year"]].drop_duplicates().astype(kept.dtypes).merge(kept, "left", indicator=True)
    )
    lost, used = (
        years[years["_merge"] == "left_only"].groupby("site_id").size(),
        kept.groupby("site_id").size(),
    )
    for site, count in lost[lost > used.reindex(lost.index)].items():
        yield str(site), (
            f"{count} of its {count + used[site]} years were set aside. Read why, since the rest may not "
            "show the site as it is today."
        )  # fmt: skip


def _trends(found: Findings) -> pd.DataFrame:
    """The sites in use that have a trend still in them; `shared` where much of the region goes that way."""
    sites = in_use(found.sites)
    trending = sites[sites["flags"].str.contains(r"(?:^|;)trend(?:;|$)")].merge(found.work["trends"])
    record = (
        found.work["records"]
        .groupby("site_id")
        .agg(first=("year", "min"), last=("year", "max"), mean=("value", "mean"))
    )
    trending = trending.join(record, on="site_id")
    trending["way"] = np.where(trending["mk_z"] > 0, "risen", "fallen")
    trending["change"] = (
        trending["sen_slope"] * (trending["last"] - trending["first"]) / trending["mean"]
    ).abs()
    alike = trending.groupby(["region", "way"])["site_id"].transform("size")
    size = trending["region"].map(sites["region"].value_counts()).astype(float)
    return trending.assign(size=size, shared=(alike >= 3) & (alike >= _SHARED_TREND * size))


def _trending(found: Findings) -> Remarks:
    trends = _trends(found)
    for site in trends[~trends["shared"] & (trends["change"] > _LEAST_CHANGE)].itertuples():
        yield site.site_id, (
            f"It has a trend: its values have {site.way} by {site.change:.0%} of their mean over the record. "
            "Find the cause, and consider using only the recent years."
        )  # fmt: skip


def _extrapolated(found: Findings) -> Remarks:
    for site in found.ungauged[found.ungauged["outside_range"] != ""].itertuples():
        yield site.site_id, (
            f"It lies outside the gauged range in {site.outside_range}, so its estimate is an extrapolation. "
            "Check it by another method."
        )  # fmt: skip


def _tested(found: Findings) -> Remarks:
    for name, region in found.regions.items():
        if region["h"][0] >= 2:
            yield (
                name,
                "Its sites differ, so its one growth curve may not suit each. "
                "The recommended estimate allows for that.",
            )
        if abs(region["z"]["gev"]) > CRITICAL_Z:
            yield (
                name,
                "The GEV does not fit it, which matters most for the rarest values of the index-flood GEV.",
            )


def _trending_regions(found: Findings) -> Remarks:
    trends = _trends(found)
    for (region, way), sites in trends[trends["shared"]].groupby(["region", "way"]):
        count = f"{len(sites)} of its {sites['size'].iloc[0]} sites"
        yield region, f"Values have {way} at {count}. Consider curves that change with time."
