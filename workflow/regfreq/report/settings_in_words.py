"""Configuration keys as words. The tables name the key to change; a reviewer reads what it means."""

import re
from functools import cache
from typing import get_args

from pydantic import BaseModel

from regfreq.config.schema import Config

# Clauses that read better rewritten than with the key's name put in.
_CLAUSES = {
    r"screening\.min_years is (\d+)": r"\1 are needed",
    r"(?:screening\.trend|tests\.discordant) is exclude": "this study leaves such sites out",
    r"listed in screening\.exclude": "left out by the engineer's choice",
    r"as bulletin_17c\.regional_skew is none": "as this study uses no regional skew",
    r"as records\.year_start_month is not set": "as no other start was given",
    r"regions\.features is not set": "no features were named",
    r"set change\.enabled to get": "ask for floods that change, to get",
    r"not among records\.durations": "not among the chosen durations",
    r"(?<=[a-z]) \((?:kritsky_menkel|wei)\)": "",
    r"\bto set_aside\b": "to “set aside”",
}
_MEANINGS = {
    "bounds.correlation": "the correlation between sites",
    "historical.path": "the table of historical floods",
    "historical.use_coded_peaks": "the option to use peaks coded as historic",
    "records.columns.value": "the choice of column",
    "records.correct_fixed_times": "the option to correct for reading times",
    "records.missing_values": "the list of gap marks",
    "records.units": "the stated unit",
    "records.where": "the filter of rows",
    "records.year_start_month": "the first month of the year",
    "threshold.trough": "the trough between peaks",
}


def in_words(text: str) -> str:
    """
    >>> in_words("record too short: 4 years, and screening.min_years is 10")
    'record too short: 4 years, and 10 are needed'
    >>> in_words("see records.csv, or set records.date_order")
    'see records.csv, or set the option “date order”'
    """
    for clause, words in _CLAUSES.items():
        text = re.sub(clause, words, text)
    return key_pattern().sub(lambda key: _meaning(key[0]), text)


def _meaning(key: str) -> str:
    *sections, name = key.replace("_", " ").split(".")
    vague = name in ("enabled", "path", "method", "column", "features") or len(sections) > 1
    return _MEANINGS.get(key, f"the option “{f'{sections[-1]} {name}' if vague else name}”")


@cache
def key_pattern() -> re.Pattern[str]:
    """Every dotted key of the schema, so that a new one needs no line here. Not as part of a file's name."""
    keys = sorted((key for key in _keys(Config) if "." in key), key=len, reverse=True)
    return re.compile(rf"(?<![\w./-])(?:{'|'.join(map(re.escape, keys))})(?![\w/-]|\.\w)")


def _keys(section: type[BaseModel]) -> list[str]:
    keys = []
    for name, field in section.model_fields.items():
        kinds = [
            kind for kind in (field.annotation, *get_args(field.annotation)) if hasattr(kind, "model_fields")
        ]
        keys += [name, *(f"{name}.{key}" for kind in kinds for key in _keys(kind))]  # type: ignore[arg-type]
    return keys
