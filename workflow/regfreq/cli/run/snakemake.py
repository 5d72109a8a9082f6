"""Starts Snakemake for `regfreq run` and `regfreq validate`."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import typer

from regfreq.cli.run.progress import Transcript
from regfreq.errors import RegfreqError
from regfreq.pipeline import folder
from regfreq.pipeline.fingerprints import checksum
from regfreq.pipeline.forks.server import serving
from regfreq.pipeline.places import ONE_THREAD, SLURM_PROFILE, SNAKEFILE
from regfreq.pipeline.wiring import Pipeline
from regfreq.storage import layout, run_state, turns

# With these, Snakemake's own output is what the user asked for.
_LETTERS_THAT_SHOW = set("nhvlSDpq")
_OPTIONS_THAT_SHOW = (
    "--archive", "--clean", "--containerize", "--d3dag", "--dag", "--debug", "--delete-", "--detailed",
    "--dry", "--filegraph", "--help", "--lint", "--list", "--logger", "--print", "--quiet", "--report",
    "--rulegraph", "--summary", "--unlock", "--verbose", "--version",
)  # fmt: skip
_OURS = {
    "--configfile": "Give CONFIG before the --",
    "--configfiles": "Give CONFIG before the --",
    "--directory": "Give --out before the --",
    "-d": "Give --out before the --",
    "--rerun-triggers": "With fewer, old results would pass for new ones",
}
_NOTHING_TO_DO = "Nothing to do: the results are up to date."
_CANCEL_SECONDS = 60


def run_pipeline(
    pipeline: Pipeline, cores: int | None, slurm: bool, options: Sequence[str], target: Sequence[str] = ()
) -> bool:
    """False if the options asked for Snakemake's own output, so that no summary should follow."""
    arguments = [*target, *_arguments(pipeline, cores, slurm, options)]
    if not options and folder.is_current(pipeline):
        print(_NOTHING_TO_DO)
        return True
    _read_new_outlines(pipeline)
    try:
        pipeline.results.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RegfreqError(f"{pipeline.results}: {error.strerror}. Name another folder with --out.") from None
    if any(map(_shows_output, options)):
        with _snakemake(arguments, {}) as process, _cancelling(process, lambda: None):
            if status := process.wait():
                raise typer.Exit(status)
        return False

    def end_jobs() -> None:
        if transcript.began:
            turns.withdraw_jobs(pipeline.results)
        end_forks()

    with (
        Transcript(pipeline.results) as transcript,
        serving(not slurm) as (variables, end_forks),
        _snakemake(arguments, variables, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process,
        _cancelling(process, end_jobs),
    ):
        for line in process.stdout or ():
            transcript.add(line)
        if process.wait():
            raise RegfreqError(transcript.failure(process.returncode) + _state(pipeline, transcript.began))
    if not transcript.began:
        print(_NOTHING_TO_DO)
    return True


def _arguments(pipeline: Pipeline, cores: int | None, slurm: bool, options: Sequence[str]) -> list[str]:
    for option in options:
        if ours := _OURS.get(option.partition("=")[0]):
            raise RegfreqError(f"Snakemake's {option} is set by regfreq. {ours}.")
    if slurm:
        _require_cluster(pipeline)
    jobs = str(cores or "all")
    where = ["--executor", "slurm", *["--local-cores", jobs] * bool(cores)]
    return [
        *("--snakefile", str(SNAKEFILE), "--configfile", str(pipeline.path)),
        *("--directory", str(pipeline.results.resolve())),
        *_profiles(slurm, options),
        *(where if slurm else ["--cores", jobs]),
        *("--rerun-triggers", "code", "input", "mtime", "params"),  # whatever the user's own profile says
        *("--scheduler", "greedy", "--rerun-incomplete"),  # a switch comes last, so a target can follow
        *options,
    ]


def _profiles(slurm: bool, options: Sequence[str]) -> list[str]:
    """Snakemake lets a later profile override an earlier, and drops the variable at the first --profile."""
    has_named = any(option.partition("=")[0] == "--profile" for option in options)
    own = "none" if has_named else os.environ.get("SNAKEMAKE_PROFILE") or "none"
    profiles = ["--profile", str(SLURM_PROFILE), *["--profile", own] * (own != "none")] * slurm
    if Path("default").exists():  # Snakemake would read the config.yaml of a study there as a profile
        usual = Path("profiles/default")
        profiles += ["--workflow-profile", str(usual) if usual.exists() else "none"]
    return profiles


def _read_new_outlines(pipeline: Pipeline) -> None:
    """The first jobs read every other input, but an outline only after the long work."""
    for study in pipeline.studies.values():
        known = {file["sha256"] for file in run_state.last_provenance(study.path()).get("inputs", [])}
        if study.config.report.outline and not known.issuperset(map(checksum, study.report_inputs)):
            from regfreq.readers.outlines import read_layer

            read_layer(study.config.report.outline)


def _require_cluster(pipeline: Pipeline) -> None:
    for path in map(str, [pipeline.results.resolve(), SNAKEFILE]):
        if "\\" in path or ("'" in path and set(path) & set('"$`')):
            raise RegfreqError(
                f"{path}: Snakemake cannot pass Slurm a path with a backslash, or with an apostrophe "
                'as well as $, ` or ". Rename it.'
            )
    if not shutil.which("sbatch"):
        raise RegfreqError("--slurm needs Slurm's sbatch, which is not on PATH. Run this on a login node.")


def _shows_output(option: str) -> bool:
    if option.startswith("--"):
        return option.startswith(_OPTIONS_THAT_SHOW)
    return option.startswith("-") and bool(_LETTERS_THAT_SHOW.intersection(option))


class _Terminated(KeyboardInterrupt):
    """A signal to this process alone. Ctrl-C reaches Snakemake by itself."""


def _terminated(*_: Any) -> None:
    raise _Terminated


@contextmanager
def _snakemake(
    arguments: Sequence[str], variables: dict[str, str], **streams: Any
) -> Iterator[subprocess.Popen[str]]:
    watched, held = os.pipe()
    command = [sys.executable, "-P", "-m", "regfreq.pipeline.launcher", str(watched), *arguments]
    signal.signal(signal.SIGTERM, _terminated)
    environment = os.environ | ONE_THREAD | variables | {"PYTHONUNBUFFERED": "1"}
    with subprocess.Popen(
        command, env=environment, pass_fds=[watched], text=True, errors="replace", **streams
    ) as process:
        try:
            yield process
        finally:
            os.close(watched)
            os.close(held)


@contextmanager
def _cancelling(process: subprocess.Popen[str], end_jobs: Callable[[], None]) -> Iterator[None]:
    """On an interrupt, gives Snakemake time to cancel what it submitted to a cluster."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        print("Stopping. The same command carries on from here.", file=sys.stderr)
        if isinstance(interrupt, _Terminated):
            process.send_signal(signal.SIGINT)
        end_jobs()
        with suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=_CANCEL_SECONDS)
        raise typer.Exit(130) from None


def _state(pipeline: Pipeline, began: bool) -> str:
    if not began or not (pipeline.results / layout.INCOMPLETE).exists():
        return ""
    return f"\n{pipeline.results} is marked incomplete until a run finishes."
