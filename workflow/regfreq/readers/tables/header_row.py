"""Which of the first rows of a file or sheet is the header."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

from regfreq.readers.cells.date_spellings import looks_like_date
from regfreq.readers.tables.data_rows import NUMBER, DataRows, find_data_rows, is_time
from regfreq.readers.tables.headers import name_key, role_of
from regfreq.readers.tables.titles import stated_units

SAMPLE_ROWS = 300


@dataclass(frozen=True)
class HeaderRow:
    line: int  # the rows of the table are those below it
    names: list[str]
    recognised: int  # how many kinds of column it names
    has_rows: bool
    invented: bool = False  # the file has no header
    has_titles: bool = False  # lines above it that are no comments
    data_above: int = 0  # the first of several lines above it that look like data
    heads_data: bool = False  # a run of dated rows of its width follows

    @property
    def notes(self) -> list[str]:
        notes = [f"no header: the columns are taken as {', '.join(self.names[:10])}"] if self.invented else []
        return notes + ([f"the text above line {self.line + self.invented} is a title"] * self.has_titles)


def recognised(cells: list[str], wanted: Collection[str]) -> int:
    """How many different kinds of column the cells name. `wanted` are keys of names to count as well."""
    kinds = {name_key(cell) if name_key(cell) in wanted else role_of(cell)[0] for cell in cells[:200]}
    return len(kinds - {None})


def find_header(
    rows: dict[int, list[str]], wanted: Collection[str], aligned: bool = False, dated: bool = False
) -> HeaderRow | None:
    """Look among rows of trimmed cells, keyed by line. `aligned` rows all have the width of their header.

    With `dated`, the rows are expected to have dates or years, which shows where they start.
    """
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
    data = find_data_rows(plain) if dated and not (header and _names_time(header, plain)) else None
    return (
        header if data is None else _header_of(data, header, plain, wanted, has_titles=min(rows) < data.line)
    )


def _names_time(header: HeaderRow, rows: dict[int, list[str]]) -> bool:
    """Whether the header is beyond doubt, as `file,timestamp,2020-01-01` in a block of facts is not."""
    if header.invented or (header.names[0].endswith(":") and not header.names[-1].endswith(":")):
        return False
    times = sum(map(looks_like_date, header.names[:50]))
    if times > 1:
        return header.recognised > 0 or not header.names[0] or all(map(looks_like_date, header.names[1:50]))
    return not times and any(role_of(name)[0] in ("date", "year", "clock") for name in header.names[:200])


def _header_of(
    data: DataRows,
    guess: HeaderRow | None,
    rows: dict[int, list[str]],
    wanted: Collection[str],
    has_titles: bool,
) -> HeaderRow:
    """The line that heads the data, or names for their columns if there is none."""
    names = data.names()
    above = [line for line, cells in rows.items() if line < data.line and len(cells) > 1]

    def fits(line: int) -> bool:
        cells = rows[line]
        is_fact = cells[0].endswith((":", "=")) or any(map(is_time, cells[: data.time + 1]))
        is_fact = is_fact or bool(stated_units(["\t".join(cells)]))
        if is_fact or not data.width - 1 <= len(cells) or _extent(cells) > len(names):
            return False
        over_dates = role_of(cells[data.time])[0] if len(cells) >= data.width else None
        return (
            len(names) > 2
            or over_dates not in ("site_id", "name", "units", "remark")
            or recognised(cells, wanted) > 1
        )

    is_named = bool(above) and role_of(rows[above[-1]][: data.time + 1][-1])[0] in ("date", "year", "clock")
    if guess and not guess.invented and guess.line in above and not is_named:
        below = above[above.index(guess.line) :]
        if all(map(fits, below if "value" in names else below[:1])):
            return replace(guess, heads_data=True)
    if above and fits(line := above[-1]) and ("value" not in names or not _follows_facts(rows, above)):
        return HeaderRow(
            line, rows[line], recognised(rows[line], wanted), True, False, line > min(rows), 0, True
        )
    if guess and guess.line < data.line and "value" not in names and len(guess.names) >= data.width - 1:
        return guess
    return HeaderRow(data.line - 1, names, 1, True, invented=True, has_titles=has_titles, heads_data=True)


def _follows_facts(rows: dict[int, list[str]], above: list[int]) -> bool:
    """In a block of keys and their values, the last line is one more of them: `Elevation,512`."""
    return (
        len(above) > 1 and len(rows[above[-1]]) == 2 and bool(re.fullmatch(r"[-\d.,]+", rows[above[-1]][1]))
    )


def _best(rows: dict[int, list[str]], wanted: Collection[str], aligned: bool) -> HeaderRow | None:
    wide = {line: cells for line, cells in rows.items() if _extent(cells) >= 2}
    numeric = [cells for cells in wide.values() if any(NUMBER.fullmatch(cell) for cell in cells[:50])]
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
        if count == 1 and _is_row_of_a_kind(cells):
            continue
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


def _is_row_of_a_kind(cells: list[str]) -> bool:
    """In `39001,Q,54.3,1981` the Q is a cell, and heads no column of flows."""
    is_dated = (
        sum(map(is_time, cells[:50])) == 1 and sum(bool(NUMBER.fullmatch(cell)) for cell in cells[:50]) > 0
    )
    return is_dated and any(role_of(cell)[0] in ("value", "other_value", "fact") for cell in cells[:50])


def _looks_like_data(cells: list[str]) -> bool:
    dates = {at for at, cell in enumerate(cells[:5]) if looks_like_date(cell)}
    return bool(dates) and any(NUMBER.fullmatch(cell) for cell in cells[min(dates) + 1 : 50])


def _extent(cells: list[str]) -> int:
    return max((at + 1 for at, cell in enumerate(cells) if cell), default=0)


def _is_bare_pair(cells: list[str]) -> bool:
    return _extent(cells) == 2 and looks_like_date(cells[0])
