"""What was read, set aside and assumed, as text for people."""

import numpy as np
import pandas as pd

from regfreq.config.durations import duration_label
from regfreq.readers.results import Inputs, Records

_REASONS_SHOWN = 40
_REASONS_IN_SHORT = 3
_RUNS_SHOWN = 4


def summarise(inputs: Inputs) -> str:
    """A few lines, however many files there are: the result, the rows, and the commonest reasons."""
    records = inputs.records
    files = records.account["file"].unique()
    name = files[0] if len(files) == 1 else f"{len(files):,} files or sheets"
    lines = [
        _outcome(records),
        _sum(name, *records.account[["rows_read", "rows_used", "rows_set_aside"]].sum()),
    ]
    reasons = records.set_aside["reason"].value_counts()
    reasons = reasons.groupby(
        reasons.index.str.replace(r"^\d+ is incomplete.*", "in incomplete years", regex=True)
    ).sum()
    reasons = reasons.sort_values(ascending=False, kind="stable")
    lines += [f"  {count:,}: {reason}" for reason, count in reasons.iloc[:_REASONS_IN_SHORT].items()]
    if len(rest := reasons.iloc[_REASONS_IN_SHORT:]):
        lines.append(f"  {rest.sum():,}: for other reasons")
    return "\n".join(lines)


def describe(inputs: Inputs) -> str:
    """Every file, reason and assumption."""
    records, sites = inputs.records, inputs.sites
    account = [
        _sum(f"{row.file} ({row.format})", row.rows_read, row.rows_used, row.rows_set_aside)
        for row in records.account.itertuples()
    ]
    if len(account) > 1:
        account.append(
            _sum("all records", *records.account[["rows_read", "rows_used", "rows_set_aside"]].sum())
        )
    left_out, notes = _reasons(records.set_aside), list(records.notes)
    if sites is not None:
        if sites.rows_read:
            left = len(sites.set_aside)
            account.append(_sum("site table", sites.rows_read, sites.rows_read - left, left))
        left_out += _reasons(sites.set_aside)
        notes += sites.notes
    sections = {"Read": account, "Set aside": left_out, "Assumed": notes}
    blocks = [f"{title}:\n  " + "\n  ".join(lines) for title, lines in sections.items() if lines]
    return "\n".join([*blocks, _outcome(records)])


def _sum(name: str, read: int, used: int, left: int) -> str:
    return f"{name}: {read:,} rows read = {used:,} used + {left:,} set aside"


def _reasons(set_aside: pd.DataFrame) -> list[str]:
    """The commonest reasons, each with its lines in the first file that has it."""
    counts = set_aside["reason"].value_counts().sort_index().sort_values(ascending=False, kind="stable")
    lines = []
    for reason, count in counts.iloc[:_REASONS_SHOWN].items():
        rows = set_aside[set_aside["reason"] == reason]
        files = rows["file"].unique()
        where = f"{files[0]}, {_runs(rows.loc[rows['file'] == files[0], 'line'].to_numpy())}"
        others = f"; and in {len(files) - 1} more files" if len(files) > 1 else ""
        lines.append(f"{count:,} {'row' if count == 1 else 'rows'}: {reason} [{where}{others}]")
    if len(rest := counts.iloc[_REASONS_SHOWN:]):
        lines.append(f"{rest.sum():,} rows: {len(rest)} other reasons")
    return lines


def _runs(lines: np.ndarray) -> str:
    """
    >>> _runs(np.array([2, 3, 4, 9]))
    'lines 2-4, 9'
    """
    lines = np.unique(lines)
    breaks = np.flatnonzero(np.diff(lines) > 1)
    runs = zip(lines[np.append(0, breaks + 1)][:_RUNS_SHOWN], lines[np.append(breaks, -1)], strict=False)
    shown = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
    return f"{'line' if len(lines) == 1 else 'lines'} {shown}{', ...' if len(breaks) >= _RUNS_SHOWN else ''}"


def _outcome(records: Records) -> str:
    if records.lmoments is not None:
        return f"Result: the L-moments of {len(records.lmoments):,} of {len(records.site_ids):,} sites."
    maxima = records.maxima
    sites = f"{maxima['site_id'].nunique():,} of {len(records.site_ids):,} sites"
    text = f"Result: {len(maxima):,} annual maxima at {sites}"
    if len(maxima):
        text += f", {maxima['year'].min()} to {maxima['year'].max()}"
        text += f", in {records.units}" if records.units else ", units not stated"
    if "duration" in maxima:
        text += f", for durations of {', '.join(map(duration_label, np.unique(maxima['duration'])))}"
    if flagged := np.count_nonzero(maxima["flags"] != ""):
        flags = sorted({flag for cell in maxima["flags"].unique() for flag in cell.split(";") if flag})
        text += f"; {flagged:,} are flagged ({', '.join(flags[:20])})"
    if len(years := records.historical["year"]):
        when = f"in {years.min()}" if years.nunique() == 1 else f"from {years.min()} to {years.max()}"
        text += f"; historic floods kept apart: {len(years):,}, {when}"
    return text + "."
