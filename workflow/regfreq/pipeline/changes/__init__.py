"""Writes changes.md: what differs from the last completed run."""

import filecmp
from typing import Any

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
    return [
        *opening,
        network.values(runs),
        network.sites(runs),
        network.regions(runs),
        network.verdicts(runs),
        floods.design_floods(runs),
        markdown.section("Tables that differ", markdown.bullets(map(markdown.text, changed))),
    ]


def _causes(job: Job, earlier: dict[str, Any]) -> str:
    before = earlier.get("configuration", {}) | {"version": earlier.get("versions", {})}
    config = Config(**{key: getattr(job.config, key) for key in TABLE_SETTINGS})
    now = config.model_dump(mode="json", include=set(TABLE_SETTINGS)) | {"version": versions()}
    rows = settings.differences({key: before.get(key) for key in now}, now)
    same_code = earlier.get("fingerprints", {}).get("code", "") == job.code
    note = "" if same_code or before["version"] != versions() else "The source of regfreq changed."
    return markdown.section("Settings and software", markdown.table(rows), note)
