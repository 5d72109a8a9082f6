"""The parts of one date or clock time, before the rest of its column settles what is in doubt."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from regfreq.readers.cells.text import MISSING_MARKS

_MONTH_NAMES = (
    "january janvier januar enero янв", "february février fevrier februar febrero фев",
    "march mars märz mär mrz marzo мар", "april avril abril апр", "may mai mayo май мая",
    "june juin juni junio июн", "july juillet juli julio июл", "august août aout agosto авг",
    "september septembre septiembre сен", "october octobre oktober octubre окт",
    "november novembre noviembre ноя", "december décembre dezember desember diciembre дек",
)  # fmt: skip
_YEAR = r"(\d{4}|\d\d)"
_WORD = r"([^\W\d_]{3,})\.?"
_DAY = r"(\d\d?)(?:st|nd|rd|th)?"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +")
_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(?:[a-z]{1,4})?(?:[-+]\d\d:?(?:\d\d)?)?"
)


class Form(IntEnum):
    UNREADABLE = 0
    MISSING = 1
    SETTLED = 2  # first is the month and second the day, each 0 if unknown
    EITHER_ORDER = 3  # 04/05/1977
    DOTTED = 4  # 04.05.1977, which is written day first
    PAIR = 5  # 1975/76 or 1869-07
    NUMBER = 6  # a year or a spreadsheet's day number, held in `year`


class Parts(NamedTuple):
    form: Form
    year: int = 0
    first: int = 0
    second: int = 0
    short_year: bool = False
    seconds: int = 0


def month_number(word: str) -> int:
    """1 to 12 for the name of a month or its first letters, else 0."""
    word = word.casefold()
    found = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        for name in names.split()
        if len(word) >= 3 and (name.startswith(word) or (not name.isascii() and word.startswith(name)))
    ]
    return found[0] if len(set(found)) == 1 else 0


@lru_cache(maxsize=200_000)  # files for many sites repeat the same days
def date_parts(cell: str, year_first: bool = False) -> Parts:
    """
    >>> date_parts("3 Dec 1970")[1:4], date_parts("1918-00-00")[1:4]
    ((1970, 12, 3), (1918, 0, 0))
    """
    text = cell.casefold()
    if text in MISSING_MARKS or re.fullmatch(r"-(?:1|9+)(?:\.[09]*)?", text):
        return Parts(Form.MISSING)
    if not all(sign.isascii() for sign in text if sign.isdigit()):
        return Parts(Form.UNREADABLE)
    return _in_digits(text, year_first) or _in_words(_WEEKDAY.sub("", text)) or Parts(Form.UNREADABLE)


def _in_digits(text: str, year_first: bool) -> Parts | None:
    year = _YEAR if year_first else r"(\d{4})"
    if match := re.fullmatch(year + r"([-/. ])(\d\d?)\2(\d\d?)", text):
        return Parts(Form.SETTLED, int(match[1]), int(match[3]), int(match[4]), len(match[1]) == 2)
    if match := re.fullmatch(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?" + _YEAR, text):
        form = Form.DOTTED if match[2] == "." else Form.EITHER_ORDER
        return Parts(form, int(match[4]), int(match[1]), int(match[3]), len(match[4]) == 2)
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0|(\d\d)(\d\d)?(\d\d)?)?", text):
        seconds = clock_seconds(f"{match[4] or 0}:{match[5] or '00'}:{match[6] or '00'}")
        parts = Parts(Form.SETTLED, int(match[1]), int(match[2]), int(match[3]), seconds=seconds)
        return parts if seconds >= 0 else None
    if match := re.fullmatch(r"(\d{4}) ?[-/–] ?(\d{4}|\d\d?)", text):
        return Parts(Form.PAIR, int(match[1]), int(match[2]))
    if match := re.fullmatch(r"(\d\d?)[-/](\d{4})", text):
        return Parts(Form.SETTLED, int(match[2]), int(match[1]))
    if match := re.fullmatch(r"(?:wy ?)?(\d{1,5})(?:[.,](\d+))?", text):
        seconds = min(round(float(f"0.{match[2] or 0}") * 86400), 86399)
        return Parts(Form.NUMBER, int(match[1]), short_year=len(match[1]) == 2, seconds=seconds)
    return None


def _in_words(text: str) -> Parts | None:
    if match := re.fullmatch(rf"{_DAY}[-/. ]*{_WORD}[-/, ]*{_YEAR}", text):
        day, month, year = match.groups()
    elif match := re.fullmatch(rf"{_WORD}[-/ ]+{_DAY}[-/, ]+{_YEAR}", text):
        month, day, year = match.groups()
    elif match := re.fullmatch(rf"(\d{{4}})[-/ ]{_WORD}[-/ ]{_DAY}", text):
        year, month, day = match.groups()
    elif match := re.fullmatch(rf"{_WORD}[-/, ]+(\d{{4}})", text):
        month, day, year = match[1], "0", match[2]
    else:
        return None
    number = month_number(month)
    return Parts(Form.SETTLED, int(year), number, int(day), len(year) == 2) if number else None


def clock_seconds(cell: str) -> int:
    """Seconds since midnight on the clock as written, whatever its zone; -1 if unreadable."""
    text = cell.casefold()
    if text in MISSING_MARKS or text == "--:--":
        return 0
    if re.fullmatch(r"[0-9]{1,4}", text):  # an hour, or 0930
        text = f"{text}:00" if len(text) <= 2 else f"{text[:-2]}:{text[-2:]}"
    match = _CLOCK.fullmatch(text)
    if match is None:
        return -1
    hour, minute, second = int(match[1]), int(match[2]), int(match[3] or 0)
    if match[4]:
        hour = hour % 12 + (12 if match[4] == "pm" else 0)
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second > 60 or seconds > 86400:
        return -1
    return min(seconds, 86399)  # 24:00 closes the day that it is written on


def looks_like_date(cell: str) -> bool:
    """Whether a cell on its own could be a year or a date."""
    parts = date_parts(re.sub(r"[T ]\d\d?:\d\d.*", "", cell))
    if parts.form == Form.NUMBER:
        return 1700 <= parts.year <= 2200 and parts.seconds == 0
    return parts.form > Form.MISSING and (parts.short_year or 1000 <= parts.year <= 2500)
