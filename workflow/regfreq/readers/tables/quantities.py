"""What was measured, as far as the name of a column or sheet, or a cell, tells."""

import re
import unicodedata

from regfreq.readers.rows.units import known_unit

# The first that a name speaks of is its quantity.
_QUANTITIES = {
    "weather": r"t|t(?:max|min|mean|avg|air|moy|med|[xng])|(?:max|min)t|temp|temperat\w+|wind|windspeed"
    r"|gust|rh|humidity|pet|aet|et0?|evap\w*|snow|snowfall|snwd|swe|pressure|radiation|srad|sunshine|vp|dewpoint"
    r"|turbidity|conductivity|sediment|velocity|температура",
    "level": r"level|waterlevel|stage|height|ht|h|w|wl|wasserstand|niveau|hauteur|nivel|nível|cota|livello"
    r"|vannstand|уровень",
    "rain": r"rain|rainfall|pr[eé]cip\w*|prcp|prec|ppt|p|rr|pluie|niederschlag|regen|lluvia|chuva"
    r"|pioggia|nedbør|осадки",
    "flow": r"flows?|streamflow|discharge|runoff|volume|q|q(?:max|min|obs|sim|mean)|d[eé]bit|abfluss"
    r"|durchfluss|caudal|vaz[aã]o|portata|vannføring|расход",
}
_MINIMUM = r"min|minim(?:um|a|al|o)|qmin|low|lowest"
_MAXIMUM = r"max|maxim(?:um|a|al|o)|qmax|peaks?|high|highest"
_STATISTICS = (
    rf"{_MINIMUM}|{_MAXIMUM}|mean|avg|average|mittel|mittelwert|median|total|sum|obs|observed|sim|simulated"
)
_SEASONS = r"winter|spring|summer|autumn|fall|djf|mam|jja|son|monsoon"
_FILLERS = (
    r"annual|daily|hourly|inst|instantaneous|water|air|gau?ge|speed|relative|depth|amount|c|f|deg|degc|oc"
)
_WEATHER_UNITS = re.compile(r"[°º] ?[CF]\b|[(\[] *(?:%|[hk]Pa|mbar|m/s|km/h|W/m.?2) *[)\]]")


def _words(name: str) -> list[str]:
    name = re.sub(r"[(\[].*", "", name[:200])
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold())
    return [word for word in words if not known_unit(word)]


def quantity_of(name: str) -> str | None:
    """Flow, rain, level or weather. A single letter counts only where it is the whole name.

    >>> quantity_of("Rainfall amount (mm)"), quantity_of("Tmax ºC"), quantity_of("value")
    ('rain', 'weather', None)
    """
    words = _words(name)
    words = [word for word in words if len(word) > 1 or word == "q" or len(words) == 1]
    for quantity, pattern in _QUANTITIES.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return quantity
    return "weather" if _WEATHER_UNITS.search(name) else None


def names_a_variable(name: str) -> bool:
    """Whether a name is made of such words alone, so that Wind River and T stay the names of sites."""
    words = _words(name)
    known = "|".join([*_QUANTITIES.values(), _STATISTICS, _SEASONS, _FILLERS])
    is_worded = all(re.fullmatch(known, word) for word in words) and len("".join(words)) > 1
    says_what = quantity_of(name) is not None or any(
        re.fullmatch(f"{_STATISTICS}|{_SEASONS}", word) for word in words
    )
    return (is_worded and says_what) or bool(_WEATHER_UNITS.search(name))


def names_a_minimum(name: str) -> bool:
    return names_a_variable(name) and any(re.fullmatch(_MINIMUM, word) for word in _words(name))


def likeliest(names: list[str]) -> str:
    """The one that a study of floods or storms is most likely to want."""

    def rank(name: str) -> tuple[int, bool, bool]:
        order = ["flow", "rain", None, "level", "weather"].index(quantity_of(name))
        return order, not any(re.fullmatch(_MAXIMUM, word) for word in _words(name)), names_a_minimum(name)

    return min(names, key=rank)
