"""The three answers of the report's first screen, and the validation behind the third."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import regfreq
from pages import FOUR_DIGITS, assert_shows, cells, chart, named_marks, number, numbers, pixel, rows, visit
from regfreq.report import saving, verdicts


def test_the_three_answers_are_in_view_at_once(example, opened):
    page = opened(example, height=800)
    for name in ("first-floods", "attention", "performance"):
        box = page.locator(f"#{name}").bounding_box()
        assert box["y"] + box["height"] <= 800
    page.set_viewport_size({"width": 375, "height": 667})
    for part in (".in-short li:last-child", "#first-list tbody tr:first-child"):
        assert page.locator(part).bounding_box()["y"] < 640


def test_the_design_floods_stand_beside_the_index_flood_gev(coded, opened):
    page = opened(coded)
    for period in (100, 10):
        page.select_option("#period", label=f"{period} years")
        design, shown = coded["design_floods"].query(f"return_period == {period}"), cells(page, "First sites")
        expected = design.set_index("site_id").loc[[row[0].split()[0] for row in shown]]
        assert len(shown) == len(design)
        assert np.array([numbers(" ".join(row[1:])) for row in shown]) == pytest.approx(
            expected[["quantile", "lower", "upper", "index_flood_gev"]].to_numpy(), rel=FOUR_DIGITS
        )
        assert ["▲" in row[0] for row in shown] == (expected["attention"] != "").tolist()


def test_an_engineers_choice_is_shown_as_such(coded, options, influence, opened):
    page = opened(coded)
    assert page.locator("#first-floods .chosen").all_inner_texts() == ["Engineer's choice: At-site GEV"]
    assert "At-site GEV Engineer's choice" in visit(page, "#site=04000007").inner_text()
    assert_shows(page, rows(coded["estimates"], "04000007").query("method == 'at_site'"))
    assert "Engineer's choice" not in visit(page, "#site=04000006").inner_text()
    assert "Bulletin 17C Engineer's choice" in " ".join(opened(options).inner_text("#first-floods").split())
    stand_in = opened(influence, address="#site=SIMU02").inner_text("#site-view")
    assert "does not exist here" in stand_in
    assert "Engineer's choice" not in stand_in


def test_the_sites_that_need_a_look_are_one_click_away(coded, opened):
    page, design = opened(coded), coded["design_floods"].drop_duplicates("site_id")
    asking = design[design["attention"] != ""]
    assert page.locator("#attention .of-site").first.inner_text().startswith("04000005 Suspect data")
    page.locator("#attention").get_by_role("link", name=f"{len(asking)} of {len(design)} sites").click()
    page.locator("#sites:focus").wait_for()
    shown = cells(page, "Need a look")
    assert [row[0] for row in shown] == asking["site_id"].tolist()
    assert all(text in row[-1] for text, row in zip(asking["attention"], shown, strict=True))
    assert [row[0] for row in cells(page, "Suspect records")] == coded["suspects"]["site_id"].tolist()


def test_what_is_true_of_a_region_is_said_once(example, opened):
    page, said = opened(example), example["regions"]["attention"].iloc[2]
    assert "Its sites differ" in said
    assert page.locator("#attention .of-region").all_inner_texts() == [f"Region R03: {said}"]
    assert "sites differ" not in visit(page, "#site=SIM046").inner_text()


def test_without_validation_the_own_years_are_counted_and_called_a_weak_test(example, opened):
    years = example["annual_maxima"].merge(
        example["design_floods"].query("return_period == 100"), on="site_id"
    )
    said = opened(example).inner_text("#performance")
    assert f"{(years['value'] > years['quantile']).sum()} passed their 100-year flood" in said
    assert f"where {len(years) / 100:.0f} are expected" in said
    assert "weak test" in said


def test_validation_has_its_sentences_forward_scores_and_picture(influence, opened):
    page, forward = opened(influence), influence["validation_forward"]
    sentences = verdicts.sentences(influence["validation"], forward, influence.config.regions)
    assert page.locator(".verdicts li").all_inner_texts() == sentences
    own = forward.query("method == 'recommended'")
    skill, ratio = own.query("return_period == 100")[["skill", "exceedance_ratio"]].iloc[0]
    assert f"Exceeded {ratio:.2f} times as often as promised" in page.inner_text("#performance")
    first = cells(page, "Scores on the years ahead")[0]
    assert first[0] == "Recommended"
    assert [number(first[1]), number(first[3])] == pytest.approx([skill, ratio], abs=0.051)

    figure, drawn = chart(page, "Exceedances in the years ahead"), own[own["exceedance_rate"] > 0]
    _, x, y = zip(*named_marks(figure), strict=True)
    assert x == pytest.approx(
        pixel(figure, "x", drawn["test_values"] / drawn["return_period"], np.log), abs=0.5
    )
    assert y == pytest.approx(
        pixel(figure, "y", drawn["test_values"] * drawn["exceedance_rate"], np.log), abs=0.5
    )


def test_a_folder_of_the_first_format_still_gives_a_report(tmp_path, opened, monkeypatch):
    monkeypatch.setattr(saving, "write_all", saving.report)  # the figures have their own tests
    results = regfreq.open_results(Path(__file__).parents[1] / "stored/format_1/results")
    results.save(tmp_path)
    page = opened(SimpleNamespace(folder=tmp_path), address="#site=SIM001")
    assert_shows(page, rows(results.quantiles, "SIM001"))
    assert "Estimate: Index flood, GEV" in page.inner_text("#first-floods")
    assert page.locator("#attention .of-region").all_inner_texts() == ["Region R01: Heterogeneous region."]
    assert "Here it gives 57.57" in visit(page, "#site=U1").inner_text()
