"""Draws the figures of one batch of regions and sites, which the stage `figures` then gathers."""

import warnings
from pathlib import Path

from matplotlib.figure import Figure

from regfreq.report import outputs
from regfreq.report.figures import canvas
from regfreq.report.figures.region import RegionFigure, region_stems
from regfreq.report.figures.site import SiteFigure, site_stems
from regfreq.report.results import Results
from regfreq.stages import files
from regfreq.stages.job import Job
from regfreq.stages.report_inputs import results_of


def run(job: Job) -> None:
    folder = job.path(outputs.FIGURE_BATCH)
    folder.mkdir(parents=True, exist_ok=True)
    with canvas.house_style():
        draw_share(job, results_of(job), folder)


def draw_share(job: Job, results: Results, folder: Path) -> None:
    kinds: list[tuple[str, dict[str, str], type[RegionFigure | SiteFigure]]] = [
        (outputs.SITE_FIGURES, site_stems(results), SiteFigure),
        (outputs.REGION_FIGURES, region_stems(results), RegionFigure),
    ]
    for place, stems, kind in kinds:
        if share := list(stems)[job.batch :: job.batches]:
            figure = kind(results)
            for name in share:
                save(figure.drawn(name), folder / place / stems[name])
        print(f"{place}: drew {len(share)}")


def save(figure: Figure, stem: Path) -> None:
    for suffix in outputs.SUFFIXES:
        with files.atomic(stem.with_name(stem.name + suffix)) as partial, warnings.catch_warnings():
            # A script that the font lacks shows as boxes in the PNG, and as itself in the SVG.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            canvas.write(figure, partial)
