"""What the report says of the whole study. It needs no browser."""

import html
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from regfreq.errors import InputError
from regfreq.estimators import registry
from regfreq.estimators.evidence import Estimates
from regfreq.report import wording
from regfreq.report.page import account, checks, report_page
from regfreq.report.settings_in_words import in_words, key_pattern
from regfreq.report.view import View, flags_in
from studies import run_study


def section(study, name, page=None):
    page = page or (study.folder / "report.html").read_text(encoding="utf-8")
    markup = re.search(rf'<section id="{name}".*?</section>', page, re.DOTALL)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def findings(study):
    return {finding.topic: finding for finding in checks.findings(study.job.view)}


def test_the_checks_find_what_the_example_was_given(example):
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
    assert f'class="banner">{wording.SIMULATED}' in (example.folder / "report.html").read_text(
        encoding="utf-8"
    )


def test_what_was_not_tested_is_never_called_fine(bare, published):
    assert findings(bare)["Homogeneity"].level == "warning"
    assert findings(bare)["Discordancy"].headline == "Discordancy not tested"
    assert findings(published)["Trends"].headline == "Trends not tested"
    assert "taken as independent" in section(published, "summary")
    assert "no site has a position" in section(bare, "map")
    assert wording.SIMULATED not in (bare.folder / "report.html").read_text(encoding="utf-8")


def test_the_summary_uses_the_return_period_nearest_100(hostile):
    found = findings(hostile)
    assert "passed their 50-year flood" in section(hostile, "summary")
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
        ("coded", ["At 1 site the engineer chose", "named as suspects"], ["Bulletin", "outlook"]),
        (
            "options",
            [
                "“Bulletin 17C”, by the engineer's choice",
                "no agency",
                "generalized Pareto (Coles",
                "climate projection",
            ],
            ["Ungauged"],
        ),
        ("rain", ["10 min, 1 h, 24 h", "index rainfall"], ["index flood"]),
    ],
)
def test_the_methods_follow_the_settings(request, name, said, unsaid):
    methods = section(request.getfixturevalue(name), "methods")
    assert [words for words in said if words not in methods] == []
    assert [words for words in unsaid if words in methods] == []


def test_scores_are_shown_only_when_this_run_made_them(influence):
    own = influence["validation"].query("method == 'index_flood_gev' and regions == 'influence'").iloc[0]
    shown = section(influence, "validation").split("(as in this study)")[1].split("Index flood, GEV ")[1]
    assert shown.replace("−", "-").startswith(
        f"{own['skill']:.1f} ± {own['skill_se']:.1f} {own['exceedance_ratio']:.2f}"
    )

    config = influence.config
    switched_off = config.model_copy(
        update={"validation": config.validation.model_copy(update={"enabled": False})}
    )
    page = report_page(replace(influence.job, config=switched_off).view, "")
    assert "have not been scored" in section(influence, "validation", page)
    assert "Not yet tested on held-out years" in section(influence, "summary", page)


def test_every_flag_has_words_and_no_local_path_shows(any_report):
    raised = {
        flag
        for name in ("sites", "estimates", "regions")
        for text in any_report[name]["flags"]
        for flag in flags_in(text)
    }
    assert raised <= set(wording.FLAGS)
    assert str(any_report.folder.parent) not in (any_report.folder / "report.html").read_text(
        encoding="utf-8"
    )


def test_the_methods_describe_every_estimator_that_ran(any_report):
    page = (any_report.folder / "report.html").read_text(encoding="utf-8")
    described = dict(re.findall(r'<dt id="estimator-(\w+)">.*?<dd>(.*?)</dd>', page, re.DOTALL))
    assert set(described) == set(any_report["estimates"]["method"])
    assert min(len(words.split()) for words in described.values()) >= 10


def test_a_new_estimator_describes_itself(bare, tmp_path, monkeypatch):
    def largest(evidence):
        """The largest flood on record, at every return period.

        Not for the report.
        """
        floods = np.repeat(evidence.sites[["maximum"]].to_numpy(), len(evidence.periods), axis=1)
        return Estimates(evidence.rows(evidence.sites["site_id"], "largest", "", floods))

    monkeypatch.setitem(
        registry.ESTIMATORS, "largest", registry.Estimator({"largest": "Record"}, largest, "none")
    )
    study = run_study(tmp_path, {"records": {"path": bare.config.records.path}})
    methods = section(study, "methods", report_page(study.job.view, ""))
    assert "Record The largest flood on record, at every return period. Bounds" in methods


def test_a_note_for_an_unknown_site_is_refused(bare):
    report = bare.config.report.model_copy(update={"site_notes": {"gone": "A note."}})
    view = replace(bare.job, config=bare.config.model_copy(update={"report": report})).view
    with pytest.raises(InputError, match="there is no site 'gone'"):
        report_page(view, "")


def test_every_key_that_the_code_names_has_words():
    package = Path(wording.__file__).parents[1]
    named = {key for path in package.rglob("*.py") for key in key_pattern().findall(path.read_text("utf-8"))}
    assert {"screening.min_years", "records.columns.value", "change.covariate.column"} <= named
    assert [key for key in named if re.search(r"\w[._]\w", in_words(f"set {key}."))] == []
    assert in_words("data/records.path and sites.csv") == "data/records.path and sites.csv"


def test_many_files_are_summed_by_format(coded, monkeypatch):
    monkeypatch.setattr(account, "_MOST_FILES", 1)
    tables = dict(coded.results.tables)
    read = tables["account"]["rows_read"].iloc[0]
    tables["account"] = tables["account"].iloc[[0, 0, 0, 1]]
    peaks, sites = account.account(View(coded.config, tables, tables.get))[0].rows
    assert (peaks[0], peaks[2], sites[0]) == ("peaks.csv and 2 more", f"{3 * read:,}", "sites.csv")
