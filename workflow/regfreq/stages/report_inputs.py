"""What the stages that write for people read: the finished tables, and the user's outline."""

import numpy as np
import pandas as pd

from regfreq.report.geography import extent_of, outline_lines
from regfreq.report.results import Results
from regfreq.stages import files, layout
from regfreq.stages.job import Job

_AT_THE_TOP = {"quantiles": layout.QUANTILES, "estimates": layout.ESTIMATES}


def results_of(job: Job) -> Results:
    def read(name: str) -> pd.DataFrame:
        return files.read_table(job.folder / _AT_THE_TOP.get(name, layout.TABLE.format(name=name)))

    return Results(job.config, read)


def outline_of(results: Results) -> list[np.ndarray]:
    path = results.config.report.outline
    if path is None or (extent := extent_of(results)) is None:
        return []
    from regfreq.stages.outlines import read_layer

    lines = outline_lines(read_layer(path), extent)
    if not lines:
        print(f"report.outline: {path.name} has no line or polygon near the sites")
    return lines
