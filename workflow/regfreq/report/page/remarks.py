"""What asks for attention, said once: for a site, or for all the regions of which it is true."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from regfreq.report.view import View

_SENTENCES = re.compile(r"(?<=[a-z0-9)]\.) (?=[A-Z0-9])")


class Remark(NamedTuple):
    text: str
    of: list[str]


def said_once(texts: Iterable[tuple[str, str]]) -> list[Remark]:
    """From pairs of a name and what is said of it. Sentences that hold for the same names stay together.

    >>> said_once([("a", "It rises. Look. It is short."), ("b", "It rises. Look.")])
    [Remark(text='It rises. Look.', of=['a', 'b']), Remark(text='It is short.', of=['a'])]
    """
    names: dict[str, dict[str, None]] = {}
    for name, text in texts:
        for sentence in _SENTENCES.split(text) if text else ():
            names.setdefault(sentence, {})[name] = None
    together: dict[tuple[str, ...], list[str]] = {}
    for sentence, of in names.items():
        together.setdefault(tuple(of), []).append(sentence)
    return [Remark(" ".join(sentences), list(of)) for of, sentences in together.items()]


def slices(results: View) -> list[View]:
    return [results.at(minutes) for minutes in results.durations] or [results]


def of_sites(results: View) -> dict[str, str]:
    asking = results.design_floods.query("attention != ''").drop_duplicates("site_id")
    return dict(zip(asking["site_id"], asking["attention"], strict=True))


def of_regions(results: View) -> list[Remark]:
    """The most widespread first."""
    remarks = said_once(pair for one in slices(results) for pair in one.region_attention.items())
    return sorted(remarks, key=lambda remark: -len(remark.of))
