"""A program written against a release keeps working: its names, parameters, flags, keys and columns."""

import json
from pathlib import Path

import pytest

from surface import surface

ROOT = Path(__file__).parents[1]


@pytest.fixture(
    scope="module", params=sorted(ROOT.glob("tests/stored/release_*.json")), ids=lambda path: path.stem
)
def released(request):
    return json.loads(request.param.read_text())


def test_names_and_parameters(released):
    now = surface()["python"]
    for name, parameters in released["python"].items():
        by_position = [one for one in parameters if not one.startswith("*")]
        assert now[name][: len(by_position)] == by_position, name
        assert set(parameters) <= set(now[name]), name
        assert all("=" in added for added in set(now[name]) - set(parameters)), name


def test_commands_and_flags(released):
    now = surface()["flags"]
    for command, flags in released["flags"].items():
        assert set(flags) <= set(now[command]), command


def test_keys_and_their_defaults(released):
    now = surface()["keys"]
    assert released["keys"].items() <= now.items()
    assert [key for key in now if now[key] == "required"] == ["records.path"]


@pytest.mark.xdist_group("validated")
def test_tables_columns_and_methods(released, validated):
    for file, columns in released["columns"].items():
        assert (validated.folder / file).read_text().split("\n")[0].split(",")[: len(columns)] == columns, (
            file
        )
    for table, methods in released["methods"].items():
        assert set(methods) <= set(validated[table]["method"])
