"""Writes changes.md: what differs from the last completed run."""

import filecmp
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from regfreq.config.durations import duration_label
from regfreq.config.schema import Config
from regfreq.pipeline.changes import floods, markdown, network, settings
from regfreq.pipeline.changes.pair import Pair
from regfreq.pipeline.jobs.job import Job
from regfreq.pipeline.study_files import TABLE_SETTINGS
from regfreq.storage import files, layout, run_state
from regfreq.storage.provenance import versions
from regfreq.study.plan import tables_in


def run(job: Job) -> None:
    files.write(job.folder / layout.CHANGES, "\n\n".join(filter(None, ["# Changes", *_blocks(job)])) + "\n")


def _blocks(job: Job) -> list[str]:
    earlier = run_state.last_provenance(job.folder)
    if not earlier:
        return ["This is the first completed run in this folder, so there is nothing to compare it with."]
    runs = Pair(job.folder / layout.COMPLETED, job.folder)
    when = markdown.text(str(earlier.get("completed", "")).replace("T", " ").replace("+00:00", " UTC"))
    opening = [f"Compared with the run completed on {when}.", _causes(job, earlier)]
    names = [name for name in earlier.get("tables", {}) if name not in layout.SCORES]
    if lost := [name for name in names if not (runs.earlier / name).is_file()]:
        return [*opening, f"Its tables cannot be compared: {layout.COMPLETED} lacks {markdown.listed(lost)}."]
    now = tables_in(job.folder, scores=False)
    same = {name for name in {*names} & {*now} if filecmp.cmp(runs.earlier / name, job.folder / name, False)}
    changed = [name for name in dict.fromkeys([*now, *names]) if name not in same]
    if not changed:
        return [opening[0], "No table changed.", opening[1]]
    if not any(runs.durations) or set.intersection(*runs.durations):
        return _differences(runs, opening, changed)
    return [opening[0], "The two runs have no duration in common, so they are not compared.", opening[1]]


def _differences(runs: Pair, opening: list[str], changed: list[str]) -> list[str]:
    before, now = runs.durations
    kinds = {"added": now - before, "removed": before - now}
    durations = [
        f"Durations {kind}, and not compared: {', '.join(map(duration_label, sorted(some)))}."
        for kind, some in kinds.items()
        if some
    ]
    return [
        opening[0],
        *durations,
        floods.design_floods(runs),
        opening[1],
        network.values(runs),
        network.sites(runs),
        network.regions(runs),
        network.heterogeneity(runs),
        network.verdicts(runs),
        markdown.section("Tables that differ", markdown.bullets(map(markdown.text, changed))),
    ]


def _causes(job: Job, earlier: dict[str, Any]) -> str:
    before = earlier.get("configuration", {})
    with suppress(ValidationError):  # a key that its release lacked stood at the default
        before = Config.model_validate(before).model_dump(mode="json")
    then = earlier.get("versions", {})
    before = before | {"version": {name: then.get(name, version) for name, version in versions().items()}}
    config = Config(**{key: getattr(job.config, key) for key in TABLE_SETTINGS})
    now = config.model_dump(mode="json", include=set(TABLE_SETTINGS)) | {"version": versions()}
    rows = settings.differences({key: before.get(key) for key in now}, now)
    same_code = earlier.get("fingerprints", {}).get("code", "") == job.code
    note = "" if same_code or before["version"] != versions() else "The source of regfreq changed."
    return markdown.section("Settings and software", markdown.table(rows), note)
