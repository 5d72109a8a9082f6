"""What a site's page shows a reviewer, on the screen and on paper."""

import re

import numpy as np
import pytest

from pages import (
    FOUR_DIGITS,
    assert_shows,
    cells,
    chart,
    middle,
    named_marks,
    number,
    numbers,
    pixel,
    printed,
    rows,
    visit,
)

FLOODS = ["quantile", "lower", "upper"]


def test_peaks_set_aside_are_drawn_with_their_reason(coded, opened):
    page = opened(coded)
    for site in ("04000001", "04000000"):  # the first has no other peak
        view, aside = visit(page, f"#site={site}"), rows(coded["set_aside"], site).dropna(subset="year")
        figure = chart(page, "Annual maxima")
        _, x, y = zip(
            *(mark for mark in named_marks(figure) if "set aside: USGS code 6" in mark[0]), strict=True
        )
        assert x == pytest.approx(pixel(figure, "x", aside["year"]), abs=0.5)
        assert y == pytest.approx(pixel(figure, "y", aside["value"]), abs=0.5)
        assert f"USGS code 6 (regulated): {len(aside)} peaks" in view.inner_text()
    assert (
        f"the largest 33,000 ft³/s in {aside['year'].iloc[0]:.0f}, above its 100-year flood"
        in view.inner_text()
    )


def test_features_are_shown_and_the_index_flood_stands_against_area(example, opened):
    page, sites = opened(example, address="#site=SIM012"), example["sites"].set_index("site_id")
    site = sites.loc["SIM012"]
    assert [(row[0], number(row[1])) for row in cells(page, "Features")] == [
        ("area", site["area"]),
        ("map", site["map"]),
    ]
    assert [number(row[4]) for row in cells(page, "All sites")] == sites["area"].head(15).tolist()
    figure = chart(page, "Index flood against area")
    expected = pixel(figure, "x", site["area"], np.log), pixel(figure, "y", site["l1"], np.log)
    assert middle(figure.locator("[data-marks='This site']")) == pytest.approx(expected, abs=0.5)


def test_an_ungauged_estimate_can_be_audited(example, opened):
    page, site = opened(example, address="#site=SIMU03"), rows(example["ungauged"], "SIMU03").iloc[0]
    assert_shows(page, rows(example["design_floods"], "SIMU03"))
    assert "extrapolation" in page.inner_text("#site-view .alerts")
    name, here, _, gauged = cells(page, "Features")[0]
    assert (name, number(here)) == ("area", site["area"])
    assert numbers(gauged) == example["sites"]["area"].agg(["min", "max"]).tolist()
    model = page.inner_text("#ungauged-model")
    assert f"within a factor of {site['upper'] / site['index_flood']:.2f}" in model
    assert "factorial standard error" in model
    shown, gauges = cells(page, "The gauges that weigh most"), rows(example["ungauged_gauges"], "SIMU03")
    assert [row[0] for row in shown] == gauges["gauge"].tolist()
    assert [number(row[2]) for row in shown] == pytest.approx(gauges["weight"].tolist(), abs=0.0051)


def test_changing_floods_threshold_and_bulletin_17c_show_where_they_are_on(options, opened):
    page, site = opened(options, address="#site=SIM002"), "SIM002"
    shown = np.array([numbers(" ".join(row[1:])) for row in cells(page, "Changing floods")]).reshape(-1, 2, 4)
    changing = rows(options["changing_floods"], site).sort_values(["return_period", "year"])
    assert shown[..., :3].reshape(-1, 3) == pytest.approx(changing[FLOODS].to_numpy(), rel=FOUR_DIGITS)
    assert shown[..., 3].ravel() == pytest.approx(100 * changing["risk"].to_numpy(), rel=6e-3)
    assert re.search(
        r"2010\s+Risk from 2010\s+2050\*.*climate projection", page.inner_text("#changing"), re.DOTALL
    )

    figure, peaks = chart(page, "Hydrograph and picked peaks"), rows(options["peaks"], site)
    texts, _, y = zip(*named_marks(figure), strict=True)
    assert [text[:10] for text in texts] == peaks["date"].str[:10].tolist()
    assert y == pytest.approx(pixel(figure, "y", peaks["value"]), abs=0.5)
    figure, tried = chart(page, "Estimate against threshold"), rows(options["threshold_sensitivity"], site)
    chosen = tried[tried["chosen"]].iloc[0]
    expected = pixel(figure, "x", chosen["threshold"]), pixel(figure, "y", chosen["quantile"])
    assert middle(figure.locator("[data-marks='Threshold in use']")) == pytest.approx(expected, abs=0.5)

    skew = rows(options["bulletin_17c"], site)["skew"].iloc[0]
    assert number(page.locator("#bulletin dd").last.inner_text()) == pytest.approx(skew, abs=6e-4)


def test_a_rain_gauge_has_its_depths_curves_and_formula(rain, opened):
    page, depths = opened(rain, address="#site=SIM002"), rows(rain["ddf"], "SIM002")
    shown = cells(page, "Depths")
    assert [row[0] for row in shown] == ["10 min", "1 h", "24 h"]
    assert np.array([numbers(cell) for row in shown for cell in row[2:]]) == pytest.approx(
        depths[["depth", "lower", "upper"]].to_numpy(), rel=FOUR_DIGITS
    )
    figure, seen = chart(page, "Intensity, duration and frequency"), rows(rain["annual_maxima"], "SIM002")
    across = pixel(figure, "x", [10, 1440], np.log)
    up = pixel(figure, "y", (60 * seen["value"] / seen["duration"]).agg(["min", "max"]), np.log)
    assert middle(figure.locator("[data-marks='Annual maxima']")) == pytest.approx(
        (across.mean(), up.mean()), abs=0.7
    )
    assert "Intensity (mm/h)" in figure.text_content()

    a, m, b, c = numbers(
        " ".join(page.locator(".formula").evaluate("p => [...p.childNodes].map(n => n.textContent)"))
    )
    formula = rows(rain["idf"], "SIM002").iloc[0]
    assert [a, m, b, c] == pytest.approx(formula[["a", "m", "b", "c"]].tolist(), rel=FOUR_DIGITS)
    assert f"{formula['largest_error']:.1%}" in page.inner_text("#formula")
    visit(page, "#site=SIM001")
    assert [row[0] for row in cells(page, "Depths")] == ["10 min*", "1 h*", "24 h"]


def test_each_duration_can_be_chosen_and_rain_is_never_called_a_flood(rain, opened):
    page, regions = opened(rain, address="#site=SIM002"), rain["regions"]
    shown = np.vectorize(number)(np.array(cells(page, "Tests at each duration"))[:, :-1])
    largest = rain["members"].groupby("duration")["discordancy"].max().to_numpy()
    tests = ["duration", "n_sites", "d", "h1", "h2", "h3", "z_glo", "z_gev", "z_gno", "z_pe3", "z_gpa"]
    assert shown == pytest.approx(regions.assign(d=largest)[tests].to_numpy(), abs=0.0051)
    for label, minutes in [("10 min", 10), ("24 h", 1440)]:
        page.select_option("#duration", label=label)
        assert_shows(page, rows(rain["design_floods"], "SIM002").query(f"duration == {minutes}"))
    text = page.locator("main").text_content().replace(page.locator(".references").text_content(), "")
    assert re.findall(r".{30}(?i:\bfloods?\b).{30}", text, re.DOTALL) == []
    assert "100-year rainfall" in text


@pytest.mark.parametrize(
    ("name", "site", "said"),
    [
        ("options", "SIM002", "Skew used"),
        ("rain", "SIM001", "IDF formula"),
        ("example", "SIMU03", "weigh most"),
    ],
)
def test_a_site_prints_as_a_sheet_of_at_most_two_pages(request, opened, name, site, said):
    pages = printed(opened(request.getfixturevalue(name), address=f"#site={site}"), "Letter")
    assert len(pages) <= 2
    assert all(f"{site}, page" in page for page in pages)
    assert said in " ".join(pages)
    assert not re.search("Which sites need|Download CSV|References", " ".join(pages))
