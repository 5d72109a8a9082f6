"""The manual says what the product does."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pandas as pd
import pytest
import typer
import yaml

import docs_reference
import regfreq
from regfreq.cli import app
from regfreq.config.load import load_studies
from regfreq.config.schema import Choice

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [
        shlex.split(line.partition(" > ")[0], comments=True)[1:]
        for line in lines
        if line.startswith("regfreq ")
    ]


def test_the_configuration_reference_is_the_schema():
    assert text("docs/configuration.md").endswith(docs_reference.reference()), "run tests/docs_reference.py"
    assert set(get_args(Choice)) == {"auto", *regfreq.distributions.FAMILIES}


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        other = page.parent / target if target else page
        assert other.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(other), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


@each_page
def test_commands_parse_and_settings_are_valid(page, tmp_path):
    for words in commands(page):
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context("regfreq", words)
    for block in blocks(page, "yaml"):
        settings = yaml.safe_load(block)
        settings["records"] = {"path": "records.csv"} | settings.get("records", {})
        (tmp_path / "config.yaml").write_text(yaml.safe_dump(settings), encoding="utf-8")
        assert load_studies(tmp_path / "config.yaml")


@pytest.mark.parametrize("example", sorted(ROOT.glob("config/*.yaml")), ids=lambda path: path.name)
def test_example_configurations_pass_their_check(example):
    assert not app(["check", str(example)], standalone_mode=False)


def test_the_python_page_runs_and_names_all_that_is_public(monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
    assert result.attempted > 0 == result.failed
    for name in regfreq.__all__:
        assert callable(getattr(regfreq, name))
        assert re.search(rf"`(regfreq\.)?{name}\b", text("docs/python.md")), name


@pytest.mark.xdist_group("validated")
def test_the_results_page_names_every_column(validated):
    folder = validated.folder
    rows = dict(re.findall(r"^\| `(\S+\.csv)` \| (.*)", text("docs/results.md"), re.MULTILINE))
    assert set(rows) == {file.relative_to(folder).as_posix() for file in folder.rglob("*.csv")}
    for name, row in rows.items():
        assert set(pd.read_csv(folder / name)) <= set(re.findall(r"`(\w+)`", row)), name


def test_the_tutorial_gives_what_it_shows(tmp_path):
    page = "docs/tutorial.md"
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    (tmp_path / "config.yaml").write_text(blocks(page, "yaml")[0] + "validation: {splits: 2}\n")
    printed = [
        subprocess.run(
            [sys.executable, "-m", "regfreq", *words],
            cwd=tmp_path,
            check=True,
            capture_output=True,
            text=True,
        ).stdout
        for words in commands(page)
    ]
    assert set(blocks(page, "text")[0].splitlines()) <= set("".join(printed).splitlines())
    *shown, method = re.findall(r"^\| SIM001 \| (.*) \|$", text(page), re.MULTILINE)[0].split(" | ")
    found = (
        pd.read_csv(tmp_path / "results/design_floods.csv")
        .query("site_id == 'SIM001' and return_period == 100")
        .iloc[0]
    )
    assert found[
        ["return_period", "quantile", "lower", "upper", "index_flood_gev"]
    ].tolist() == pytest.approx([float(number) for number in shown], rel=0.005)
    assert found["method"] == method
