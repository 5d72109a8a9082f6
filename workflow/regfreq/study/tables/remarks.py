"""One `attention` for a site, from what its durations say."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from regfreq.config.durations import duration_label

# Each duration is one more chance for a test to fail by luck, so a remark must hold at this share of them.
_LEAST_SHARE = 0.5
_OPENING_WORDS = 4  # they tell one sentence from another, whatever its figures


def for_all_durations(design: pd.DataFrame) -> dict[str, str]:
    """By site. A remark that holds only at some durations names them."""
    rows: dict[str, list[tuple]] = defaultdict(list)
    columns = ["site_id", "duration", "attention", "method", "borrowed"]
    for site, *row in design.drop_duplicates(columns[:2])[columns].itertuples(index=False):
        rows[site].append(tuple(row))
    return {site: _merged(*zip(*own, strict=True)) for site, own in rows.items()}


def _merged(
    minutes: tuple[float, ...], remarks: tuple[str, ...], methods: tuple[str, ...], borrowed: tuple[bool, ...]
) -> str:
    sentences: dict[tuple[str, ...], dict[int, str]] = defaultdict(dict)
    for at, remark in enumerate(remarks):
        for sentence in filter(None, re.split(r"(?<=\.) (?=[A-Z\d])", remark)):
            opening = tuple(re.sub(r"[\d.,]", "", sentence).split()[:_OPENING_WORDS])
            earlier = sentences[opening].get(at, "")
            sentences[opening][at] = f"{earlier} {sentence}".strip()
    parts = []
    for where, some in groupby(sentences.values(), key=tuple):
        by_another_method = {methods[at] for at in where} != set(methods)
        if len(where) >= _LEAST_SHARE * borrowed.count(False) or by_another_method:
            text = " ".join(one[where[len(where) // 2]] for one in some)
            parts.append(text if len(where) == len(minutes) else f"At {spans(minutes, where)}: {text}")
    return " ".join(parts)


def spans(minutes: Sequence[float], where: Sequence[int]) -> str:
    """
    >>> spans((5, 10, 30, 60, 1440), (0, 1, 2, 4))
    '5min to 30min, 24h'
    """
    runs = ([at for _, at in run] for _, run in groupby(enumerate(where), lambda pair: pair[1] - pair[0]))
    return ", ".join(
        " to ".join(duration_label(minutes[at]) for at in sorted({run[0], run[-1]})) for run in runs
    )
