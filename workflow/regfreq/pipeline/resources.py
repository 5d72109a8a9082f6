"""Memory and time to ask of a cluster, from the size of a job's work."""

import math
from dataclasses import dataclass

from regfreq.pipeline.study import Study


@dataclass(frozen=True)
class Cost:
    """For a million annual maxima."""

    megabytes: float
    seconds: float


_OTHER = Cost(1000, 60)


def megabytes(rule: str, study: Study, attempt: int) -> int:
    return math.ceil(1000 + _OTHER.megabytes * study.input_bytes / 2e7) * 2 ** (attempt - 1)


def minutes(rule: str, study: Study, attempt: int) -> int:
    return math.ceil(10 + _OTHER.seconds * study.input_bytes / 2e7) * 2 ** (attempt - 1)


def is_small(study: Study) -> bool:
    return study.input_bytes < 2e7
