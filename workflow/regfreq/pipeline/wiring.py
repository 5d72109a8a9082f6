"""The studies of one configuration, as the functions of wildcards that rules take."""

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from regfreq.config.load import load_studies
from regfreq.config.schema import Config
from regfreq.pipeline import guards, resources
from regfreq.pipeline.fingerprints import checksum, code_fingerprint, digest, digest_of
from regfreq.pipeline.places import ROOT, SNAKEFILE
from regfreq.pipeline.study import Study
from regfreq.stages import layout, run_state


class Pipeline:
    """Making one checks that every input exists, and that no result would overwrite one."""

    def __init__(
        self, path: Path, overrides: Mapping[str, Any] | None = None, results: Path = Path()
    ) -> None:
        # However the file is reached, its paths must be spelt alike, or the study would run again.
        self.path = path.absolute().parent.resolve() / path.name
        self.results = results
        configs = load_studies(self.path, overrides)
        studies = [Study(f"{name}/" if name else "", config, results) for name, config in configs.items()]
        guards.refuse_newer_format(results, studies)
        guards.refuse_overwriting(results, studies, self.path)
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

    def everything(self, report_files: Callable[[Study], list[str]]) -> list[str]:
        """The targets of a whole run. Snakemake makes a lost file again only if a target names it."""
        files = self.each(lambda study: [*study.files, *report_files(study), layout.PROVENANCE])
        return files + [layout.COMPARISON] * self.is_batch

    def each(self, names: Callable[[Study], Iterable[str]]) -> list[str]:
        """Files of every study."""
        return [study.folder + name for study in self.studies.values() for name in names(study)]

    def own(self, names: Callable[[Study], Iterable[str]]) -> Callable[[Any], list[str]]:
        """Files of the job's study."""
        return lambda wildcards: [wildcards.study + name for name in names(self.studies[wildcards.study])]

    def batches(
        self, name: str, count: Callable[[Study], int] = lambda study: study.batches
    ) -> Callable[[Any], list[str]]:
        return self.own(lambda study: [name.format(batch=batch) for batch in range(count(study))])

    def memory(self, rule: str) -> Callable[[Any, int], int]:
        return lambda wildcards, attempt: resources.megabytes(rule, self.studies[wildcards.study], attempt)

    def minutes(self, rule: str) -> Callable[[Any, int], int]:
        return lambda wildcards, attempt: resources.minutes(rule, self.studies[wildcards.study], attempt)

    def task(
        self,
        *keys: str,
        files: Callable[[Study], list[Path]] = lambda study: [],
        batches: Callable[[Study], int] = lambda study: 1,
        extra: Callable[[Study], dict[str, Any]] = lambda study: {},
    ) -> Callable[[Any], str]:
        """A stage's argument: the settings `keys`, and digests of the user's `files` and of the code.

        Snakemake runs a job again when this text changes. `extra` gives the stage keyword arguments.
        """

        def argument(wildcards: Any) -> str:
            study = self.studies[wildcards.study]
            return json.dumps({
                "folder": study.folder or ".",
                "settings": study.config.model_dump(mode="json", include=set(keys)),
                "files": digest(files(study)) if files(study) else "",
                "code": code_fingerprint(),
                "batch": int(wildcards.get("batch", 0)),
                "batches": batches(study),
                "extra": extra(study),
            })  # fmt: skip

        return argument

    def whole_task(self) -> Callable[[Any], str]:
        """For the stage that records every setting and input."""
        return self.task(
            *Config.model_fields,
            files=lambda study: study.input_files,
            extra=lambda study: {"scores": study.scores_fingerprint if study.score_files else None},
        )

    def batch_task(self) -> str:
        """For a stage that spans the studies."""
        studies = [folder.rstrip("/") for folder in self.studies]
        job = {"folder": ".", "settings": {}, "code": code_fingerprint(), "batch": 0, "batches": 1}
        return json.dumps(job | {"extra": {"studies": studies}})


def _with_current_scores(study: Study) -> Study:
    scores = run_state.last_provenance(study.path()).get("fingerprints", {}).get("scores")
    return study.validated() if scores and scores == study.scores_fingerprint else study
