"""The report as a reader meets it, in headless Chromium."""

import re
from urllib.parse import quote

import numpy as np
import pandas as pd
import pytest

from pages import FOUR_DIGITS, assert_shows, cells, chart, named_marks, number, pixel, rows, ticks, visit
from regfreq import plotting_positions
from regfreq.diagnostics.risk import design_return_period, exceedance_risk
from regfreq.report.settings_in_words import key_pattern
from regfreq.storage.files import read_table


def find(page, text):
    page.fill("#search", text)
    page.press("#search", "Enter")
    page.locator("#site:focus").wait_for()


def open_site(page):
    return page.locator("#site-view h3").evaluate("title => title.firstChild.textContent")


def test_search_and_map_lead_to_the_design_floods(example, opened):
    page, floods = opened(example), example["design_floods"]
    page.fill("#search", "gauge 37")
    page.locator("#matches").get_by_role("option", name="SIM037").click()
    page.locator("#site-view h3", has_text="SIM037").wait_for()
    assert_shows(page, rows(floods, "SIM037"))

    figure = page.locator("#map-view figure")
    for site, colouring in [("SIM012", "region"), ("SIM046", "flag"), ("SIM025", "growth")]:
        page.select_option("#map-colour", colouring)
        figure.evaluate("figure => figure.scrollIntoView()")
        lon, lat = rows(example["sites"], site)[["lon", "lat"]].iloc[0]
        page.mouse.click(pixel(figure, "x", lon), pixel(figure, "y", lat))
        page.locator("#site-view h3", has_text=site).wait_for()
        assert_shows(page, rows(floods, site))
    page.go_back()
    page.locator("#site-view h3", has_text="SIM046").wait_for()
    alerts = page.inner_text("#site-view .alerts")
    assert "Discordant" in alerts
    assert "eterogeneous" not in alerts  # that is said for the region


def test_a_zoomed_map_opens_the_gauge_under_the_pointer(example, opened):
    page, sites = opened(example), example["sites"]
    figure = page.locator("#map-view figure")
    whole = np.ptp(ticks(figure, "y")[0])
    page.click("#zoom-in")
    figure.evaluate("figure => figure.scrollIntoView()")
    latitudes = ticks(figure, "y")[0]
    assert np.ptp(latitudes) < whole
    site = sites[sites["lat"].between(latitudes.min(), latitudes.max())].iloc[-1]
    page.mouse.click(pixel(figure, "x", site["lon"]), pixel(figure, "y", site["lat"]))
    page.locator("#site:focus").wait_for()
    assert open_site(page) == site["site_id"]


def test_estimators_and_risk_agree_with_the_library(example, opened):
    page, estimates = opened(example, address="#site=SIM050"), rows(example["estimates"], "SIM050")
    shown = [[re.split(r"\n| – ", cell) for cell in row[1:]] for row in cells(page, "Every estimator")]
    expected = (
        estimates[["quantile", "lower", "upper"]]
        .to_numpy()
        .reshape(estimates["method"].nunique(), -1, 3)
        .swapaxes(0, 1)
    )
    assert np.vectorize(number)(shown) == pytest.approx(expected, rel=FOUR_DIGITS)

    page.fill("#design-life", "8")
    risks = [number(row[-1]) / 100 for row in cells(page, "Design floods")]
    assert risks == pytest.approx(exceedance_risk(example.config.return_periods, 8), rel=5e-3)
    assert f"the {design_return_period(0.1, 8):.0f}-year flood" in page.inner_text("#design-floods")
    page.select_option("#bounds-of", "blended")
    assert "90% bounds: Blended" in chart(page, "Frequency curve").inner_text()


def test_the_checks_link_to_their_evidence(example, opened):
    page, regions = opened(example), example["regions"].set_index("region")
    page.locator(".findings li", has_text="1 discordant gauge").get_by_role("link").click()
    page.locator("#sites:focus").wait_for()
    assert [row[0] for row in cells(page, "Discordant")] == ["SIM046"]
    page.locator(".findings li", has_text="2 of 3 regions homogeneous").get_by_role("link").click()
    page.locator("#regions:focus").wait_for()
    page.locator("#region-list tbody a").click()
    page.locator("#region-view h3", has_text="R03").wait_for()

    h = [number(row[2]) for row in cells(page, "Heterogeneity")]
    assert h == pytest.approx(regions.loc["R03", ["h1", "h2", "h3"]].tolist(), abs=0.005)
    for family, z, _, verdict in cells(page, "Goodness of fit"):
        assert number(z) == pytest.approx(regions.loc["R03", f"z_{family.lower()}"], abs=0.005)
        assert verdict.startswith("accepted") == (family.lower() in regions.loc["R03", "accepted"])
    curve = example["growth_curves"].query("region == 'R03' and distribution == 'gev'")
    factors = [number(row[1]) for row in cells(page, "Growth factors")]
    assert factors == pytest.approx(curve["growth_factor"].tolist(), abs=0.005)
    assert "GEV growth factor" in page.inner_text("[aria-label='Growth factors']")


def test_a_region_lists_its_members(example, opened):
    page, sites = opened(example, address="#region=R03"), example["sites"].query("region == 'R03'")
    shown = cells(page, "Members")
    assert [row[0] for row in shown] == sites["site_id"].tolist()
    expected = sites[["n", "t", "t3", "t4", "discordancy"]].to_numpy(float)
    assert np.vectorize(number)(np.array(shown)[:, [2, 4, 5, 6, 7]]) == pytest.approx(expected, abs=0.0051)
    assert example["regions"]["attention"].iloc[2] in page.inner_text("#region-view .alerts")


def test_the_map_has_land_under_it_and_the_gauges_fill_its_frame(coded, example, opened):
    page, sites = opened(coded, address="#map"), coded["sites"]
    figure = page.locator("#map-view figure")

    def is_in(layer, lon, lat):
        inside = """(path, [x, y]) =>
            path.isPointInFill(new DOMPoint(x, y).matrixTransform(path.getScreenCTM().inverse()))"""
        return figure.locator(layer).evaluate(inside, [pixel(figure, "x", lon), pixel(figure, "y", lat)])

    assert is_in(".lakes", -86.4, 42.8)  # Lake Michigan
    assert is_in(".coasts", -85.9, 42.8)
    assert not is_in(".lakes", -85.9, 42.8)
    frame = figure.locator(".frame").bounding_box()
    assert np.ptp(pixel(figure, "x", sites["lon"])) > 0.8 * frame["width"]
    assert np.ptp(pixel(figure, "y", sites["lat"])) > 0.8 * frame["height"]
    assert "GSHHG" in figure.inner_text()
    assert "GSHHG" not in opened(example).inner_text("#map-view")  # it lies in the open sea


def test_every_kind_of_site_and_region_opens_and_fits_a_phone(any_report, opened):
    page = opened(any_report, width=375)
    sites = pd.concat([any_report["sites"], any_report["ungauged"]])
    kinds = sites.drop_duplicates(["status", "flags"])
    names = [("site", site) for site in dict.fromkeys([*kinds["site_id"], *sites["site_id"][:10:7]])]
    names += [("region", region) for region in any_report["regions"]["region"].unique()[:2]]
    visits = page.evaluate(
        """async (addresses) => {
            const visits = [];
            for (const [kind, address] of addresses) {
                const changed = new Promise((done) => addEventListener("hashchange", done, { once: true }));
                location.hash = address;
                await changed;
                const view = document.getElementById(`${kind}-view`);
                const title = view.querySelector("h3").textContent;
                visits.push([title, view.innerHTML, document.body.scrollWidth]);
            }
            return visits;
        }""",
        [(kind, f"{kind}={quote(name, safe='')}") for kind, name in names],
    )
    for (_, name), (title, markup, width) in zip(names, visits, strict=True):
        assert name in title
        assert not re.search(r"NaN|undefined|null|Infinity|>false<", markup)
        assert width <= 375
    text = page.inner_text("main").replace(any_report.config.report.notes, "")
    assert not re.search(r"\b(nan|NaN|undefined|null)\b", text)
    assert not key_pattern().search(text + "".join(markup for _, markup, _ in visits))


def test_hostile_names_stay_text(hostile, opened):
    page, floods = opened(hostile), hostile["design_floods"]
    assert page.title() == page.inner_text("h1") == hostile.config.title
    for site in [
        "2.1",
        "2.10",
        "__proto__",
        "$x^$ `y` %41 &amp;",
        "Обь",
        "</script><script>alert(1)</script>",
    ]:
        find(page, site)
        assert open_site(page) == site
        assert_shows(page, rows(floods, site))
        page.locator("#search").focus()
    report = hostile.config.report
    assert page.locator(".byline b").all_inner_texts() == [report.project, report.author]
    assert page.inner_text("#study-notes p") == report.notes
    assert report.site_notes["=SUM(A1)"] in visit(page, "#site=" + quote("=SUM(A1)")).inner_text()
    assert page.locator("main :is(script, img, i)").count() == 0
    assert "<script>alert(1)</script> ![a](x.png)" in page.inner_text("#changes li")
    assert page.inner_text("#changes td") == "b|c"
    page.fill("#search", "nandu")
    assert "<b>Ñandú</b>" in page.inner_text("#matches")


def test_the_download_holds_the_estimates_and_no_formula(hostile, opened):
    page = opened(hostile, address="#site=" + quote("=SUM(A1)"))
    with page.expect_download() as started:
        page.click("#download")
    assert started.value.suggested_filename == "design-floods-_SUM_A1_.csv"
    path, expected = started.value.path(), rows(hostile["estimates"], "=SUM(A1)").reset_index(drop=True)
    assert path.read_text(encoding="utf-8").splitlines()[1].startswith("'=SUM(A1),'@cmd,")
    pd.testing.assert_frame_equal(read_table(path)[expected.columns], expected, check_exact=True)


@pytest.mark.parametrize("row", [0, 1], ids=["historical floods", "zero flows"])
def test_floods_stand_at_their_plotting_positions(hostile, opened, row):
    site = ["</script><script>alert(1)</script>", "=SUM(A1)"][row]
    record, history = rows(hostile["annual_maxima"], site), rows(hostile["historical"], site)
    period = (600, history["historical_years"].iloc[0]) if len(history) else ()
    positions = np.concatenate(plotting_positions(record["value"], history["value"], *period))

    figure = chart(opened(hostile, address="#site=" + quote(site)), "Frequency curve")
    periods, pixels = ticks(figure, "x")
    scale = np.polyfit(-np.log(-np.log(1 - 1 / periods)), pixels, 1)
    marks = {int(title.split(":")[0]): x for title, x, _ in named_marks(figure)}
    shown = [marks[year] for year in [*record["year"], *history["year"]]]
    assert shown == pytest.approx(np.polyval(scale, -np.log(-np.log(positions))), abs=0.5)


def test_what_is_absent_is_said(hostile, published, opened):
    page = opened(hostile, address="#site=SIM014")
    assert "record too short: 4 years, and 10 are needed" in page.inner_text("#site-view .alerts")
    assert page.locator("#design-floods").count() == 0
    assert "lack of a position: 1 site" in page.inner_text("#map-view")
    assert page.get_attribute("#map-view .outline", "d").count("M") == 2
    assert "Blended is missing: it needs records" in opened(published).inner_text("#estimators")
    assert opened(published, address="#site=gone").inner_text("#site-view").endswith("has no site gone.")


def test_paper_gets_every_region(example, opened):
    page = opened(example)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#region-view h3").all_inner_texts() == ["Region R01", "Region R02", "Region R03"]
    assert page.locator("figure").count() == page.locator("figure .stamp", has_text="Simulated").count() == 13
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator("#region-view h3").count() == 1
