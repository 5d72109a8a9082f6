"""Writes the report."""

from regfreq.report import outputs
from regfreq.report.page import report_page
from regfreq.stages import layout
from regfreq.stages.job import Job
from regfreq.stages.report_inputs import outline_of, results_of


def run(job: Job) -> None:
    results = results_of(job)
    changes = job.path(layout.CHANGES).read_text(encoding="utf-8")
    job.write(outputs.REPORT, report_page(results, outline_of(results), changes))
    print(f"wrote {outputs.REPORT}: {job.path(outputs.REPORT).stat().st_size / 1e6:.1f} MB")
