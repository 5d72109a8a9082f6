"""Colours and shapes. The colours are Okabe and Ito's, which colour-blind readers tell apart."""

import itertools

import numpy as np

from regfreq.regions.features import earth_centred
from regfreq.report.view import View

BLUE, ORANGE, GREEN, VERMILION = "#0072b2", "#e69f00", "#009e73", "#d55e00"
SKY, PURPLE, INK, GREY, PALE = "#56b4e9", "#cc79a7", "#222b33", "#7b858e", "#c9cfd4"
LAND, WATER, SHORE, BORDER = "#f6f4ee", "#dfebf3", "#a9bcc9", "#a39d94"

# Seven colours against eight shapes: no two of the first 56 regions share both.
_REGION_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, "#555555")
_REGION_SHAPES = ("circle", "square", "triangle", "diamond", "wedge", "plus", "star", "cross")
DISTINCT_REGIONS = len(_REGION_COLOURS) * len(_REGION_SHAPES)
_NEIGHBOURS = 6  # of each gauge

# Colour and dashes (in line widths), so that curves stay apart when printed in grey.
Stroke = tuple[str, tuple[float, ...]]
FAMILY_STROKES: dict[str, Stroke] = {
    "glo": (ORANGE, (5, 2)),
    "gev": (BLUE, ()),
    "gno": (GREEN, (1.2, 1.5)),
    "pe3": (PURPLE, (5, 1.5, 1.2, 1.5)),
    "gpa": (SKY, (2.5, 2)),
}
SELECTED_STROKE: Stroke = (INK, (3, 1.5))  # beside the diagram, where each colour means one family
METHOD_STROKES: dict[str, Stroke] = {
    "recommended": (INK, ()),
    "index_flood_gev": (BLUE, ()),
    "index_flood_selected": (ORANGE, (5, 2)),
    "at_site": (GREEN, (1.2, 1.5)),
    "blended": (PURPLE, (5, 1.5, 1.2, 1.5)),
    "predictive": (VERMILION, (2.5, 2)),
    "ungauged": (BLUE, ()),
    "outlook": ("#7a3b8f", (7, 2)),
    "threshold": (SKY, (7, 2, 1.2, 2)),
    "bulletin_17c": ("#8c5a1e", (3.5, 1.2, 1.2, 1.2, 1.2, 1.2)),
}


def method_stroke(method: str) -> Stroke:
    return METHOD_STROKES.get(method, (GREY, (4, 1.5)))


def region_style(number: int) -> tuple[str, str]:
    """Colour and shape, with no regard to neighbours."""
    return _REGION_COLOURS[number % len(_REGION_COLOURS)], _REGION_SHAPES[number % len(_REGION_SHAPES)]


def region_styles(results: View) -> dict[str, tuple[str, str]]:
    """Colour and shape by region. Regions whose gauges lie side by side differ in both where they can.

    The most hemmed-in region chooses first (Welsh and Powell 1967). No mark repeats while another is free.
    """
    names = results.regions.index
    if len(names) <= len(_REGION_COLOURS) or results.pooling_groups:
        return {name: region_style(number) for number, name in enumerate(names)}
    marks = np.array(list(itertools.product(range(len(_REGION_COLOURS)), range(len(_REGION_SHAPES)))))
    alike = marks[:, None] == marks
    clash = 8 * alike[..., 0] + alike[..., 1] + 100 * alike.all(axis=2)
    touching, chosen, uses = _touching(results), np.full(len(names), -1), np.zeros(len(marks))
    for region in sorted(range(len(names)), key=lambda region: -len(touching[region])):
        near = touching[region][chosen[touching[region]] >= 0]
        cost = clash[:, chosen[near]].sum(axis=1) + (clash @ uses) / (1 + 200 * uses.sum())
        cost += 1e9 * uses * (len(names) <= len(marks))
        chosen[region] = cost.argmin()
        uses[chosen[region]] += 1
    return {
        name: (_REGION_COLOURS[colour], _REGION_SHAPES[shape])
        for name, (colour, shape) in zip(names, marks[chosen], strict=True)
    }


def _touching(results: View) -> list[np.ndarray]:
    """For each region, another's number once for each pair of their gauges that are neighbours."""
    from scipy.spatial import KDTree

    placed = results.used.dropna(subset=["lon", "lat"])
    region, pairs = results.regions.index.get_indexer(placed["region"]), np.empty((2, 0), int)
    if len(placed) > 1:
        points = earth_centred(placed["lon"].to_numpy(float), placed["lat"].to_numpy(float)).T
        nearest = KDTree(points).query(points, min(_NEIGHBOURS + 1, len(points)))[1]
        pairs = np.stack([np.repeat(region, nearest.shape[1]), region[nearest].ravel()])
        pairs = np.hstack([pairs, pairs[::-1]])
    first, second = pairs[:, pairs[0] != pairs[1]]
    starts = np.searchsorted(np.sort(first), np.arange(1, len(results.regions)))
    return np.split(second[np.argsort(first, kind="stable")], starts)
