"""`regfreq run`: a whole study, through the same Snakefile that `snakemake` runs."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer.core import TyperCommand

from regfreq.errors import InputError

Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The results folder. Default: ./results", show_default=False),
]
Cores = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Jobs at a time on this machine. Default: all cores.")
]
Slurm = Annotated[bool, typer.Option("--slurm", help="Submit the jobs to a Slurm cluster.")]
RESULTS = Path("results")


class WithSnakemakeOptions(TyperCommand):
    """Keeps what follows `--` for Snakemake, so that none of it is taken for the configuration."""

    def parse_args(self, ctx, args):  # type: ignore[no-untyped-def]  # Typer does not export these types
        at = args.index("--") if "--" in args else len(args)
        ctx.meta["snakemake"] = args[at + 1 :]
        return super().parse_args(ctx, args[:at])


def run(
    context: typer.Context,
    config: Annotated[
        Path | None,
        typer.Argument(help="A configuration, or a folder with a config.yaml. Default: the example."),
    ] = None,
    out: Out = None,
    cores: Cores = None,
    slurm: Slurm = False,
) -> None:
    """Run a study, or only what changed since its last run.

    Options after -- go to Snakemake: `regfreq run -- -n` shows what would run.
    """
    from regfreq.cli.run.snakemake import run_pipeline
    from regfreq.cli.run.summary import summary
    from regfreq.config.paths import config_file
    from regfreq.pipeline.wiring import Pipeline

    path = config_file(config) if config else _example(out)
    pipeline = Pipeline(path, results=out or RESULTS)
    if run_pipeline(pipeline, cores, slurm, context.meta["snakemake"]):
        print(summary(pipeline))


def _example(out: Path | None) -> Path:
    from regfreq.pipeline.places import EXAMPLE
    from regfreq.storage import layout, run_state

    earlier = run_state.read(RESULTS / layout.PLAN)
    if out is None and earlier and not earlier.get("is_example"):
        raise InputError(
            f"no configuration was given, and the example would replace the results of "
            f"{earlier['configuration']} in ./{RESULTS}. Name a configuration, or give --out."
        )
    note = "No configuration was given: running the example study, whose gauges are simulated."
    if Path("config.yaml").is_file():
        note = f"WARNING: ./config.yaml is NOT being used. To run it: regfreq run config.yaml\n{note}"
    print(note, file=sys.stderr)
    return EXAMPLE
