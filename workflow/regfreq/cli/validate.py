"""`regfreq validate`: how well each estimator does on years and sites that it did not see."""

from pathlib import Path
from typing import Annotated

import typer

from regfreq.cli.run.command import RESULTS, Cores, Out, Slurm


def validate(
    context: typer.Context,
    config: Annotated[Path, typer.Argument(help="A configuration, or a folder with a config.yaml.")],
    out: Out = None,
    cores: Cores = None,
    slurm: Slurm = False,
) -> None:
    """Score the estimators on held-out years and sites.

    It brings the study up to date, and adds the scores to its report. Options after -- go to Snakemake.
    """
    from regfreq.cli.run.snakemake import run_pipeline
    from regfreq.cli.run.summary import is_complete, summary
    from regfreq.config.paths import config_file
    from regfreq.pipeline.wiring import Pipeline

    pipeline = Pipeline(config_file(config), results=out or RESULTS).with_validation()
    if not run_pipeline(pipeline, cores, slurm, context.meta["snakemake"], ["validation"]):
        return
    if not is_complete(pipeline):
        print(summary(pipeline))
        return
    from regfreq.cli.validate_text import described

    for name, study in pipeline.studies.items():
        print(f"\nStudy {name.rstrip('/')}\n" if name else "")
        print(described(study.path(), study.config))
