import io
import shutil
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import regfreq
from regfreq.errors import InputError
from regfreq.pipeline.jobs.job import export
from regfreq.report import palette, wording
from regfreq.report.figures import canvas, encoding
from regfreq.report.figures.gauge_map import map_figure
from regfreq.report.figures.index_flood import index_figure
from regfreq.report.figures.region import RegionFigure
from regfreq.report.figures.site import SiteFigure, site_stems
from regfreq.report.figures.validation import validation_figure
from regfreq.storage.files import read_table

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture(autouse=True)
def house_style(request):
    if "users_axes" in request.node.name:
        yield
    else:
        with canvas.house_style():
            yield


def words_in(figure):
    return text_of(io.BytesIO(encoding.svg(figure)))


def pixels(png):
    return np.asarray(Image.open(png).convert("RGB"), int)


def lines(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def text_of(path):
    return " ".join(ElementTree.parse(path).getroot().itertext())


def drawn(study):
    if not (study.folder / "figures/map.svg").exists():
        export(study.job, "figures")
    return study.folder / "figures"


@pytest.mark.parametrize("study", ["hostile", "bare", "published", "influence", "rain"])
def test_every_figure_comes_in_both_formats_uncut_and_says_if_it_is_simulated(study, request):
    study = request.getfixturevalue(study)
    folder, config = drawn(study), study.config
    vectors = sorted(folder.rglob("*.svg"))
    assert {"map", "lmoment_diagram", "growth_curves", "index_flood"} <= {path.stem for path in vectors}
    for path in vectors:
        image = pixels(path.with_suffix(".png"))
        assert image.min() < 60
        assert min(image[[0, -1]].min(), image[:, [0, -1]].min()) == 255, path.name
        assert ("flood" in text_of(path).lower()) <= (config.variable == "flood")
        assert (wording.SIMULATED in text_of(path)) == config.simulated
    regions = [] if config.regions.method == "influence" else study["regions"]["region"].unique().tolist()
    index = read_table(folder / "regions/index.csv")
    assert index["region"].tolist() == regions
    assert sorted(index["file"]) == sorted(path.name for path in folder.glob("regions/*.png"))


def test_names_stay_text_and_files_stay_in_their_folder(hostile):
    folder = drawn(hostile)
    index = read_table(folder / "sites/index.csv")
    assert index["site_id"].tolist() == hostile.config.report.site_figures
    for site, file in index.itertuples(index=False):
        text = text_of((folder / "sites" / file).with_suffix(".svg"))
        assert site in text
        assert "Annual maximum flood (<i>$u$)" in text
    assert "_$a$/../+b" in text_of(folder / "map.svg")
    assert "trimmed (1, 1)" in text_of(folder / "lmoment_diagram.svg")


def test_the_lack_of_a_map_is_said(bare):
    assert "no site has a position" in text_of(drawn(bare) / "map.svg")


def asking_for(job, sites):
    report = job.config.report.model_copy(update={"site_figures": sites})
    return replace(job, config=job.config.model_copy(update={"report": report}))


def test_batches_give_the_same_files_as_one_job(hostile, tmp_path):
    alone = drawn(hostile)
    shutil.copytree(hostile.folder, tmp_path / "copy", ignore=shutil.ignore_patterns("figures"))
    job = replace(asking_for(hostile.job, ["../x"]), folder=tmp_path / "copy", batches=3)
    for batch in range(3):
        export(replace(job, batch=batch), "figure_batch")
    export(job, "figures")
    gathered = job.folder / "figures"
    names = [path.relative_to(gathered) for path in gathered.glob("*/*-*")]
    assert len(names) == 2 * 3  # two regions and a site, in both formats
    assert [name for name in names if (gathered / name).read_bytes() != (alone / name).read_bytes()] == []


def test_an_unknown_site_is_named(bare):
    with pytest.raises(InputError, match=r"report\.site_figures: there is no site 'x9'"):
        site_stems(asking_for(bare.job, ["x9"]).view)


def test_the_encoders_agree_with_matplotlibs_own():
    figure = canvas.new_figure(1.5, simulated=True, title="Région 7, Обь")
    axes, points = canvas.panel(figure, (1, 0.5, 3, 0.6), "Year", "Flow"), np.linspace(0.1, 1.3, 13)
    axes.plot(points, points**2, **canvas.dots(palette.VERMILION))
    figure.savefig(theirs := io.BytesIO())
    ours, theirs = (255 - pixels(png).mean(axis=2) for png in (io.BytesIO(encoding.png(figure)), theirs))
    for part in (np.s_[:70, :600], np.s_[100:220, 100:170], np.s_[90:235, 245:]):  # level, upright, marks
        centres = [
            np.average(np.indices(ink[part].shape).reshape(2, -1), 1, ink[part].ravel())
            for ink in (ours, theirs)
        ]
        assert centres[0] == pytest.approx(centres[1], abs=2)
        assert ours[part].sum() == pytest.approx(theirs[part].sum(), rel=0.1)

    root = ElementTree.fromstring(encoding.svg(figure))
    first, *marks = ([float(use.get(key)) for key in "xy"] for use in root.findall(".//{*}use"))
    inside = points[points <= 1]
    inches = np.column_stack([1 + 3 * inside, 1 - 0.6 * inside**2])
    assert np.add(first, marks) == pytest.approx(72 * inches, abs=0.01)


def test_a_site_shows_its_design_flood_the_textbook_one_and_what_was_set_aside(coded):
    site, figure = "04000000", SiteFigure(coded.job.view)
    series, frequency = figure.drawn(site).axes
    design, curves = coded["design_floods"].query("site_id == @site"), lines(frequency)
    assert curves["Design flood: Recommended"][:, 1] == pytest.approx(design["quantile"])
    assert curves["Index flood, GEV"][:, 1] == pytest.approx(design["index_flood_gev"])
    assert set(frequency.collections[0].get_paths()[0].vertices[:, 1]) == {*design["lower"], *design["upper"]}
    for axes in (series, frequency):
        assert lines(axes)["Set aside: USGS code 6 (regulated)"][:, 1].max() == 33000 < axes.get_ylim()[1]
    assert "Design flood: At-site GEV" in lines(figure.drawn("04000007").axes[1])
    assert "Set aside: USGS code 6 (regulated)" in words_in(figure.drawn("04000001"))


def test_a_figure_is_the_same_whatever_was_drawn_before(coded):
    used, sites = SiteFigure(coded.job.view), ["04000000", "04000001", "04000005"]
    for site in sites:
        encoding.svg(used.drawn(site))
    for site in sites[1:]:
        assert encoding.svg(used.drawn(site)) == encoding.svg(SiteFigure(coded.job.view).drawn(site))


def test_peaks_over_a_threshold_have_their_row(options):
    *_, series, sensitivity = SiteFigure(options.job.view).drawn("SIM002").axes
    peaks, tried = (options[name].query("site_id == 'SIM002'") for name in ("peaks", "threshold_sensitivity"))
    assert lines(series)["Independent peaks"][:, 1].tolist() == peaks["value"].tolist()
    assert lines(sensitivity)["Threshold in use"][0, 0] == tried.loc[tried["chosen"], "threshold"].item()


def test_idf_curves_go_on_the_users_axes(rain):
    axes = rain.results.plot_site("SIM002", Figure().subplots())
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert axes.get_ylabel() == "Rainfall intensity (mm per hour)"
    curve = rain["ddf"].query("site_id == 'SIM002' and return_period == 100")
    assert lines(axes)["100 years"] == pytest.approx(curve[["duration", "intensity"]].to_numpy())
    minutes, intensities = lines(axes)["Annual maxima"].T
    assert intensities * minutes / 60 == pytest.approx(
        rain["annual_maxima"].query("site_id == 'SIM002'")["value"]
    )
    assert rain.results.plot_region("R01", Figure().subplots()).get_title() == "Region R01, 1 h"


def test_a_regions_figure_and_the_map_hold_every_duration_and_gauge(rain):
    heterogeneity = RegionFigure(rain.job.view).drawn("R01").axes[4].lines[-1]
    assert heterogeneity.get_xydata() == pytest.approx(rain["regions"][["duration", "h1"]].to_numpy())
    (gauges, *_) = rain.results.plot_map(Figure().subplots()).lines
    assert sorted(gauges.get_ydata()) == sorted(rain["sites"].groupby("site_id")["lat"].first())


def test_a_folder_of_the_first_format_goes_on_the_users_axes():
    results = regfreq.open_results(Path(__file__).parents[1] / "stored/format_1/results")
    site, region, diagram, gauges = (figure := Figure()).subplots(2, 2).flat
    curve = lines(results.plot_site("SIM001", site))["Design flood: Index flood, GEV"]
    assert curve[:, 1].tolist() == results.quantiles.query("site_id == 'SIM001'")["quantile"].tolist()
    assert results.plot_region("R01", region).get_legend().texts[0].get_text() == "GEV growth curve"
    assert results.plot_diagram(diagram).get_xlabel() == "L-skewness"
    assert results.plot_map(gauges).get_aspect() == pytest.approx(1 / np.cos(np.radians(40.4)), rel=0.01)
    figure.draw_without_rendering()


def test_names_stay_text_on_the_users_axes(hostile):
    axes = hostile.results.plot_site("$x^$ `y` %41 &amp;", Figure().subplots())
    axes.figure.draw_without_rendering()  # as mathematics, the title would not parse
    legend = hostile.results.plot_diagram(Figure().subplots()).get_legend()
    assert "_$a$/../+b" in [text.get_text() for text in legend.texts if not text.get_parse_math()]


def test_the_index_flood_is_drawn_against_area(example):
    results = example.job.view
    figure, used = index_figure(results, palette.region_styles(results)), results.used
    *regions, ungauged, fitted = figure.axes[0].lines
    drawn = np.vstack([line.get_xydata() for line in regions])
    assert drawn == pytest.approx(used.sort_values("region", kind="stable")[["area", "l1"]].to_numpy())
    assert ungauged.get_xydata().tolist() == example["ungauged"][["area", "index_flood"]].to_numpy().tolist()
    (rise, run), slope = np.diff(np.log(fitted.get_xydata()), axis=0)[0][::-1], np.cov(np.log(drawn.T))[0]
    assert rise / run == pytest.approx(slope[1] / slope[0])


def test_the_map_has_lake_michigan_under_it(coded):
    results = coded.job.view
    figure = map_figure(results, palette.region_styles(results))
    colours = set(map(bytes, pixels(io.BytesIO(encoding.png(figure)))[::8, ::8].reshape(-1, 3).astype("u1")))
    assert {bytes.fromhex(colour[1:]) for colour in (palette.LAND, palette.WATER)} <= colours
    assert "GSHHG" in words_in(figure)


def test_the_validation_figure_draws_each_score_with_its_error(influence):
    scores = influence["validation"]
    skill, exceeded, counts, _ = validation_figure(influence.job.view).axes
    for axes, value, error in [
        (skill, scores["skill"], scores["skill_se"]),
        (exceeded, scores["exceedance_ratio"], 100 * scores["exceedance_se"]),
    ]:
        low, high = zip(*(bar.get_xdata()[::2] for bar in axes.lines[:-1]), strict=True)
        assert [*low, *high] == pytest.approx([*(value - error), *(value + error)])
    ahead = influence["validation_forward"].query("method == 'recommended'")
    promised, observed = counts.lines[0].get_xydata().T
    assert promised == pytest.approx(ahead["test_values"] / ahead["return_period"])
    assert np.nan_to_num(observed) == pytest.approx(ahead["test_values"] * ahead["exceedance_rate"])
    export(influence.job, "validation_figure")
    assert wording.SIMULATED in text_of(influence.folder / "figures/validation.svg")
