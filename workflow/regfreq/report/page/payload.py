"""The data that the page's scripts draw from."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from regfreq.distributions import FAMILIES
from regfreq.homogeneity.choice import CANDIDATES, CRITICAL_Z
from regfreq.report import curves, geography, palette, wording
from regfreq.report.figures.network import whole_network
from regfreq.report.page import scores
from regfreq.report.page.plain import as_shown, numbers, records
from regfreq.report.page.remarks import slices
from regfreq.report.page.site_payload import places, site_results
from regfreq.report.view import View, flags_in

_REGION_FACTS = ["region", "n_sites", "station_years", "t", "t3", "t4", "h1", "h2", "h3", "homogeneity"]
_REGION_FACTS += ["selected", "discordancy_critical", "n_discordant", "correlation", "flags", "notes"]
_REGION_FACTS += [f"{statistic}_{family}" for statistic in ("z", "distance") for family in CANDIDATES]
_GROWTH_COLUMNS = ["growth_factor", "lower", "upper", "site_lower", "site_upper"]


def payload(results: View) -> dict[str, Any]:
    """`layers` holds what differs between durations, and has one entry in a study without them."""
    config, extent, say = results.config, geography.extent_of(results), results.words.say
    sites, styles = places(results, extent), palette.region_styles(whole_network(results))
    layers: list[dict[str, Any]] = [
        {
            "minutes": one.duration,
            "label": one.duration and wording.duration_label(one.duration),
            "sites": site_results(one, sites["site_id"]),
            "regions": _regions(one, styles),
            "ungauged_error": [
                say(note) for note in one["notes"]["note"] if "factorial standard error" in note
            ],
        }
        for one in slices(results)
    ]
    raised = (flag for layer in layers for flags in layer["sites"]["flags"] for flag in flags)
    return {
        "simulated": wording.SIMULATED if config.simulated else "",
        "words": [results.words.one, results.words.many],
        "units": results.units,
        "units_label": wording.units_label(results.units),
        "confidence": wording.percent(config.confidence),
        "index_flood": config.index_flood,
        "design_life": config.report.design_life,
        "periods": numbers(results.periods),
        "reference_period": results.reference_period,
        "pooling_groups": results.main.pooling_groups,
        "has_records": results.has_records,
        "critical_z": CRITICAL_Z,
        "distinct_regions": palette.DISTINCT_REGIONS,
        "flags": {
            name: {"label": say(flag.label), "level": flag.level, "meaning": say(flag.meaning)}
            for name in dict.fromkeys([*wording.FLAGS, *raised])
            for flag in [wording.flag_named(name)]
        },
        "methods": {
            name: {"label": results.methods.get(name, name), "stroke": palette.method_stroke(name)}
            for name in dict.fromkeys([*results.methods, *results["estimates"]["method"].unique()])
        },
        "selected_stroke": palette.SELECTED_STROKE,
        "families": {name: family.title for name, family in FAMILIES.items()},
        "diagram": _diagram(config.lmoments.trim),
        "curve_periods": numbers(curves.curve_periods(results), 5),
        "map": extent and _map(results, extent),
        "features": results.features,
        "area": results.area,
        "exceedances": scores.exceedances(results),
        "sites": sites,
        "layers": layers,
        "main_layer": slices(results).index(results.main),
    }


def _map(results: View, extent: geography.Extent) -> dict[str, Any]:
    """Shapes are in ten-thousandths of the frame, from its top left corner."""
    corner, size = (extent.west, extent.north), (extent.east - extent.west, extent.south - extent.north)
    shapes = vars(geography.land_in(extent)) | {"outline": geography.outline_of(results)}
    return {
        **asdict(extent),
        "tall": extent.tall,
        "credit": geography.LAND_CREDIT,
        "colours": {
            "land": palette.LAND,
            "water": palette.WATER,
            "shore": palette.SHORE,
            "border": palette.BORDER,
        },
        "shapes": {
            name: [numbers(1e4 * (line - corner) / size, int(name == "outline")) for line in lines]
            for name, lines in shapes.items()
        },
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


def _regions(results: View, styles: dict[str, tuple[str, str]]) -> list[dict[str, Any]]:
    fitted, table = curves.growth_curves(results), results["growth_curves"].sort_values("return_period")
    values, growth = as_shown(table[_GROWTH_COLUMNS], 6), {}
    for (name, family), rows in table.groupby(["region", "distribution"]).indices.items():
        columns = dict(zip(_GROWTH_COLUMNS, numbers(values[rows].T), strict=True))
        growth[name, family] = columns | {"curve": numbers(fitted[name][family], 4)}
    members = results["members"][["site_id", "discordancy", "discordant", "pooled"]]
    rows = [
        list(row.values()) for row in records(members.assign(discordancy=as_shown(members["discordancy"], 5)))
    ]
    regions = records(results.regions[_REGION_FACTS].assign(attention=results.region_attention))
    slopes = _by_region(results, "change_slopes", "per percent lower upper significant")
    excesses = _by_region(results, "threshold_regions", "peaks k h1")
    for region in regions:
        name = region["region"]
        region["flags"], region["notes"] = flags_in(region["flags"]), results.words.say(region["notes"])
        region["colour"], region["shape"] = styles[name]
        region["members"] = [rows[row] for row in results.positions("members", "region")[name]]
        region["growth"] = {family: growth[name, family] for family in fitted.get(name, {})}
        region["change"], region["excesses"] = slopes.get(name), excesses.get(name)
    return regions


def _by_region(results: View, name: str, wanted: str) -> dict[str, dict[str, Any]]:
    if name not in results:
        return {}
    table: pd.DataFrame = results[name]
    table = table[table["scope"] == "region"] if "scope" in table else table
    return dict(zip(table["region"], records(table[wanted.split()]), strict=True))
