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
    "mm": ("length", 1e-3, "mm мм millimetres millimeters"),
    "cm": ("length", 1e-2, "cm см"),
    "m": ("length", 1.0, "m м metres meters"),
    "in": ("length", _FOOT / 12, "in inch inches"),
    "ft": ("length", _FOOT, "ft feet"),
    "mm/h": ("intensity", 1e-3 / 3600, "mmh mmhr mmhour mmh1 mmhr1 mmperhour ммч"),
    "mm/min": ("intensity", 1e-3 / 60, "mmmin mmmin1 мммин"),
    "mm/day": ("intensity", 1e-3 / 86400, "mmd mmday mmd1 mmday1 mmperday ммсут"),
    "in/h": ("intensity", _FOOT / 12 / 3600, "inh inhr inhour inchesperhour"),
    "l/s/ha": ("intensity", 1e-7, "lsha"),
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


def rain_unit_in_titles(titles: list[str]) -> str:
    """The unit of depth or intensity that the lines above a table name, if they name just one."""
    found = re.findall(r"\b(?:mm(?: ?/ ?\w+)?|inches(?: per hour)?|in/hr?)\b", "\n".join(titles).casefold())
    named = {known_unit(text) or "" for text in found}
    return named.pop() if len(named) == 1 else ""


def total_of(rate: str) -> tuple[str, float] | None:
    """The unit of what a flow or an intensity adds up to, and how much of it one minute gives.

    >>> total_of("m3/s"), total_of("mm")
    (('m3', 60.0), None)
    """
    name = known_unit(rate)
    if name is None or _UNITS[name][0] == "length":
        return None
    quantity, size, _ = _UNITS[name]
    if quantity == "intensity":
        total = "in" if name == "in/h" else "mm"
        return total, 60 * size / _UNITS[total][1]
    return ("ft3", 60 * size / _FOOT**3) if name in ("ft3/s", "kcfs") else ("m3", 60 * size)


def is_flow(unit: str) -> bool:
    name = known_unit(unit)
    return name is not None and _UNITS[name][0] == "flow"


def conversion_factor(source: str, target: str) -> float | None:
    """What a value in `source` is multiplied by to be in `target`; None if that is not known."""
    if source.casefold() == target.casefold():
        return 1.0
    first, second = known_unit(source), known_unit(target)
    if first is None or second is None or _UNITS[first][0] != _UNITS[second][0]:
        return None
    return _UNITS[first][1] / _UNITS[second][1]
