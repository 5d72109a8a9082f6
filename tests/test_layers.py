"""Imports point down the layers of docs/architecture.md, never up."""

import re
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "workflow/regfreq"
LAYERS = [
    "cli",
    "pipeline",
    "validation",
    "study",
    "report maps",
    "readers",
    "estimators storage screening regions homogeneity history gauges simulation diagnostics config",
    "distributions",
    "lmoments",
    "errors",
]


def test_imports_point_one_way():
    depth = {name: at for at, names in enumerate(LAYERS) for name in names.split()}
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for other in re.findall(r"^\s*from regfreq\.(\w+)", path.read_text(encoding="utf-8"), re.MULTILINE):
            assert own.startswith("__") or depth[other] >= depth[own], f"{path} imports {other}"
