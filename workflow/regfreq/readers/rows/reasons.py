"""Why each row is set aside. A row keeps the first reason that it is given."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

SET_ASIDE_TYPES = {"file": str, "line": "int64", "site_id": str, "reason": str}


class Reasons:
    def __init__(self, rows: int) -> None:
        self.codes = np.zeros(rows, np.int32)
        self.texts = [""]

    @property
    def in_use(self) -> np.ndarray:
        return self.codes == 0

    def add(self, rows: np.ndarray, reason: str) -> None:
        """`rows` is a mask or indices."""
        self.add_each(rows, 0, [reason])

    def add_each(self, rows: np.ndarray, which: np.ndarray | int, reasons: Sequence[str]) -> None:
        """`which` of the reasons applies to each of the rows."""
        given = self.codes[rows]
        self.codes[rows] = np.where(given == 0, np.asarray(which, np.int32) + len(self.texts), given)
        self.texts += reasons

    def withdraw(self, pattern: str, among: np.ndarray) -> int:
        """Take back the reasons that match from the rows of a mask, and return how many had them."""
        rows = np.array([bool(re.fullmatch(pattern, text)) for text in self.texts])[self.codes] & among
        self.codes[rows] = 0
        return int(rows.sum())

    def of(self, rows: np.ndarray) -> pd.Series:
        return spelt_out(self.codes[rows], self.texts)

    @classmethod
    def joined(cls, parts: Sequence["Reasons"]) -> "Reasons":
        whole = cls(0)
        codes = []
        for part in parts:
            codes.append(np.where(part.in_use, 0, part.codes + np.int32(len(whole.texts))))
            whole.texts += part.texts
        whole.codes = np.concatenate(codes)
        return whole


def spelt_out(codes: np.ndarray, texts: Sequence[str]) -> pd.Series:
    """The text of each code, without a Python string per row."""
    return pa.array(list(texts), pa.large_string()).take(codes).to_pandas().astype(str)


def set_aside_table(file: str, lines: np.ndarray, site_ids: Sequence[str], reasons: Reasons) -> pd.DataFrame:
    left = np.flatnonzero(~reasons.in_use)
    columns = {
        "line": lines[left],
        "site_id": [site_ids[row] for row in left.tolist()],
        "reason": reasons.of(left),
    }
    return pd.DataFrame({"file": file, **columns}).astype(SET_ASIDE_TYPES)
