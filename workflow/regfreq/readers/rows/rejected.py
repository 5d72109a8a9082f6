"""Columns in which the owner of a table says that a row is not to be used."""

import re
from collections.abc import Collection

import pyarrow.compute as pc

from regfreq.readers.cells.text import MISSING_MARKS, is_among, matches
from regfreq.readers.rows.batch import Batch
from regfreq.readers.tables.headers import name_key, role_of
from regfreq.readers.tables.table import Table

_YES = ("true", "t", "yes", "y", "1", "1.0", "x", "ja", "oui", "si", "sí", "sim", "wahr", "vrai", "да")
_NO = ("false", "f", "no", "n", "0", "0.0", "nein", "non", "não", "falsch", "faux", "нет")
_AGAINST = r"reject(?:ed)?|excluded?|invalid|discard(?:ed)?|omit(?:ted)?|ignored?|bad|erroneous|deleted|wrong"
_AGAINST += r"|removed?|unusable|verworfen|rejeté|rechazado"
_FOR = r"valid|use|used|usable|keep|accept(?:ed)?|included?|ok|good|gültig|valide"
_AROUND = (
    r"(?:is|to|qc|am|amax|peak|value|data|row|year)?(?:{})(?:flag|value|year|period|(?:in|for|from)\w+)?"
)


def set_aside_rejected(batch: Batch, table: Table, columns: Collection[int]) -> list[int]:
    """Return those of the columns that say yes or no to each row."""
    used = []
    for at in columns:
        name, cells = table.names[at], table.columns[at]
        against, approves = (
            re.fullmatch(_AROUND.format(words), name_key(name)) for words in (_AGAINST, _FOR)
        )
        reason = f"the file rejects it, under '{name}'"
        is_status = role_of(name)[0] == "flags" or re.search(
            "status|state|qual|valid|qc|flag", name_key(name)
        )
        if not (against or approves or is_status):
            continue
        kinds = {cell.lower() for cell in pc.unique(cells.filter(batch.reasons.in_use)).to_pylist()}
        if (against or approves) and kinds <= {*_YES, *_NO, *MISSING_MARKS}:
            batch.reasons.add(is_among(cells, _YES if against else _NO), reason)
            used.append(at)
        elif any(re.fullmatch(_AGAINST, kind) for kind in kinds):
            batch.reasons.add(matches(cells, f"(?i){_AGAINST}"), reason)
            used.append(at)
    return used
