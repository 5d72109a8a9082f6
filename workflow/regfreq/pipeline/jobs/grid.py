"""The job that writes the maps."""

from collections.abc import Sequence

from regfreq.pipeline.jobs.job import Job
from regfreq.storage import files, layout
from regfreq.study import plan


def run(job: Job, reads: Sequence[str]) -> None:
    work = {plan.name_of(file): files.read(job.folder / file) for file in reads}
    maps = plan.mapping().run(job.config, work, plan.Context())[layout.GRID]
    (job.folder / layout.GEOTIFFS).mkdir(exist_ok=True)  # the rule promises it, even for scattered points
    maps.write(job.folder)
