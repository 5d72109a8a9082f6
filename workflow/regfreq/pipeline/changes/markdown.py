"""The little Markdown that changes.md needs: headings, bullets and pipe tables."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

MOST_SHOWN = 15
# Within a word, an underscore means nothing to Markdown.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~#!$]|(?<![^\W_])_|_(?![^\W_])")


def text(value: Any) -> str:
    r"""A value as plain text on one line.

    >>> print(text("<b>a|b</b> *x*\nsite_1"))
    \<b\>a\|b\</b\> \*x\* site_1
    """
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.10g}"
    return _MARKUP.sub(r"\\\g<0>", " ".join(str(value).split()))


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def table(rows: pd.DataFrame, most: int = MOST_SHOWN) -> str:
    """Its first rows, and how many more there are."""
    if rows.empty:
        return ""
    lines = [list(rows.columns), ["---"] * rows.shape[1]]
    lines += [[text(cell) for cell in row] for row in rows.head(most).itertuples(index=False)]
    shown = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return shown + (f"\n\nAnd {len(rows) - most:,} more." if len(rows) > most else "")


def listed(names: Iterable[Any]) -> str:
    names = list(names)
    rest = f" and {len(names) - MOST_SHOWN:,} more" if len(names) > MOST_SHOWN else ""
    return ", ".join(map(text, names[:MOST_SHOWN])) + rest


def section(title: str, *blocks: str) -> str:
    """Empty if it has nothing to say."""
    return "\n\n".join([f"## {title}", *filter(None, blocks)]) if any(blocks) else ""
