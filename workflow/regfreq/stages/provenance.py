"""Records what a run was made from, and declares it complete. It is a study's last job."""

import json
import platform
from datetime import UTC, datetime

from regfreq.config.schema import Config
from regfreq.pipeline import Study
from regfreq.pipeline.fingerprints import versions
from regfreq.stages import files, layout, run_state
from regfreq.stages.job import Job


def run(job: Job, scores: str | None = None) -> None:
    config = Config(**{key: getattr(job.config, key) for key in Config.model_fields})
    study = Study("", config, job.folder)
    tables = layout.TABLES + study.score_files
    record = {
        "format_version": layout.FORMAT_VERSION,
        "completed": datetime.now(UTC).isoformat(timespec="seconds"),
        "seed": config.seed,
        "inputs": [
            {"path": str(path.resolve()), "bytes": path.stat().st_size, "sha256": run_state.checksum(path)}
            for path in study.input_files
        ],
        "configuration": config.model_dump(mode="json"),
        "versions": versions(),
        "platform": f"{platform.system()} {platform.machine()}",
        "fingerprints": {"code": job.code, "scores": scores},
        "tables": {name: run_state.checksum(job.path(name)) for name in tables},
    }
    run_state.require_unchanged_inputs()
    with files.atomic(job.path(layout.PROVENANCE)) as partial:
        partial.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
    run_state.keep_completed(job.folder, [*tables, layout.PROVENANCE])
    job.path(layout.INCOMPLETE).unlink(missing_ok=True)
    print(f"completed {record['completed']}")
