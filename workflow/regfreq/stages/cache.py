"""Sharing regions among jobs, and simulating again only those whose data or settings changed."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any

from regfreq.stages import files, layout
from regfreq.stages.job import Job


def own_share(job: Job, regions: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return list(regions[job.batch :: job.batches])


def cached(job: Job, kind: str, region: str, compute: Callable[[], Any], *depends_on: Any) -> Any:
    """The result of `compute`, which may use nothing but the region's name and `depends_on`."""
    path = job.folder / layout.CACHE / kind / f"{_digest(region)}.json"
    key = _digest(files.to_json([job.code, region, *depends_on]))
    try:
        stored = files.read_json(path)
    except (OSError, ValueError):
        stored = {}
    print(f"region {region}: {'reused' if stored.get('key') == key else 'simulated'}", flush=True)
    if stored.get("key") != key:
        files.write(path, {"key": key, "result": compute()})
        stored = files.read_json(path)  # so that a new result and a reused one have the same types
    return stored["result"]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
