"""The first run of dated rows, which shows where the data start when the lines above them mislead."""

import re
from collections import Counter
from dataclasses import dataclass

from regfreq.readers.cells.date_spellings import Form, clock_seconds, date_parts, looks_like_date
from regfreq.readers.cells.text import MISSING_MARKS

NUMBER = re.compile(r"[-+]?[.,]*\d[\d.,]*(?:[eE][-+]?\d+)?")
_FEWEST_ROWS = 5
_TIME_WITHIN = 4  # columns


@dataclass(frozen=True)
class DataRows:
    line: int  # of the first
    rows: list[list[str]]
    time: int  # the column of dates or years

    @property
    def width(self) -> int:
        return Counter(map(len, self.rows)).most_common(1)[0][0]

    def column(self, at: int) -> list[str]:
        """The cells that hold something."""
        return [row[at] for row in self.rows if at < len(row) and row[at].lower() not in MISSING_MARKS]

    def names(self) -> list[str]:
        """For rows without a header. Where several columns could be the values, none is called so."""
        names = [f"column {at + 1}" for at in range(max(map(len, self.rows)))]
        when = self._time_names()
        names[self.time : self.time + len(when)] = when
        before = [at for at in range(self.time) if not self._numbers_the_rows(at)]
        if len(before) == 1:
            names[before[0]] = "site"
        after = [at for at in range(self.time + len(when), len(names)) if self.column(at)]
        numeric = [at for at in after if self._holds_numbers(at)]
        if not after and self.time + len(when) < len(names):  # a record that starts with a long gap
            after = numeric = [self.time + len(when)]
        if len(numeric) == 1:
            names[numeric[0]] = "value"
            if after == [numeric[0], numeric[0] + 1]:
                names[numeric[0] + 1] = "flags"
        return names

    def _holds_numbers(self, at: int) -> bool:
        cells = self.column(at)
        return 2 * sum(bool(NUMBER.fullmatch(cell)) for cell in cells) > len(cells)

    def _numbers_the_rows(self, at: int) -> bool:
        return len(set(self.column(at))) == len(self.rows) and all(map(str.isdigit, self.column(at)))

    def _counts_to(self, at: int, first: int, last: int) -> bool:
        cells = self.column(at)
        is_followed = at + 1 < self.width
        return (
            is_followed and bool(cells) and all(c.isdecimal() and first <= int(c[:9]) <= last for c in cells)
        )

    def _time_names(self) -> list[str]:
        names = ["date"]
        if self._counts_to(self.time + 1, 1, 12) and self._counts_to(self.time + 2, 1, 31):
            names = ["year", "month", "day"] if self._counts_to(self.time, 1000, 2500) else names
        after = self.time + len(names)
        cells = self.column(after)
        is_clock = bool(cells) and all(":" in cell and clock_seconds(cell) >= 0 for cell in cells)
        is_hour = len(names) == 3 and self._counts_to(after, 0, 24) and self._holds_numbers(after + 1)
        return names + ["time"] * (
            is_clock or (is_hour and len(set(self.column(after - 1))) < len(self.rows) / 2)
        )


def is_time(cell: str) -> bool:
    """A year or a date of the age of gauges, which an id of eight digits seldom is."""
    day, clock = re.fullmatch(r"(?s)(.*?)(?:[T ]+(\d\d?:\d\d.*))?", cell[:60]).groups()  # type: ignore[union-attr]
    if not looks_like_date(day) or (clock and clock_seconds(clock) < 0):
        return False
    parts = date_parts(day)
    is_compact = day.isdigit() and parts.form == Form.SETTLED
    if is_compact and not (1 <= parts.first <= 12 and 1 <= parts.second <= 31):
        return False
    return parts.short_year or 1700 <= parts.year <= 2100


def find_data_rows(rows: dict[int, list[str]]) -> DataRows | None:
    """The longest run of rows that have a time in one column and something after it."""
    lines = [line for line, cells in rows.items() if len(cells) > 1]
    best: tuple[tuple[int, int], DataRows] | None = None
    for at in range(_TIME_WITHIN):
        run: list[int] = []
        for line in [*lines, None]:
            if line is not None and len(rows[line]) > at + 1 and is_time(rows[line][at]):
                run.append(line)
                continue
            rank = (len(run), len({rows[own][at] for own in run}))
            if len(run) >= _FEWEST_ROWS and (best is None or rank > best[0]):
                best = rank, DataRows(run[0], [rows[own] for own in run], at)
            run = []
    return (
        best[1] if best and 2 * best[0][0] > len([line for line in lines if line >= best[1].line]) else None
    )
