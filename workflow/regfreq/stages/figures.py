"""Draws the study's figures, and gathers those of its regions and sites."""

import shutil

import pandas as pd

from regfreq.report import outputs
from regfreq.report.figures import canvas
from regfreq.report.figures.gauge_map import map_figure
from regfreq.report.figures.region import region_stems
from regfreq.report.figures.site import site_stems
from regfreq.report.figures.study import diagram_figure, growth_figure
from regfreq.stages import files
from regfreq.stages.figure_batch import draw_share, save
from regfreq.stages.job import Job
from regfreq.stages.report_inputs import outline_of, results_of


def run(job: Job) -> None:
    results = results_of(job)
    for place, key, stems in [
        (outputs.SITE_FIGURES, "site_id", site_stems(results)),
        (outputs.REGION_FIGURES, "region", region_stems(results)),
    ]:
        index = pd.DataFrame([(name, f"{stem}.png") for name, stem in stems.items()], columns=[key, "file"])
        job.write(f"{place}/index.csv", index)
    with canvas.house_style():
        save(map_figure(results, outline_of(results)), job.path(outputs.MAP))
        save(diagram_figure(results), job.path(outputs.DIAGRAM))
        save(growth_figure(results), job.path(outputs.GROWTH_CURVES))
        if job.batches == 1:
            draw_share(job, results, job.folder)
        else:
            _gather(job)


def _gather(job: Job) -> None:
    for batch in job.every_batch(outputs.FIGURE_BATCH):
        for drawn in batch.glob("figures/*/[!.]*"):
            with files.atomic(job.folder / drawn.relative_to(batch)) as partial:
                shutil.copyfile(drawn, partial)
    print(f"gathered {job.batches} batches")
