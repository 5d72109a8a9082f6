"""Sheets or files that hold different quantities are never taken for sites, nor pooled."""

from collections.abc import Sequence

from regfreq.errors import InputError
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.selection import quoted
from regfreq.readers.tables.quantities import likeliest, names_a_variable, quantity_of


def refuse_different_quantities(batches: Sequence[Batch]) -> None:
    used = [batch for batch in batches if batch.reasons.in_use.any()]
    by_file: dict[str, dict[str, Batch]] = {}
    for batch in used:
        if batch.sheet:
            by_file.setdefault(batch.label.removesuffix(f"[{batch.sheet}]"), {})[batch.sheet] = batch
    for file, sheets in by_file.items():
        kinds = {batch.quantity for batch in sheets.values()} - {None}
        variables = [name for name in sheets if names_a_variable(name)]
        if len(kinds) > 1 or len(variables) == len(sheets) > 1 or len(set(map(quantity_of, variables))) > 1:
            best = likeliest(variables) if variables else None
            kind = likeliest([kind for kind in kinds if kind] or [""])
            chosen = [best] if best else [name for name, batch in sheets.items() if batch.quantity == kind]
            raise InputError(
                f"{file}: the sheets hold different quantities ({', '.join(list(sheets)[:10])}), not "
                f"sites. Choose, as in records.sheets: [{', '.join(map(quoted, chosen))}]."
            )
    first_of: dict[str, Batch] = {}
    for batch in used:
        if batch.quantity:
            first_of.setdefault(batch.quantity, batch)
    if len(first_of) > 1:
        found = ", but ".join(f"{batch.label} holds {kind}" for kind, batch in list(first_of.items())[:2])
        raise InputError(f"{found}, by the names of their columns. Name one kind only in records.path.")
