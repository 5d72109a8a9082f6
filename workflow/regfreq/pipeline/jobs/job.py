"""What a job is given, and the jobs: each loads its files, calls the library and saves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from regfreq.config.schema import Config
from regfreq.pipeline.cache import cached
from regfreq.report import outputs, saving
from regfreq.report.view import View
from regfreq.storage import files
from regfreq.study import plan


@dataclass(frozen=True)
class Job:
    folder: Path
    config: Config  # only the keys that the rule declares; any other raises AttributeError
    code: str = ""  # the package's fingerprint
    batch: int = 0
    batches: int = 1

    @property
    def view(self) -> View:
        tables = {Path(name).stem: self.folder / name for name in plan.tables_in(self.folder)}
        return View(self.config, list(tables), lambda name: files.read_table(tables[name]))


def step(job: Job, name: str, reads: Sequence[str]) -> None:
    """A step of the study. What several batches wrote is joined."""
    parts: dict[str, list[Any]] = {}
    for file in reads:
        parts.setdefault(plan.name_of(file), []).append(files.read(job.folder / file))
    context = plan.Context(job.batch, job.batches, True, job.folder, partial(cached, job.folder, job.code))
    (found,) = (one for one in plan.steps() if one.name == name)
    products = found.run(job.config, {key: _joined(some) for key, some in parts.items()}, context)
    for file in plan.optional_tables() if name == "tables" else ():
        (job.folder / file).unlink(missing_ok=True)
    for file, product in products.items():
        files.write(job.folder / file.format(batch=job.batch), product)
        print(f"wrote {file.format(batch=job.batch)}")


def _joined(parts: list[Any]) -> Any:
    if isinstance(parts[0], list):
        return [item for part in parts for item in part]
    return parts[0] if len(parts) == 1 else pd.concat([part for part in parts if len(part)] or parts)


def export(job: Job, name: str) -> None:
    """A function of `report.saving`."""
    batches = [job.folder / outputs.FIGURE_BATCH.format(batch=batch) for batch in range(job.batches)]
    if name == "figure_batch":
        saving.figure_batch(job.view, batches[job.batch], job.batch, job.batches)
    else:
        getattr(saving, name)(job.view, job.folder, *[batches] * (job.batches > 1))
