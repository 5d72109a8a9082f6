"""Writes the sites and regions for GIS."""

from regfreq.report import outputs
from regfreq.report.geopackage import write_geopackage
from regfreq.stages import files
from regfreq.stages.job import Job
from regfreq.stages.report_inputs import results_of


def run(job: Job) -> None:
    with files.atomic(job.path(outputs.GEOPACKAGE)) as partial:
        write_geopackage(results_of(job), partial)
    print(f"wrote {outputs.GEOPACKAGE}")
