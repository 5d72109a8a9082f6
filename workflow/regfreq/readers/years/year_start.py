"""In which month the years of dated annual maxima start, where nobody has said."""

import calendar
from collections import Counter

import numpy as np

from regfreq.errors import InputError
from regfreq.readers.cells.dates import calendar_parts, year_of

_OCTOBER = 10


def years_note(month: int) -> str:
    if month == 1:
        return "years are calendar years"
    return f"years start in {calendar.month_name[month]} and are labelled by the year in which they end"


def second_peaks(site: np.ndarray, year: np.ndarray) -> int:
    return len(site) - len(np.unique(site.astype(np.int64) * 10_000 + year))


def of_the_year_before(site: np.ndarray, time: np.ndarray, year: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Peaks of a year's first day that close the year before, as where the day runs from 09:00 to 09:00.

    Such a peak shares its year with one other, and the year before would else be empty.
    """
    moved = np.zeros(len(time), bool)
    days = time.astype("datetime64[D]")
    firsts = np.flatnonzero((days == time.astype("datetime64[M]")) & (calendar_parts(time)[1] == start))
    if not len(firsts):
        return moved
    key = site.astype(np.int64) * 10_000 + year
    counts = Counter(key.tolist())
    row_of = dict(zip(key[firsts].tolist(), firsts.tolist(), strict=True))
    for own in row_of:
        chain = [own]
        while counts[chain[-1] - 1] == 1 and chain[-1] - 1 in row_of:
            chain.append(chain[-1] - 1)
        if counts[own] == 2 and not counts[chain[-1] - 1]:
            moved[[row_of[link] for link in chain]] = True
    return moved


def _doubles(site: np.ndarray, days: np.ndarray, month: int) -> int:
    year = year_of(days, month)
    if month == _OCTOBER:
        year = year - of_the_year_before(site, days, year, np.array(month))
    return second_peaks(site, year)


def infer_start_month(site: np.ndarray, time: np.ndarray, label: str) -> tuple[int, str]:
    """The month, and the reason. There is one maximum a year, so the right month leaves few doubles."""
    days = time.astype("datetime64[D]")
    _, different = np.unique((site.astype(np.int64) << 32) + days.view(np.int64), return_index=True)
    site, days = site[different], days[different]
    in_calendar_years = second_peaks(site, year_of(days, 1))
    doubles = {month: _doubles(site, days, month) for month in range(2, 13) if in_calendar_years}
    fewest = min(doubles.values(), default=0)
    best = [month for month, count in doubles.items() if count == fewest]
    # Some month will part a stray pair by chance; only the usual water year is believed on so little.
    is_clear = 10 * fewest <= in_calendar_years and (_OCTOBER in best or in_calendar_years >= 3)
    if not best or not is_clear:
        return 1, f"{years_note(1)}, as records.year_start_month is not set"
    month = _OCTOBER if _OCTOBER in best else best[-1]
    rivals = [other for other in best if (year_of(days, other) != year_of(days, month)).any()]
    names = ", ".join(calendar.month_name[other] for other in rivals)
    if rivals and month != _OCTOBER:
        raise InputError(
            f"{label}: the peaks are not those of calendar years, and years from {names} or "
            f"{calendar.month_name[month]} fit them equally. Set records.year_start_month."
        )
    evidence = f"inferred from the dates, as calendar years would give {in_calendar_years} second peaks"
    others = f"; {names} would fit too" if rivals else ""
    return month, f"{years_note(month)}: {evidence}{others}. If that is wrong, set records.year_start_month"
