"""Digests that change with the content of files, and not with their time stamps."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from regfreq.pipeline.places import PACKAGE
from regfreq.storage import run_state
from regfreq.storage.provenance import versions

checksum = cache(run_state.checksum)


def digest_of(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def digest(paths: Iterable[Path]) -> str:
    return digest_of([(path.name, checksum(path)) for path in paths])


@cache
def code_fingerprint() -> str:
    """Of the package's source and the libraries' versions, so that no result mixes two of them."""
    sources = (
        path
        for path in sorted(PACKAGE.rglob("*"))
        if path.is_file() and not {"__pycache__", "_workflow"} & set(path.parts[len(PACKAGE.parts) :])
    )
    return digest_of([digest(sources), versions()])
