"""A study's last job: it records what the results were made from, and declares them complete."""

from typing import Any

from regfreq.config.schema import Config
from regfreq.pipeline.study_files import StudyFiles
from regfreq.storage import provenance, run_state
from regfreq.study.plan import tables_in


def run(job: Any, scores: str | None = None) -> None:
    config = Config(**vars(job.config))
    inputs = StudyFiles("", config, job.folder).input_files
    run_state.require_unchanged_inputs()
    provenance.complete(
        job.folder, config, tables_in(job.folder, bool(scores)), inputs, code=job.code, scores=scores
    )
