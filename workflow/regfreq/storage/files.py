"""Writing files whole or not at all, and reading them back."""

import io
import json
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import Any

import pandas as pd

# A spreadsheet runs a cell that starts like this; an apostrophe before it makes it text.
_FORMULA = r"'*[\s]*(?:[=@\t\r]|[+-](?![0-9.]*$))"
_TEXT_COLUMNS = {"site_id", "name", "region", "other_region", "regions", "file", "flags", "reason", "notes"}
_TEXT_COLUMNS |= {"note", "accepted", "simulated_from", "missing_features", "outside_range", "units"}
_TEXT_COLUMNS |= {"attention", "detail", "kind", "chosen_for", "cuts", "gauge"}


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which takes the place of `path` once it is written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        yield partial
        with partial.open("rb+") as written:  # a full disk may show only now
            os.fsync(written.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write(path: Path, content: Any) -> None:
    with atomic(path) as partial:
        if path.suffix == ".parquet":
            content.to_parquet(partial, index=False)
        elif path.suffix == ".csv":
            _as_text(content).to_csv(partial, index=False, lineterminator="\n")
        elif path.suffix == ".zip":  # frames by name
            with zipfile.ZipFile(partial, "w") as bundle:
                for name, frame in content.items():
                    bundle.writestr(zipfile.ZipInfo(name), frame.to_parquet(index=False))
        else:
            partial.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")


def read(path: Path) -> Any:
    """What `write` wrote, other than a CSV."""
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as bundle:
            return {name: pd.read_parquet(io.BytesIO(bundle.read(name))) for name in bundle.namelist()}
    return pd.read_parquet(path) if path.suffix == ".parquet" else json.loads(path.read_bytes())


def as_in_a_file(table: pd.DataFrame) -> pd.DataFrame:
    """With the digits and types that it would have if it were written and read."""
    return read_table(io.BytesIO(_as_text(table).to_csv(index=False).encode()))


def read_table(source: Path | io.BytesIO) -> pd.DataFrame:
    """A CSV of results. Ids and names come back as the text they were, and '' where empty."""
    header = pd.read_csv(copy(source), nrows=0).columns
    text = [column for column in header if column in _TEXT_COLUMNS]
    blanks = {column: [""] for column in header if column not in text}
    table = pd.read_csv(source, dtype=dict.fromkeys(text, str), keep_default_na=False, na_values=blanks)
    return table.assign(**{column: _replaced(table[column], f"^'(?={_FORMULA})", "") for column in text})


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    text = [column for column in table if table[column].dtype.kind == "O"]
    escaped = {column: _replaced(table[column], f"^(?={_FORMULA})", "'") for column in text}
    numbers = {
        column: [f"{value:.10g}" if value == value else "" for value in table[column].tolist()]
        for column in table
        if table[column].dtype.kind == "f"
    }
    return table.assign(**escaped, **numbers)


def _replaced(column: pd.Series, pattern: str, replacement: str) -> pd.Series:
    search = re.compile(pattern)
    changes = {
        cell: search.sub(replacement, cell)
        for cell in column.unique()
        if isinstance(cell, str) and search.match(cell)
    }
    return column.replace(changes) if changes else column
