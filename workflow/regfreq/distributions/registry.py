"""The families by name. A new one is a module in `families` and its name here."""

from difflib import get_close_matches
from importlib import import_module

from regfreq.distributions.base import Distribution
from regfreq.errors import InputError

_NAMES = (
    "gev glo gno pe3 gpa gum nor exp uni gam ln2 ln3 lp3 wei frechet pareto kap wak gld k3d2 kritsky_menkel"
)
FAMILIES: dict[str, type[Distribution]] = {
    name: member
    for name in _NAMES.split()
    for member in vars(import_module(f"regfreq.distributions.families.{name}")).values()
    if isinstance(member, type) and vars(member).get("name") == name
}


def family_named(name: str) -> type[Distribution]:
    if name not in FAMILIES:
        nearest = get_close_matches(str(name).lower(), FAMILIES, n=1)
        hint = f"did you mean {nearest[0]!r}? " if nearest else ""
        raise InputError(f"unknown family {name!r}: {hint}The families are {', '.join(FAMILIES)}")
    return FAMILIES[name]
