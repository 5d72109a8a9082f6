"""Units as people spell them, and the factors between them."""

import re
import unicodedata

_FOOT = 0.3048
# name: (quantity, size in SI units, spellings once signs and spaces are gone)
_UNITS = {
    "m3/s": ("flow", 1.0, "m3s m3s1 m3sec m3ps cms cumec cumecs м3с м3сек кубмс cubicmetrespersecond "
             "cubicmeterspersecond"),
    "ft3/s": ("flow", _FOOT**3, "ft3s ft3s1 ft3sec cfs cusec cusecs cubicfeetpersecond"),
    "kcfs": ("flow", 1000 * _FOOT**3, "kcfs 1000cfs 1000ft3s"),
    "l/s": ("flow", 1e-3, "ls ls1 lsec lps лс"),
    "Ml/d": ("flow", 1000 / 86400, "mld mlday"),
    "m3/d": ("flow", 1 / 86400, "m3d m3day"),
    "mm": ("length", 1e-3, "mm мм"),
    "cm": ("length", 1e-2, "cm см"),
    "m": ("length", 1.0, "m м metres meters"),
    "in": ("length", _FOOT / 12, "in inch inches"),
    "ft": ("length", _FOOT, "ft feet"),
}  # fmt: skip
_BY_SPELLING = {
    spelling: name for name, (_, _, spellings) in _UNITS.items() for spelling in spellings.split()
}
_FLOW_IN_A_SENTENCE = re.compile(
    r"(?P<scale>(?:10+|10\^?\d|thousands?(?: of)?|тыс\.?)\s*)?"
    r"(?<!\w)(?P<unit>(?:m|ft|м)\^?3\s?/\s?(?:s|sec|с)|l/s|cfs|cumecs|cubic \w+ per second)(?![\w/])"
)


def known_unit(text: str) -> str | None:
    """The usual name of a unit.

    >>> known_unit("[m³ s⁻¹]"), known_unit("CFS"), known_unit("bushels")
    ('m3/s', 'ft3/s', None)
    """
    return _BY_SPELLING.get(re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold()))


def stated_unit(text: str) -> str:
    """The usual name, or the text itself if it looks like a unit that is not known here, else ''."""
    text = text.strip("()[] ")
    words = text.split()
    looks_like_one = "/" in text or (len(words) > 1 and known_unit(words[-1]) is not None)
    is_date_pattern = re.search(r"yy|dd|^n/a$", text, re.IGNORECASE)
    return known_unit(words[-1] if words[:1] == ["in"] else text) or (
        text if looks_like_one and not is_date_pattern else ""
    )


def unit_in_titles(titles: list[str]) -> str:
    """The unit of flow that the lines above a table name, if they name just one."""
    text = unicodedata.normalize("NFKC", "\n".join(titles)).casefold()
    named = {known_unit(match[0]) or match[0] for match in _FLOW_IN_A_SENTENCE.finditer(text)}
    return named.pop() if len(named) == 1 else ""


def conversion_factor(source: str, target: str) -> float | None:
    """What a value in `source` is multiplied by to be in `target`; None if that is not known."""
    if source.casefold() == target.casefold():
        return 1.0
    first, second = known_unit(source), known_unit(target)
    if first is None or second is None or _UNITS[first][0] != _UNITS[second][0]:
        return None
    return _UNITS[first][1] / _UNITS[second][1]
