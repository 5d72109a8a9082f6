"""In which month the years of dated annual maxima start, where nobody has said."""

import calendar

import numpy as np

from regfreq.errors import InputError
from regfreq.readers.cells.dates import year_of

_OCTOBER = 10


def years_note(month: int) -> str:
    if month == 1:
        return "years are calendar years"
    return f"years start in {calendar.month_name[month]} and are labelled by the year in which they end"


def second_peaks(site: np.ndarray, year: np.ndarray) -> int:
    return len(site) - len(np.unique(site.astype(np.int64) * 10_000 + year))


def infer_start_month(site: np.ndarray, time: np.ndarray, label: str) -> tuple[int, str]:
    """The month, and the reason. There is one maximum a year, so the right month leaves few doubles."""
    days = time.astype("datetime64[D]")
    _, different = np.unique((site.astype(np.int64) << 32) + days.view(np.int64), return_index=True)
    site, days = site[different], days[different]
    in_calendar_years = second_peaks(site, year_of(days, 1))
    doubles = {month: second_peaks(site, year_of(days, month)) for month in range(2, 13) if in_calendar_years}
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
