"""Durations as people spell them, such as 10min, 24 h or min60. Inside regfreq they are minutes."""

import re

MOST_DURATIONS = 64
_SPELLINGS = {
    1.0: "minutes minute minuten minutos minuti mins min mn мин m ' ′ ’",
    60.0: "hours hour heures heure horas hora stunden stunde std ore ora hrs hr ч h",
    1440.0: "days day jours jour tage tag dias días dia día giorni сут d j",
}
MINUTES_IN = {word: minutes for minutes, words in _SPELLINGS.items() for word in words.split()}
_UNIT = "|".join(sorted(MINUTES_IN, key=len, reverse=True))
_NUMBER = r"\d{1,6}(?:[.,]\d{1,6})?"
_LETTER = r"[^\W\d_]"
_SPELT = (
    re.compile(rf"(?<![\d.,])(?P<number>{_NUMBER})[-_ .]?(?P<unit>{_UNIT})(?!{_LETTER}|\d)"),
    re.compile(rf"(?<![^\W_])(?P<unit>{_UNIT})[-_ .]?(?P<number>{_NUMBER})(?!{_LETTER}|\d)"),
)


def split_duration(name: str) -> tuple[float, str, str] | None:
    """The minutes that a name holds, the unit as it is spelt, and the rest of the name.

    >>> split_duration("Rain 1.5 h"), split_duration("min5")
    ((90.0, 'h', 'Rain'), (5.0, 'min', ''))
    """
    for pattern in _SPELT:
        if (match := pattern.search(name[:200].lower())) and (
            minutes := float(match["number"].replace(",", ".")) * MINUTES_IN[match["unit"]]
        ):
            rest = name[: match.start()].rstrip("-_ .") + " " + name[match.end() :].lstrip("-_ .")
            return round(minutes, 4), match["unit"], rest.strip()
    return None


def minutes_of(text: str) -> float | None:
    """The minutes of a text that is a duration and nothing more."""
    found = split_duration(text.strip())
    return found[0] if found and not found[2] else None


def duration_label(minutes: float) -> str:
    """
    >>> [duration_label(minutes) for minutes in (10, 90, 1440, 4320)]
    ['10min', '90min', '24h', '3d']
    """
    if minutes > 1440 and minutes % 1440 == 0:
        return f"{minutes / 1440:g}d"
    return f"{minutes / 60:g}h" if minutes % 60 == 0 else f"{minutes:g}min"
