"""Writes the main tables as one workbook."""

from regfreq.report import outputs
from regfreq.report.workbook import write_workbook
from regfreq.stages import files
from regfreq.stages.job import Job
from regfreq.stages.report_inputs import results_of


def run(job: Job) -> None:
    with files.atomic(job.path(outputs.WORKBOOK)) as partial:
        write_workbook(results_of(job), partial)
    print(f"wrote {outputs.WORKBOOK}")
