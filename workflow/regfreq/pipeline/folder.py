"""Keeps a results folder true through kills, failures and reruns. The Snakefile calls this."""

import os
import shutil
import sys
import uuid
from base64 import urlsafe_b64decode
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from regfreq.errors import InputError, RegfreqError
from regfreq.pipeline.fingerprints import digest
from regfreq.pipeline.forks.client import ADDRESS_VARIABLE
from regfreq.pipeline.places import CONDA, EXAMPLE
from regfreq.pipeline.study_files import StudyFiles
from regfreq.pipeline.wiring import Pipeline
from regfreq.storage import layout, run_state, turns

_RESULTS_VARIABLE = "REGFREQ_RUN_FOLDER"
_SNAKEMAKE = Path(".snakemake")
_SEAL = _SNAKEMAKE / "regfreq.json"  # shows that Snakemake's records are those of this folder's last run


def default_directory(workflow: Any) -> str:
    """Where results go without --directory, an option that Snakemake does not pass on to cluster jobs."""
    return "results" if workflow.is_main_process else os.environ.get(_RESULTS_VARIABLE, "results")


def opened(workflow: Any) -> Pipeline:
    """The configuration that Snakemake was given, with the working directory made ready for it."""
    given, settings = workflow.config_settings, workflow.workflow_settings
    # Whatever was asked: a database files its records under the folder's path, and would lose them in a move.
    settings.persistence_backend = type(settings.persistence_backend).FILE
    with _reported():
        if len(given.configfiles) > 1:
            raise RegfreqError("give one configuration file. `studies` in it runs several studies.")
        # regfreq reads the file itself: Snakemake's YAML would turn the site id 2.10 into 2.1.
        pipeline = Pipeline([EXAMPLE, *given.configfiles][-1], given.config)
        if not workflow.is_main_process:
            _join(pipeline)
        elif not workflow.output_settings.dryrun:
            _take(pipeline)
        for study in pipeline.studies.values():
            digest(study.input_files)  # an unreadable file gets its message here, not inside a rule
    return pipeline


def as_a_module(workflow: Any, config: dict[str, Any]) -> Pipeline:
    """Under results/ of another workflow, whose Snakemake keeps the working directory and guards it."""
    results = Path(workflow.modifier.path_modifier.modify("results"))
    file = Path([EXAMPLE, *workflow.configfiles][-1])
    with _reported():
        if not config:
            return Pipeline(file, {}, results, "results/")
        try:
            return Pipeline(Path.cwd(), config, results, "results/")
        except InputError as error:
            if workflow.configfiles and config is workflow.modifier.parent_modifier.globals["config"]:
                with suppress(InputError):  # one written for regfreq has paths that start at its own folder
                    return Pipeline(file.parent, config, results, "results/")
            raise error


def environment(workflow: Any) -> Path | Callable[[Any], None]:
    """The rules' conda environment, which is not deployed: jobs use the Python that read the Snakefile.

    Its versions are those that decide what runs again, and that provenance.json records.
    """
    settings = workflow.deployment_settings
    others = {method for method in settings.deployment_method if str(method) != "conda"}
    if workflow.modifier.is_main_snakefile():
        settings.deployment_method = others  # or Snakemake would insist on finding conda
    return CONDA if others == set(settings.deployment_method) else lambda wildcards: None


@contextmanager
def _reported() -> Iterator[None]:
    """Snakemake would wrap an exception in a traceback."""
    try:
        yield
    except (RegfreqError, OSError) as error:
        sys.exit(f"error: {error}")


def _take(pipeline: Pipeline) -> None:
    """Before Snakemake decides what to run: shut out other runs, and clear up after a killed one."""
    turns.take_folder()
    shutil.rmtree(_SNAKEMAKE / "locks", ignore_errors=True)
    _drop_unfinished_outputs()
    trusted = _records_are_whole()
    for study in pipeline.studies.values():
        run_state.recover_completed(study.path())
        if not trusted or _tables_were_edited(study):
            study.path(layout.ACCOUNT).unlink(missing_ok=True)  # every job descends from it


def _join(pipeline: Pipeline) -> None:
    """A cluster job reads the configuration anew, and must find the study that its run began with."""
    os.environ.pop(ADDRESS_VARIABLE, None)  # a fork would run outside the job's allocation
    turns.require_current_run()
    plan = run_state.read(Path(layout.PLAN))
    if pipeline.with_validation(plan["validated"]).fingerprint != plan["fingerprint"]:
        raise RegfreqError("the configuration, an input or regfreq changed during the run. Run it again.")


@_reported()
def begin(pipeline: Pipeline, dag: Any) -> None:
    """Before the first job: mark what will change as incomplete, and remove what no longer applies."""
    if dag.workflow.touch or "params" not in map(str, dag.workflow.rerun_triggers):
        raise RegfreqError(
            "with --touch, or --rerun-triggers without params, old results would pass for new ones. "
            "Remove that option from the command or the Snakemake profile."
        )
    earlier = set(run_state.read(Path(layout.PLAN)).get("files", []))
    files = {str(name) for job in dag.jobs for name in (*job.output, *job.log)}
    folders = {job.wildcards.get("study") or "" for job in dag.needrun_jobs() if job.output}
    for folder in map(Path, {"", *folders}):
        run_state.mark_incomplete(folder)
        _remove_partial_files(folder)
    Path(layout.COMPARISON).unlink(missing_ok=True)

    if not _records_are_whole():
        _remove(name for name in earlier if "work" in Path(name).parts[:2])
    if files.issuperset(pipeline.each(lambda study: [layout.PROVENANCE])):
        _remove(earlier - files)
        for parent in {Path(name).parent for name in earlier - files if _is_inside(Path(name))}:
            with suppress(OSError):
                os.removedirs(parent)
        earlier = set()
    run = uuid.uuid4().hex
    run_state.write(_SEAL, {"runs": [run, run_state.read(Path(layout.PLAN)).get("run")]})
    run_state.write(Path(layout.PLAN), {
        "run": run,
        "configuration": str(pipeline.path),
        "is_example": pipeline.path == EXAMPLE.resolve(),
        "fingerprint": pipeline.fingerprint,
        "validated": [folder for folder, study in pipeline.studies.items() if study.score_files],
        "inputs": pipeline.checksums,
        "files": sorted(earlier | files),
    })  # fmt: skip
    os.environ[_RESULTS_VARIABLE] = str(Path.cwd())
    turns.admit_jobs(run)


def is_current(pipeline: Pipeline) -> bool:
    """Whether this very study was run to its end here, and is intact. It saves starting Snakemake."""
    plan = run_state.read(pipeline.results / layout.PLAN)
    if plan.get("fingerprint") != pipeline.fingerprint or (pipeline.results / layout.INCOMPLETE).exists():
        return False
    results = [name for name in plan["files"] if not {"work", "logs"} & set(Path(name).parts[:2])]
    needed = results + pipeline.each(lambda study: [*study.files, layout.PROVENANCE])
    return all((pipeline.results / name).exists() for name in needed) and not any(
        map(_tables_were_edited, pipeline.studies.values())
    )


def _records_are_whole() -> bool:
    """Without its records, as in a copied folder, Snakemake would not notice a changed setting."""
    run = run_state.read(Path(layout.PLAN)).get("run")
    records = (path for path in (_SNAKEMAKE / "metadata").rglob("*") if path.is_file())
    sealed = run is not None and run in run_state.read(_SEAL).get("runs", [])
    return sealed and (_SNAKEMAKE / "metadata").is_dir() and all(map(run_state.read, records))


def _drop_unfinished_outputs() -> None:
    """Snakemake marks each output of a running job with a file named by its path in base 64."""
    for marker in (_SNAKEMAKE / "incomplete").glob("*"):
        with suppress(ValueError):
            _remove([urlsafe_b64decode(marker.name).decode()])
            marker.unlink()
            (_SNAKEMAKE / "metadata" / marker.name).unlink(missing_ok=True)


def _tables_were_edited(study: StudyFiles) -> bool:
    """A table that was saved from a spreadsheet must not reach the report. No rule misses an optional one."""
    tables = run_state.read(study.path(layout.PROVENANCE)).get("tables", {})
    return any(
        run_state.checksum(study.path(name)) != checksum
        if study.path(name).is_file()
        else name not in study.files + layout.SCORES
        for name, checksum in tables.items()
    )


def _remove_partial_files(folder: Path) -> None:
    places = [folder / name for name in ("work", "tables", "figures")]
    for path in [*folder.glob(".partial-*"), *(path for one in places for path in one.rglob(".partial-*"))]:
        _remove([str(path)])


def _remove(names: Iterable[str]) -> None:
    for path in filter(_is_inside, map(Path, names)):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _is_inside(path: Path) -> bool:
    """The lists of what to remove come from files in the folder, and must not reach outside it."""
    return bool(path.parts) and not path.is_absolute() and os.pardir not in path.parts
