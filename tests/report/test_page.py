"""What the report says of the whole study. It needs no browser."""

import html
import re
from dataclasses import replace

import pytest

from regfreq.report import wording
from regfreq.report.page import report_page, summary
from regfreq.report.view import flags_in


def section(study, name, page=None):
    page = page or (study.folder / "report.html").read_text(encoding="utf-8")
    markup = re.search(rf'<section id="{name}".*?</section>', page, re.DOTALL)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def findings(study):
    return {finding.topic: finding for finding in summary.findings(study.job.view)}


def test_the_first_screen_finds_what_the_example_was_given(example):
    found = findings(example)
    assert {topic: finding.level for topic, finding in found.items() if finding.level != "note"} == {
        "Sites": "good",
        "Homogeneity": "warning",
        "Distribution": "good",
        "Trends": "warning",
        "Discordancy": "warning",
        "Other": "warning",
    }
    assert "SIM050" in found["Trends"].detail
    assert "SIM046" in found["Discordancy"].detail
    assert "a warning at 20 of 60 gauges" in section(example, "summary")
    assert wording.SIMULATED in section(example, "summary")


def test_what_was_not_tested_is_never_called_fine(bare, published):
    assert findings(bare)["Homogeneity"].level == "warning"
    assert findings(bare)["Discordancy"].headline == "Discordancy not tested"
    assert findings(published)["Trends"].headline == "Trends not tested"
    assert "taken as independent" in findings(published)["Precision"].detail
    assert "no site has a position" in section(bare, "map")
    assert wording.SIMULATED not in section(bare, "summary")


def test_the_summary_uses_the_return_period_nearest_100(hostile):
    found = findings(hostile)
    assert found["Precision"].headline.startswith("50-year flood")
    assert found["Sites"].headline == "13 of 14 gauges used"
    assert "record too short (1)" in found["Sites"].detail


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        (
            "example",
            ["Ward clusters", "log(area), log(map)", "site's mean", "90%", "Rasmussen"],
            ["Burn", "Jin"],
        ),
        ("hostile", ["“basin”", "trimmed by 1", "site's median", "80%", "last year", "Jin and"], ["Ward"]),
        ("bare", ["form one region"], ["Ward", "Ungauged"]),
        ("published", ["no record is tested", "taken as independent"], ["Pettitt", "Blended"]),
        ("influence", ["300 station-years", "Burn (1990)", "Gneiting (2011)"], ["Ward"]),
    ],
)
def test_the_methods_follow_the_settings(request, name, said, unsaid):
    methods = section(request.getfixturevalue(name), "methods")
    assert [words for words in said if words not in methods] == []
    assert [words for words in unsaid if words in methods] == []


def test_scores_are_shown_only_when_this_run_made_them(influence):
    own = influence["validation"].query("method == 'index_flood_gev' and regions == 'influence'").iloc[0]
    shown = section(influence, "validation").split("(as in this study) Index flood, GEV ")[1]
    assert shown.replace("−", "-").startswith(
        f"{own['skill']:.1f} ± {own['skill_se']:.1f} {own['exceedance_ratio']:.2f}"
    )

    config = influence.config
    switched_off = config.model_copy(
        update={"validation": config.validation.model_copy(update={"enabled": False})}
    )
    page = report_page(replace(influence.job, config=switched_off).view, "")
    assert "have not been scored" in section(influence, "validation", page)
    assert "Not tested on held-out years" in section(influence, "summary", page)


def test_every_flag_has_words_and_no_local_path_shows(any_study):
    raised = {
        flag
        for name in ("sites", "estimates", "regions")
        for text in any_study[name]["flags"]
        for flag in flags_in(text)
    }
    assert raised <= set(wording.FLAGS)
    assert str(any_study.folder.parent) not in (any_study.folder / "report.html").read_text(encoding="utf-8")
