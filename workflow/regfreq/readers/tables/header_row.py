"""Which of the first rows of a file or sheet is the header."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from regfreq.readers.cells.date_spellings import looks_like_date
from regfreq.readers.tables.headers import name_key, role_of

SAMPLE_ROWS = 300
_NUMBER = re.compile(r"[-+]?[.,]*\d[\d.,]*(?:[eE][-+]?\d+)?")


@dataclass(frozen=True)
class HeaderRow:
    line: int  # the rows of the table are those below it
    names: list[str]
    recognised: int  # how many kinds of column it names
    has_rows: bool
    invented: bool = False  # a file of two bare columns has no header
    has_titles: bool = False  # lines above it that are no comments
    data_above: int = 0  # the first of several lines above it that look like data

    @property
    def notes(self) -> list[str]:
        notes = ["no header: the two columns are taken as date or year, and value"] if self.invented else []
        return notes + ([f"the text above line {self.line + self.invented} is a title"] * self.has_titles)


def recognised(cells: list[str], wanted: Collection[str]) -> int:
    """How many different kinds of column the cells name. `wanted` are keys of names to count as well."""
    kinds = {name_key(cell) if name_key(cell) in wanted else role_of(cell)[0] for cell in cells[:200]}
    return len(kinds - {None})


def find_header(
    rows: dict[int, list[str]], wanted: Collection[str], aligned: bool = False
) -> HeaderRow | None:
    """Look among rows of trimmed cells, keyed by line. `aligned` rows all have the width of their header."""
    rows = {line: cells for line, cells in rows.items() if any(cells)}
    plain = {line: cells for line, cells in rows.items() if not cells[0].startswith("#")}
    header = _best(plain, wanted, aligned)
    if header is None or header.recognised == 0 or header.invented:
        # Programs such as NumPy write the header as a comment, on the last line above the data.
        line = max((line for line in rows if line < min(plain, default=0)), default=None)
        if line is not None:
            first, *rest = rows[line]
            names = [first.lstrip("# "), *rest][aligned and first == "#" :]
            commented = _best({line: names} | plain, wanted, aligned)
            if commented is not None and commented.line == line and commented.recognised:
                return commented
    return header


def _best(rows: dict[int, list[str]], wanted: Collection[str], aligned: bool) -> HeaderRow | None:
    wide = {line: cells for line, cells in rows.items() if _extent(cells) >= 2}
    numeric = [cells for cells in wide.values() if any(_NUMBER.fullmatch(cell) for cell in cells[:50])]
    extents = Counter(_extent(cells) for cells in numeric or wide.values())
    usual = max(extents, key=lambda extent: (extents[extent], extent), default=0)
    ranked: list[tuple[tuple[bool, bool, int, int], int]] = []
    for line, cells in wide.items():
        if looks_like_date(next(cell for cell in cells if cell)):
            if cells[0] == "" and not ranked:  # years across the top, over a blank corner
                ranked.append(((False, True, 0, len(cells)), line))
            continue
        if aligned and len(cells) not in (usual, usual - 1):
            continue
        count = recognised(cells, wanted)
        named = sum(map(bool, cells)) if count else 0
        ranked.append(((count >= 2, _extent(cells) >= usual, count, named), line))
    bare = next((line for line, cells in wide.items() if _is_bare_pair(cells)), None)
    if bare is not None and usual == 2 and not any(line < bare for _, line in ranked):
        return HeaderRow(
            bare - 1, ["date", "value"], 1, has_rows=True, invented=True, has_titles=bare > min(rows)
        )
    if not ranked:
        return None
    (_, _, count, _), line = max(ranked, key=lambda item: (item[0], -item[1]))
    has_rows = any(later > line and len(cells) >= 2 for later, cells in rows.items())
    above = [earlier for earlier, cells in wide.items() if earlier < line and _looks_like_data(cells)]
    # One or two such lines may be titles, as in "Period, 1950, 2020".
    data_above = above[0] if len(above) >= 3 else 0
    return HeaderRow(line, rows[line], count, has_rows, has_titles=line > min(rows), data_above=data_above)


def _looks_like_data(cells: list[str]) -> bool:
    dates = {at for at, cell in enumerate(cells[:5]) if looks_like_date(cell)}
    return bool(dates) and any(_NUMBER.fullmatch(cell) for cell in cells[min(dates) + 1 : 50])


def _extent(cells: list[str]) -> int:
    return max((at + 1 for at, cell in enumerate(cells) if cell), default=0)


def _is_bare_pair(cells: list[str]) -> bool:
    return _extent(cells) == 2 and looks_like_date(cells[0])
