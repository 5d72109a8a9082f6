"""`regfreq check`: finds what a run would refuse, and what looks wrong."""

from pathlib import Path
from typing import Annotated

import typer

from regfreq.errors import InputError


def check(
    config: Annotated[Path, typer.Argument(help="A configuration, or a folder with a config.yaml.")],
    detail: Annotated[
        bool, typer.Option("--detail", help="List every suspect, file and reason, however many there are.")
    ] = False,
) -> None:
    """Read a study's configuration and every input, and name suspect records. Nothing is written."""
    from regfreq.cli.check_study import findings
    from regfreq.config.load import load_studies
    from regfreq.config.paths import config_file

    path = config_file(config)
    for name, settings in load_studies(path).items():
        if name:
            print(f"Study {name}")
        try:
            for finding in findings(settings, detail):
                print(finding, flush=True)
        except InputError as error:
            raise InputError(f"study '{name}': {error}" if name else str(error)) from None
    print(f"{path} is ready to run.")
