"""The studies of one configuration, as the functions of wildcards that rules take."""

import json
import shlex
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from regfreq.config.load import load_studies
from regfreq.pipeline import guards, resources
from regfreq.pipeline.fingerprints import checksum, code_fingerprint, digest, digest_of
from regfreq.pipeline.places import JOB, ROOT, SNAKEFILE
from regfreq.pipeline.study_files import StudyFiles
from regfreq.storage import layout, run_state
from regfreq.study.plan import Step


class Pipeline:
    """Making one checks that every input exists, and that no result would overwrite one.

    With `overrides` alone, `path` is the folder from which their paths are reckoned. Rules name their files
    under `prefix`, and Snakemake finds that folder at `results`.
    """

    def __init__(
        self, path: Path, overrides: Mapping[str, Any] | None = None, results: Path = Path(), prefix: str = ""
    ) -> None:
        # However the file is reached, its paths must be spelt alike, or the study would run again.
        self.path = path.absolute().parent.resolve() / path.name
        self.results, self.prefix = results, prefix
        configs = load_studies(self.path, overrides)
        studies = [
            StudyFiles(f"{name}/" if name else "", config, results) for name, config in configs.items()
        ]
        guards.refuse(results, studies, self.path)
        self.studies = {study.folder: _with_current_scores(study) for study in studies}

    @property
    def is_batch(self) -> bool:
        return "" not in self.studies

    @property
    def is_small(self) -> bool:
        """Whether its light rules take seconds, so that a cluster's queue would only delay them."""
        return all(resources.is_small(study) for study in self.studies.values())

    @property
    def pattern(self) -> str:
        """What the wildcard `study` matches."""
        return "|".join(self.studies) or "(?:)"

    @property
    def checksums(self) -> dict[str, str]:
        return {str(path): checksum(path) for study in self.studies.values() for path in study.input_files}

    @property
    def fingerprint(self) -> str:
        settings = {folder: study.config.model_dump(mode="json") for folder, study in self.studies.items()}
        rules = digest([SNAKEFILE, *sorted(ROOT.glob("rules/*.smk"))])
        return digest_of([list(settings.items()), self.checksums, code_fingerprint(), rules])

    def with_validation(self, folders: Iterable[str] | None = None) -> "Pipeline":
        """Turns `validation.enabled` on, for these studies or for all."""
        chosen = set(self.studies if folders is None else folders)
        self.studies |= {name: study.validated() for name, study in self.studies.items() if name in chosen}
        return self

    def everything(self) -> list[str]:
        """The targets of a whole run. Snakemake makes a lost file again only if a target names it."""
        files = self.each(lambda study: [*study.files, *study.report_files, layout.PROVENANCE])
        return files + [self.prefix + layout.COMPARISON] * self.is_batch

    def each(self, names: Callable[[StudyFiles], Iterable[str]]) -> list[str]:
        """Files of every study."""
        return [self.prefix + study.folder + name for study in self.studies.values() for name in names(study)]

    def own(self, names: Callable[[StudyFiles], Iterable[str]]) -> Callable[[Any], list[str]]:
        """Files of the job's study."""
        return lambda job: [self.prefix + job.study + name for name in names(self.studies[job.study])]

    def file(self, name: str) -> str:
        """The same for an output or a log."""
        return f"{self.prefix}{{study}}{name}"

    def needs(self, rule: str) -> dict[str, Callable[[Any, int], int]]:
        """The rule's resources."""
        return {
            "mem_mb": lambda wildcards, attempt: resources.megabytes(
                rule, self.studies[wildcards.study], attempt
            ),
            "runtime": lambda wildcards, attempt: resources.minutes(
                rule, self.studies[wildcards.study], attempt
            ),
        }

    def command(
        self,
        function: str,
        keys: Iterable[str] = (),
        files: Callable[[StudyFiles], list[Path]] = lambda study: [],
        batches: Callable[[StudyFiles], int] = lambda study: 1,
        **extra: Any,
    ) -> Callable[[Any], str]:
        """It carries the settings `keys`, and digests of the user's `files` and of the code.

        Snakemake runs a job again when this text changes. `extra` gives the function keyword arguments, as
        values or as functions of the study.
        """

        def text(wildcards: Any) -> str:
            study = self.studies.get(wildcards.get("study", ""), next(iter(self.studies.values())))
            task = {
                "folder": str(self.results / wildcards.get("study", "")),
                "settings": study.config.model_dump(mode="json", include=_nested(keys)),
                "files": digest(files(study)) if files(study) else "",
                "code": code_fingerprint(),
                "batch": int(wildcards.get("batch", 0)),
                "batches": batches(study),
                "extra": {key: value(study) if callable(value) else value for key, value in extra.items()},
            }
            return f"{JOB} {function} {shlex.quote(json.dumps(task))}"

        return text

    def step_command(self, step: Step) -> Callable[[Any], str]:
        return self.command(
            "jobs.job:step",
            step.settings,
            lambda study: study.files_read_by(step),
            lambda study: study.batches_of(step.writes[0]),
            name=step.name,
            reads=lambda study: study.expanded(step.reads),
        )

    def step_inputs(self, step: Step) -> Callable[[Any], list[str]]:
        return self.own(lambda study: study.expanded(step.reads))


def _nested(keys: Iterable[str]) -> dict[str, Any]:
    """Keys such as `seed` and `report.design_life`, as pydantic selects them."""
    parts = [key.partition(".") for key in keys]
    inner = {top: {name for other, _, name in parts if other == top} for top, _, _ in parts}
    return {top: "" in names or names for top, names in inner.items()}


def _with_current_scores(study: StudyFiles) -> StudyFiles:
    scores = run_state.last_provenance(study.path()).get("fingerprints", {}).get("scores")
    return study.validated() if scores and scores == study.scores_fingerprint else study
