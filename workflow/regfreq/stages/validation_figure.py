"""Draws the scores on held-out years."""

from regfreq.report import outputs
from regfreq.report.figures import canvas
from regfreq.report.figures.validation import validation_figure
from regfreq.stages.figure_batch import save
from regfreq.stages.job import Job
from regfreq.stages.report_inputs import results_of


def run(job: Job) -> None:
    with canvas.house_style():
        save(validation_figure(results_of(job)), job.path(outputs.VALIDATION))
    print(f"wrote {outputs.VALIDATION}")
