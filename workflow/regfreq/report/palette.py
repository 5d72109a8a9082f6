"""Colours and shapes. The colours are Okabe and Ito's, which colour-blind readers tell apart."""

BLUE, ORANGE, GREEN, VERMILION = "#0072b2", "#e69f00", "#009e73", "#d55e00"
SKY, PURPLE, INK, GREY, PALE = "#56b4e9", "#cc79a7", "#222b33", "#7b858e", "#c9cfd4"

# Seven colours against eight shapes: no two of the first 56 regions share both.
_REGION_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, "#555555")
_REGION_SHAPES = ("circle", "square", "triangle", "diamond", "wedge", "plus", "star", "cross")
DISTINCT_REGIONS = len(_REGION_COLOURS) * len(_REGION_SHAPES)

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
    "index_flood_gev": (BLUE, ()),
    "index_flood_selected": (ORANGE, (5, 2)),
    "at_site": (GREEN, (1.2, 1.5)),
    "blended": (PURPLE, (5, 1.5, 1.2, 1.5)),
    "predictive": (VERMILION, (2.5, 2)),
    "ungauged": (BLUE, ()),
}


def method_stroke(method: str) -> Stroke:
    return METHOD_STROKES.get(method, (GREY, (4, 1.5)))


def region_style(number: int) -> tuple[str, str]:
    """Colour and shape."""
    return _REGION_COLOURS[number % len(_REGION_COLOURS)], _REGION_SHAPES[number % len(_REGION_SHAPES)]
