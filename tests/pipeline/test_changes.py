"""changes.md and the comparison of a batch."""

import shutil

import pandas as pd
import pytest
from markdown_it import MarkdownIt

from pipeline.runs import CHECKOUT
from regfreq.pipeline import changes
from regfreq.pipeline.changes import markdown
from regfreq.pipeline.jobs import comparison
from regfreq.pipeline.jobs.job import Job
from regfreq.storage import layout, provenance
from regfreq.storage.files import read_table
from studies import example_config, run_study

RECORDS = pd.read_csv(CHECKOUT / "data/records.csv")
DESIGN = ["design_flood", "design_lower", "design_upper", "design_method"]


@pytest.fixture(scope="module")
def feet(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("feet"), example_config(records={"units": "ft3/s"}))


def after(first, study, folder):
    """changes.md, had `study` been run in the folder of `first`."""
    for results in (first.folder, study.folder):
        shutil.copytree(results, folder, dirs_exist_ok=True)
    changes.run(Job(folder, study.config))
    return (folder / layout.CHANGES).read_text()


@pytest.fixture
def rerun(first, tmp_path):
    def described(**settings):
        shutil.copytree(first.folder, tmp_path / "results")
        study = run_study(tmp_path, example_config(**settings))
        changes.run(study.job)
        return study, (study.folder / layout.CHANGES).read_text()

    return described


def test_a_first_run_says_so(first):
    assert "first completed run" in (first.folder / layout.CHANGES).read_text()


def test_a_rerun_with_the_same_tables_says_so(first, tmp_path):
    text = after(first, first, tmp_path)
    assert "No table changed." in text and "##" not in text


def test_values_sites_regions_verdicts_and_floods(first, rerun, tmp_path):
    records = RECORDS[RECORDS["site_id"] != "SIM060"].drop(index=5)
    records.loc[3, "value"] = 9000
    added = pd.DataFrame({"site_id": ["SIM002", "<b>|x"], "date": "2025-03-01", "value": [77.5, 1]})
    pd.concat([records, added]).to_csv(tmp_path / "records.csv", index=False)
    study, text = rerun(records={"path": "records.csv"}, regions={"freeze": True})

    year, old = RECORDS.loc[3, "date"][:4], RECORDS.loc[3, "value"]
    assert f"| SIM001 | {year} | revised | {old:g} | 9000 |" in text
    assert f"- {1 + (RECORDS['site_id'] == 'SIM060').sum()} removed, at 2 sites" in text
    assert "- 2 added, at 2 sites, in 2025" in text
    assert "| regions.freeze | false | true |" in text
    region = first["sites"].set_index("site_id")["region"]
    assert f"| SIM060 | now left out | {region['SIM060']} | left out: no usable values" in text
    assert r"| \<b\>\|x | new |" in text
    assert f"| {region['SIM060']} |  | SIM060 |" in text
    assert f"- With the same sites and other L-moments: {region['SIM001']}\n" in text
    assert "| site SIM001 | discordant | no | yes |" in text
    was, verdict = (
        one["regions"].set_index("region").loc[region["SIM001"], "homogeneity"] for one in (first, study)
    )
    assert f"| region {region['SIM001']} | homogeneity | {was} | {verdict} |" in text

    h = [one["regions"].set_index("region").loc[region["SIM001"]] for one in (first, study)]
    cells = " | ".join(f"{row[name]:.2f}" for name in ("h1", "h2", "h3") for row in h)
    assert f"| {region['SIM001']} | {cells} |" in text.partition("## Heterogeneity")[2]

    assert text.partition("## ")[2].startswith("Design floods")
    before, now = (one["design_floods"].set_index(["site_id", "return_period"]) for one in (first, study))
    before = before.loc[now.index]
    move = now["quantile"] / before["quantile"] - 1
    beyond = ~now["quantile"].between(before["lower"], before["upper"])
    site, period = move.abs().idxmax()
    top = text.partition("The largest move at each site:")[2].split("\n")[4]
    assert top.startswith(f"| {site} | {period} |") and top.endswith("| yes |")
    assert f"| {move[site, period]:+.2%} |" in top
    assert f"- {beyond.sum()} moved beyond their earlier bounds" in text


def test_new_return_periods_are_not_moved_floods(rerun):
    _, text = rerun(return_periods=[2.5, 100])
    assert "- Return periods added: 2.5\n" in text
    assert "- 0 of 60 design floods in both runs moved" in text
    assert "- 0 of 60 index-flood GEV quantiles in both runs moved" in text
    assert "## Values" not in text and "## Verdicts" not in text


def test_floods_in_other_units_are_not_compared(first, feet, tmp_path):
    text = after(first, feet, tmp_path)
    assert "Not compared: the units were m3/s, and are ft3/s." in text


@pytest.mark.parametrize("name", ["a|b", "<img src=x>", "*a*", "_a_", "a_b", "[a](b)", "`a`", "&amp;", "a\\"])
def test_user_text_stays_text(name):
    page = markdown.table(pd.DataFrame({"Site": [name], "Year": [2000]}))
    cells = [token for token in MarkdownIt("gfm-like", {"linkify": False}).parse(page) if token.children]
    assert [[(part.type, part.content) for part in cell.children] for cell in cells[2:]] == [
        [("text", name)],
        [("text", "2000")],
    ]


def test_the_comparison_gives_ratios_only_in_the_same_units(first, feet, tmp_path):
    RECORDS.assign(value=RECORDS["value"] * 2).to_csv(tmp_path / "doubled.csv", index=False)
    studies = {
        "now": first,
        "doubled": run_study(
            tmp_path / "a", example_config(records={"path": "../doubled.csv"}, return_periods=[2.5, 100])
        ),
        "feet": feet,
    }
    for name, study in studies.items():
        shutil.copytree(study.folder, tmp_path / "batch" / name)
    comparison.run(Job(tmp_path / "batch", first.config), list(studies))
    table = read_table(tmp_path / "batch" / layout.COMPARISON)
    ratios = table.set_index(["study", "return_period"])["ratio_to_first"].sort_index()
    assert table.query("return_period == 100")["study"].tolist() == list(studies) * 60
    assert ratios["doubled", 100].tolist() == pytest.approx([2] * 60)
    assert (ratios["now"] == 1).all()
    assert ratios["doubled", 2.5].isna().all() and ratios["feet"].isna().all()
    own, design = table.query("study == 'now'"), first["design_floods"]
    assert own["quantile"].tolist() == first["quantiles"]["quantile"].tolist()
    assert (
        own.filter(like="design_")
        .iloc[:, :4]
        .equals(design[["quantile", "lower", "upper", "method"]].set_axis(own.index).set_axis(DESIGN, axis=1))
    )
    doubled = table.query("study == 'doubled' and return_period == 100")
    assert doubled["design_ratio_to_first"].tolist() == pytest.approx([2] * 60)


def test_each_duration_is_compared_with_itself(first, tmp_path):
    flows = RECORDS[RECORDS["site_id"] <= "SIM008"]
    depths = pd.DataFrame({"site_id": flows["site_id"], "year": flows["date"].str[:4]})
    depths["1h"] = (20 * flows["value"] / flows.groupby("site_id")["value"].transform("mean")).round(2)
    depths["24h"] = 3 * depths["1h"]
    revised = depths.assign(**{"2h": 1.3 * depths["1h"]})
    revised.loc[3, "24h"] = 150
    settings = {"variable": "rainfall", "records": {"path": "../depths.csv"}, "return_periods": [100]}
    studies = {}
    for name, table in {"before": depths, "now": revised}.items():
        table.to_csv(tmp_path / "depths.csv", index=False)
        studies[name] = study = run_study(tmp_path / name, settings)
        provenance.complete(study.folder, study.config, [*layout.TABLES, "ddf.csv"], code="")
    shutil.copytree(study.folder, tmp_path / "rerun", ignore=shutil.ignore_patterns("work"))

    def described(earlier):
        shutil.rmtree(tmp_path / "rerun/work", ignore_errors=True)
        shutil.copytree(earlier.folder / layout.COMPLETED, tmp_path / "rerun" / layout.COMPLETED)
        changes.run(Job(tmp_path / "rerun", study.config))
        return (tmp_path / "rerun" / layout.CHANGES).read_text()

    text = described(studies["before"])
    assert "Durations added, and not compared: 2h." in text and "## Sites" not in text
    assert f"| SIM001 at 24h | {depths['year'][3]} | revised | {depths['24h'][3]:g} | 150 |" in text
    assert " added, at " not in text and " of 16 design floods" in text
    assert "- 8 of 16 index-flood GEV quantiles in both runs moved" in text
    assert "- With the same sites and other L-moments: all at 24h\n" in text
    assert "no duration in common" in described(first)

    shutil.copytree(first.folder, tmp_path / "floods/results")
    comparison.run(Job(tmp_path, study.config), ["before/results", "now/results", "floods/results"])
    table = read_table(tmp_path / layout.COMPARISON)
    assert len(table) == 16 + 24 + len(first["quantiles"])
    ratios = table.query("study == 'now/results'").set_index("duration")["ratio_to_first"]
    assert (ratios[60] == 1).all() and ratios[120].isna().all() and (ratios[1440] > 1).all()
