"""`regfreq init`: a study to edit."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from regfreq.errors import InputError


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")]) -> None:
    """Write a study to edit: a commented config.yaml and example data."""
    from regfreq.pipeline.places import EXAMPLE, ROOT

    config = folder / "config.yaml"
    contents = {
        folder / "data" / file.name: file.read_bytes() for file in sorted((ROOT / "data").glob("*.*"))
    }
    text = EXAMPLE.read_bytes().replace(b"../data/", b"data/")
    contents[config] = text.replace(b" 20, 50,", b" 20, 25, 50,")  # culverts are often sized for 25 years
    if taken := [path for path in reversed(contents) if path.exists() or path.is_symlink()]:
        raise InputError(f"{taken[0]} exists already, so nothing was written. Name another folder.")
    try:
        (folder / "data").mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            with path.open("xb") as file:
                file.write(content)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: {error.strerror}. Name another folder.") from None
    print(f"Wrote {config}, and simulated gauges in {folder / 'data'}. Point it at your own records, or try:")
    print(f"  regfreq run {shlex.quote(str(config))} --out {shlex.quote(str(folder / 'results'))}")
