"""The families by name. A new one is a module in `families` and a line here."""

from difflib import get_close_matches

from regfreq.distributions.base import Distribution
from regfreq.distributions.families import (
    exp,
    frechet,
    gam,
    gev,
    gld,
    glo,
    gno,
    gpa,
    gum,
    k3d2,
    kap,
    kritsky_menkel,
    ln2,
    ln3,
    lp3,
    nor,
    pareto,
    pe3,
    uni,
    wak,
    wei,
)
from regfreq.errors import InputError

_CLASSES: list[type[Distribution]] = [
    gev.GeneralizedExtremeValue,
    glo.GeneralizedLogistic,
    gno.GeneralizedNormal,
    pe3.PearsonIII,
    gpa.GeneralizedPareto,
    gum.Gumbel,
    nor.Normal,
    exp.Exponential,
    uni.Uniform,
    gam.Gamma,
    ln2.Lognormal2,
    ln3.Lognormal3,
    lp3.LogPearsonIII,
    wei.Weibull,
    frechet.Frechet,
    pareto.Pareto,
    kap.Kappa,
    wak.Wakeby,
    gld.GeneralizedLambda,
    k3d2.KappaII,
    kritsky_menkel.KritskyMenkel,
]
FAMILIES: dict[str, type[Distribution]] = {family.name: family for family in _CLASSES}


def family_named(name: str) -> type[Distribution]:
    if name not in FAMILIES:
        nearest = get_close_matches(str(name).lower(), FAMILIES, n=1)
        hint = f"did you mean {nearest[0]!r}? " if nearest else ""
        raise InputError(f"unknown family {name!r}: {hint}The families are {', '.join(FAMILIES)}")
    return FAMILIES[name]
