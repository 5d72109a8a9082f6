"""Ids that a spreadsheet turned into numbers find their sites again."""

import re
from collections import defaultdict
from collections.abc import Collection


def _as_number(site_id: str) -> str | None:
    """2.10 is not 2.1, so only whole numbers count."""
    match = re.fullmatch(r"0*([0-9]+)(?:\.0)?", site_id)
    return match[1] if match else None


def _by_number(site_ids: Collection[str]) -> dict[str, list[str]]:
    spellings = defaultdict(list)
    for site_id in sorted(set(site_ids)):
        if number := _as_number(site_id):
            spellings[number].append(site_id)
    return spellings


def matching_ids(own: Collection[str], others: Collection[str]) -> dict[str, str]:
    """Each id that is spelt otherwise among `others`, where it is the only one of its number on both sides.

    >>> matching_ids(["6866900", "7", "07", "2.1"], ["06866900", "007", "2.10"])
    {'6866900': '06866900'}
    """
    theirs = _by_number(others)
    return {
        mine[0]: theirs[number][0]
        for number, mine in _by_number(own).items()
        if len(mine) == 1 and len(theirs.get(number, ())) == 1 and mine != theirs[number]
    }


def fuller_spelling(first: str, second: str) -> str:
    return max(first.removesuffix(".0"), second.removesuffix(".0"), key=len)


def matching_note(pairs: dict[str, str]) -> list[str]:
    if not pairs:
        return []
    own, other = next(iter(pairs.items()))
    more = f", and so do {len(pairs) - 1} more" if len(pairs) > 1 else ""
    return [f"{own} in the site table matches {other} in the records, but for leading zeros{more}"]


def lookalike_note(site_ids: Collection[str]) -> list[str]:
    """Ids that may be one site spelt in two ways are kept apart, but not in silence."""
    spellings = defaultdict(list)
    for site_id in sorted(site_ids):
        spellings[_as_number(site_id) or site_id.casefold()].append(site_id)
    alike = [" and ".join(group) for group in spellings.values() if len(group) > 1]
    return [f"these ids look alike but are kept as different sites: {'; '.join(alike[:10])}"] if alike else []
