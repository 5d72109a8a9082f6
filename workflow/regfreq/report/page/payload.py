"""The data that the page's scripts draw from."""

from collections import Counter
from dataclasses import asdict
from typing import Any

import numpy as np

from regfreq.distributions import FAMILIES
from regfreq.estimators.registry import method_labels
from regfreq.homogeneity.choice import CANDIDATES, CRITICAL_Z
from regfreq.report import curves, palette, wording
from regfreq.report.geography import extent_of
from regfreq.report.page.plain import numbers, records
from regfreq.report.page.site_payload import sites_payload
from regfreq.report.view import View, flags_in

_REGION_FACTS = ["region", "n_sites", "station_years", "t", "t3", "t4", "h1", "h2", "h3", "homogeneity"]
_REGION_FACTS += ["selected", "discordancy_critical", "n_discordant", "correlation", "flags", "notes"]
_REGION_FACTS += [f"{statistic}_{family}" for statistic in ("z", "distance") for family in CANDIDATES]
_GROWTH_COLUMNS = ["growth_factor", "lower", "upper", "site_lower", "site_upper"]


def payload(results: View, outline: list[np.ndarray]) -> dict[str, Any]:
    config, extent = results.config, extent_of(results)
    sites = sites_payload(results, extent)
    counts = Counter(flag for site in sites for flag in site["flags"])
    return {
        "simulated": wording.SIMULATED if config.simulated else "",
        "units": results.units,
        "units_label": wording.units_label(results.units),
        "confidence": wording.percent(config.confidence),
        "index_flood": config.index_flood,
        "design_life": config.report.design_life,
        "periods": numbers(results.periods),
        "reference_period": results.reference_period,
        "pooling_groups": results.pooling_groups,
        "has_records": results.has_records,
        "critical_z": CRITICAL_Z,
        "distinct_regions": palette.DISTINCT_REGIONS,
        "flags": {
            name: wording.flag_named(name)._asdict() | {"sites": counts[name]}
            for name in dict.fromkeys([*wording.FLAGS, *counts])
        },
        "methods": {
            name: {"label": label, "stroke": palette.method_stroke(name)}
            for name, label in method_labels().items()
        },
        "selected_stroke": palette.SELECTED_STROKE,
        "families": {name: family.title for name, family in FAMILIES.items()},
        "diagram": _diagram(config.lmoments.trim),
        "curve_periods": numbers(curves.curve_periods(results), 5),
        "map": extent
        and {**asdict(extent), "aspect": extent.aspect, "outline": [numbers(line, 5) for line in outline]},
        "sites": sites,
        "regions": _regions(results),
    }


def _diagram(trim: tuple[int, int]) -> dict[str, Any]:
    return {
        "labels": wording.ratio_labels(trim),
        "t3": numbers(curves.DIAGRAM_T3, 4),
        "curves": {
            family: {"t4": numbers(t4, 4), "stroke": palette.FAMILY_STROKES[family]}
            for family, t4 in curves.diagram_curves(trim).items()
        },
        "points": curves.diagram_points(trim),
    }


def _regions(results: View) -> list[dict[str, Any]]:
    fitted, table = curves.growth_curves(results), results["growth_curves"].sort_values("return_period")
    values, growth = table[_GROWTH_COLUMNS].to_numpy(float), {}
    for (name, family), rows in table.groupby(["region", "distribution"]).indices.items():
        columns = dict(zip(_GROWTH_COLUMNS, numbers(values[rows].T), strict=True))
        growth[name, family] = columns | {"curve": numbers(fitted[name][family], 4)}
    members = [
        list(row.values())
        for row in records(results["members"][["site_id", "discordancy", "discordant", "pooled"]])
    ]
    regions = records(results.regions[_REGION_FACTS])
    for number, region in enumerate(regions):
        name = region["region"]
        region["flags"] = flags_in(region["flags"])
        region["colour"], region["shape"] = palette.region_style(number)
        region["members"] = [members[row] for row in results.positions("members", "region")[name]]
        region["growth"] = {family: growth[name, family] for family in fitted.get(name, {})}
    return regions
