"""USGS site numbers and peak qualification codes, which several formats share."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from regfreq.readers.cells.text import MISSING_MARKS, categorical
from regfreq.readers.rows.batch import Batch

WATER_YEAR_START = 10
_MEANINGS = {
    "1": "maximum daily mean",
    "2": "estimate",
    "3": "dam failure",
    "4": "less than stated",
    "5": "regulated to an unknown degree",
    "6": "regulated",
    "7": "historic",
    "8": "greater than stated",
    "9": "snowmelt, hurricane or ice jam",
    "A": "year unknown",
    "B": "month or day unknown",
    "Bd": "day unknown",
    "Bm": "month unknown",
    "C": "urbanized",
    "F": "from another agency",
    "O": "opportunistic",
    "R": "revised",
}
# The Water Data service spells the same codes as words.
_CODE_OF_WORD = {
    "MAXDAILYMEAN": "1",
    "ESTIMATED": "2",
    "DAMFAILURE": "3",
    "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5",
    "REGULATED": "6",
    "HISTORIC": "7",
    "GREATERTHAN": "8",
    "EVENT": "9",
    "YEARUNKNOWN": "A",
    "DAYUNKNOWN": "Bd",
    "MONTHUNKNOWN": "Bm",
    "URBAN": "C",
    "OTHERAGENCY": "F",
    "OPPORTUNISTIC": "O",
    "REVISED": "R",
}
_WORD = re.compile(rf"\b(?:{'|'.join('[ _-]?'.join(word) for word in _CODE_OF_WORD)})\b", re.IGNORECASE)
_ALTERED_FLOW = {"3", "6", "C"}


def split_codes(cell: str) -> list[str]:
    """
    >>> split_codes("2,7,Bm"), split_codes("16E"), split_codes("6.0"), split_codes("NA")
    (['2', '7', 'Bm'], ['1', '6', 'E'], ['6'], [])
    """
    if cell.lower() in MISSING_MARKS:
        return []
    return [code.capitalize() for code in re.findall(r"B[dm]|[1-9A-Za-z]", _in_codes(cell))]


def codes_of_words(cell: str) -> list[str]:
    """A word that stands for no known code is kept as it is."""
    if cell.lower() in MISSING_MARKS:
        return []
    return [
        word.capitalize() if len(word) == 2 else word for word in re.findall(r"\w+", _in_codes(cell).upper())
    ]


def _in_codes(cell: str) -> str:
    """
    >>> _in_codes("less than;2"), _in_codes("Greater_Than")
    ('4;2', '8')
    """
    return _WORD.sub(
        lambda word: _CODE_OF_WORD[re.sub("[ _-]", "", word[0].upper())], cell.replace("marked *", "")
    )


def relabelled(column: pd.Series, names: list[str]) -> pd.Categorical:
    """A categorical column with a new name for each category. Several may get the same."""
    return categorical(column.cat.codes.to_numpy(), names)


def apply_peak_codes(batch: Batch, codes: list[list[str]], excluded: Collection[str]) -> None:
    """`codes` are those of each category of the batch's flags."""
    excluded = {code.capitalize() for code in excluded}
    rows = batch.rows
    category = rows["flags"].cat.codes.to_numpy()
    against = [
        [code for code in own if code.capitalize() in excluded or (code in ("Bd", "Bm") and "B" in excluded)]
        for own in codes
    ]
    # A dam break or a regulated flood tells nothing of the natural river, however old it is.
    historic = np.array(["7" in own and not _ALTERED_FLOW & set(own) for own in against])
    rows["historic"] = historic[category] & batch.reasons.in_use
    left_out = np.array([bool(own) for own in against])[category]
    reasons = [
        "USGS code " + ", ".join(f"{code} ({_MEANINGS[code]})" if code in _MEANINGS else code for code in own)
        for own in against
    ]
    batch.reasons.add_each(left_out, category[left_out], reasons)
    rows["flags"] = relabelled(rows["flags"], [";".join(own) for own in codes])
    batch.series, batch.year_start_month = "annual", WATER_YEAR_START


def site_number(site_id: str) -> str:
    """USGS site numbers have at least eight digits, so one of seven has lost its zero."""
    return re.sub(r"^(\d{7})(?:\.0)?$", r"0\1", site_id.removeprefix("USGS-"))


def site_numbers(site_ids: list[str], notes: list[str]) -> list[str]:
    numbers = [site_number(site_id) for site_id in site_ids]
    padded = [(old, new) for old, new in zip(site_ids, numbers, strict=True) if not old.endswith(new)]
    if padded:
        notes.append("site numbers have lost a leading zero: {} is read as {}".format(*min(padded)))
    return numbers


def restore_site_numbers(batch: Batch) -> None:
    given = batch.rows["site_id"]
    batch.rows["site_id"] = relabelled(given, site_numbers(list(given.cat.categories), batch.notes))
