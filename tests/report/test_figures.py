import shutil
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from regfreq.errors import InputError
from regfreq.pipeline.jobs.job import export
from regfreq.report import wording
from regfreq.report.figures import canvas
from regfreq.report.figures.region import RegionFigure
from regfreq.report.figures.site import SiteFigure, site_stems
from regfreq.report.figures.validation import validation_figure
from regfreq.storage.files import read_table


def text_of(path):
    return " ".join(ElementTree.parse(path).getroot().itertext())


def drawn(study):
    if not (study.folder / "figures/map.svg").exists():
        export(study.job, "figures")
    return study.folder / "figures"


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_every_figure_comes_in_both_formats_and_says_if_it_is_simulated(any_study):
    folder, config = drawn(any_study), any_study.config
    vectors = sorted(folder.rglob("*.svg"))
    assert {"map", "lmoment_diagram", "growth_curves"} <= {path.stem for path in vectors}
    for path in vectors:
        assert path.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
        assert (wording.SIMULATED in text_of(path)) == config.simulated
    regions = [] if config.regions.method == "influence" else any_study["regions"]["region"].tolist()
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


def test_nothing_is_cut_off_at_the_edge(example, influence):
    results = example.job.view
    with canvas.house_style():
        for figure in [
            RegionFigure(results).drawn("R03"),
            SiteFigure(results).drawn("SIM046"),
            validation_figure(influence.job.view),
        ]:
            ink, (width, height) = (
                figure.get_tightbbox(FigureCanvasAgg(figure).get_renderer()),
                figure.get_size_inches(),
            )
            assert min(ink.x0, ink.y0, width - ink.x1, height - ink.y1) >= 0


def test_the_validation_figure_draws_each_score_with_its_error(influence):
    scores = influence["validation"]
    skill, exceeded, *_ = validation_figure(influence.job.view).axes
    for axes, value, error in [
        (skill, scores["skill"], scores["skill_se"]),
        (exceeded, scores["exceedance_ratio"], 100 * scores["exceedance_se"]),
    ]:
        low, high = zip(*(bar.get_xdata()[::2] for bar in axes.lines[:-1]), strict=True)
        assert [*low, *high] == pytest.approx([*(value - error), *(value + error)])
    export(influence.job, "validation_figure")
    assert wording.SIMULATED in text_of(influence.folder / "figures/validation.svg")
