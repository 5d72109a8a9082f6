"""What the lines above a table state: its site, its units and its mark for a gap."""

import re

from regfreq.readers.rows.units import stated_unit
from regfreq.readers.tables.headers import role_of

_BETWEEN_CELLS = re.compile(r"\s*(?:[;,\t|=]|:(?!\d\d\b)|\s{2,})\s*")
_GAP = re.compile(
    r"(?:missing|no[ _-]?data|gaps?\b|fill[ _]?value|invalid|undefined|null\b|\bna\b|fehl(?:wert|kennung|end)"
    r"|l[üu]cke|manquant|lacune|faltante|sin dato|ausente|mancant)[^\d\n]{0,40}?(?P<after>-?\d+(?:[.,]\d+)?)"
    r"|(?P<before>-\d+(?:[.,]\d+)?|9{3,}(?:[.,]\d+)?)[^\d\n]{1,20}(?:missing|no[ _-]?data|gap)"
)
_COUNT = re.compile(r"number|count|days|anzahl|nombre|%")


def _pairs(title: str) -> list[tuple[str, str]]:
    """Each key with the cell after it. A key may take two cells, as in `station,id,99001`."""
    cells = [cell.strip('" ') for cell in _BETWEEN_CELLS.split(title[:500].lstrip("#%! "))]
    cells = [cell for cell in cells if cell]
    if len(cells) == 1 and (spaced := re.fullmatch(r"(\D{3,30}) (\S*\d\S*)", cells[0])):
        cells = list(spaced.groups())
    pairs = [(" ".join(cells[:length]), cells[length]) for length in (2, 1) if len(cells) > length]
    return [(key, cell) for key, cell in pairs if role_of(cell)[0] not in ("site_id", "name", "units")]


def site_in_titles(titles: list[str], names_too: bool) -> tuple[str, str] | None:
    """The site and the line that states it. A number goes before a name; several tell nothing."""
    found = [
        (role_of(key), cell, title)
        for title in titles
        for key, cell in _pairs(title)
        if role_of(key)[0] in ("site_id", "name") and len(cell) <= 60
    ]
    numbers = [item for item in found if item[0][0] == "site_id" and re.fullmatch(r"\S*\d\S*", item[1])]
    candidates = numbers or (found if names_too else [])
    best = [item for item in candidates if item[0] == min(other[0] for other in candidates)]
    return best[0][1:] if len({cell for _, cell, _ in best}) == 1 else None


def stated_units(titles: list[str]) -> str:
    found = {
        stated_unit(cell)
        for title in titles
        for key, cell in _pairs(title)
        if role_of(key.split()[-1])[0] == "units" or role_of(key)[0] == "units"
    } - {""}
    return found.pop() if len(found) == 1 else ""


def gap_marks_in_titles(titles: list[str]) -> list[str]:
    """
    >>> gap_marks_in_titles(["# missing values are -777", "Missing days: 12"])
    ['-777']
    """
    marks = []
    for title in titles:
        for match in _GAP.finditer(title[:500].casefold()):
            mark = match["after"] or match["before"]
            is_round = re.fullmatch(r"(\d)\1{2,}(?:[.,]\d+)?|99[.,]9+|32767|65535", mark)
            if mark.startswith("-") or (is_round and not _COUNT.search(title.casefold())):
                marks.append(mark)
    return marks
