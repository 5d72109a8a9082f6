"""Files in different units are converted or refused, never pooled as they are."""

from collections.abc import Sequence

import numpy as np

from regfreq.errors import InputError
from regfreq.readers.rows.batch import Batch
from regfreq.readers.rows.units import conversion_factor, known_unit


def convert_units(batches: Sequence[Batch], wanted: str | None) -> str | None:
    """Bring the values of every batch to one unit and return it, or None if nobody states one."""
    first_file_in: dict[str, str] = {}
    for batch in batches:
        for unit in _units_in_use(batch):
            first_file_in.setdefault(unit, batch.label)
    if wanted is None and len(first_file_in) > 1:
        found = "; ".join(
            f"{label} {f'is in {unit}' if unit else 'states no units'}"
            for unit, label in sorted(first_file_in.items())
        )
        raise InputError(
            f"the values may not be in the same units: {found}. Set records.units: stated units are then "
            "converted to it, and values without any are taken to be in it."
        )
    target = wanted or next(iter(first_file_in), "")
    for batch in batches:
        _convert(batch, target)
    return (known_unit(target) or target) or None


def _units_in_use(batch: Batch) -> list[str]:
    units = batch.rows["units"].cat
    needed = batch.reasons.in_use | batch.rows["historic"].to_numpy()
    return list(units.categories[np.unique(units.codes.to_numpy()[needed])])


def _convert(batch: Batch, target: str) -> None:
    units = batch.rows["units"].cat
    factors = np.ones(len(units.categories))
    for unit in filter(None, _units_in_use(batch)):
        factor = conversion_factor(unit, target)
        if factor is None:
            raise InputError(
                f"{batch.label}: the values are in {unit}, which cannot be converted to {target}. "
                "Change records.units, or convert the file."
            )
        factors[units.categories.get_loc(unit)] = factor
        batch.notes.append(
            f"values are in {unit}" if factor == 1 else f"values are converted from {unit} to {target}"
        )
    if target and "" in _units_in_use(batch):
        batch.notes.append(f"no units are stated, so the values are taken to be in {target}")
    for at, unit in enumerate(units.categories):  # of rows that are set aside
        if unit and target:
            factors[at] = conversion_factor(unit, target) or np.nan
    if (factors != 1).any():
        batch.rows["value"] *= factors[units.codes]
