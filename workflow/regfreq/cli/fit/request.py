"""The options of `regfreq fit`, checked and put in the library's terms."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from math import inf

import pandas as pd

from regfreq.diagnostics.comparison import estimators
from regfreq.distributions import FAMILIES, Distribution, from_lmoments
from regfreq.distributions.methods import METHODS
from regfreq.errors import InputError, RegfreqError
from regfreq.lmoments import Trim
from regfreq.readers import Records

DEFAULT_FAMILIES = ["gev", "glo", "ln3", "pe3", "lp3", "wei", "kritsky_menkel", "gum"]
DEFAULT_METHODS = ["lmom", "moments", "mle"]
DEFAULT_RETURN_PERIODS = [2.0, 10.0, 50.0, 100.0, 500.0]
HIGHEST_ORDER = 100


@dataclass(frozen=True)
class Request:
    families: list[str]
    methods: list[str]
    trims: list[Trim]
    return_periods: list[float]
    growth: Distribution | None
    nmom: int
    design_life: int
    at_least: int
    seed: int


@dataclass(frozen=True)
class History:
    """What is known of one site's ungauged years, in the terms of `regfreq.history.likelihood`."""

    floods: tuple[float, ...] = ()
    threshold: float = inf
    years: int = 0

    def describe(self) -> str:
        floods = ", ".join(f"{flood:g}" for flood in self.floods) or "none"
        return (
            f"History: floods of {self.threshold:g} or more in {self.years} ungauged years: {floods}. "
            "It enters the tables positions and index_flood only."
        )


def checked_request(
    families: list[str] | None,
    methods: list[str] | None,
    trims: list[str] | None,
    return_periods: list[str] | None,
    growth_curve: str | None,
    nmom: int,
    design_life: int,
    at_least: int,
    seed: int,
) -> Request:
    if not 2 <= nmom <= HIGHEST_ORDER:
        raise InputError(f"--nmom {nmom}: give an order from 2 to {HIGHEST_ORDER}.")
    for flag, number, least in (
        ("--design-life", design_life, 1),
        ("--at-least", at_least, 1),
        ("--seed", seed, 0),
    ):
        if number < least:
            raise InputError(f"{flag} {number}: give {least} or more.")
    periods = _numbers("--return-period", _items(return_periods)) or DEFAULT_RETURN_PERIODS
    if wrong := [period for period in periods if not 1 < period <= 1e9]:
        raise InputError(f"--return-period {wrong[0]:g}: give years, over 1 and at most 1e9.")
    chosen = chosen_names("--method", methods, list(METHODS), ["lmom"] if trims else DEFAULT_METHODS)
    if trims and not any(METHODS[method].takes_trim for method in chosen):
        raise InputError("--trim applies to L-moments only: add --method lmom, or leave it out.")
    request = Request(
        chosen_names("--family", families, list(FAMILIES), DEFAULT_FAMILIES),
        chosen,
        list(dict.fromkeys(_trim(text) for text in trims or ["0,0"])),
        sorted(set(periods)),
        None if growth_curve is None else _growth(growth_curve),
        nmom,
        design_life,
        at_least,
        seed,
    )
    fitted = {family for family, _, _ in estimators(request.families, request.methods, request.trims)}
    if families and "all" not in _items(families) and (left := set(request.families) - fitted):
        raise InputError(
            f"--family {min(left)} cannot be fitted by {' or '.join(chosen)}: add --method lmom."
        )
    return request


def chosen_names(flag: str, given: list[str] | None, known: Sequence[str], default: list[str]) -> list[str]:
    names = _items(given)
    for name in names:
        if name not in (*known, "all"):
            raise InputError(f"{flag} {name}: unknown.{_hint(name, known)} Choose from {', '.join(known)}.")
    return list(known) if "all" in names else list(dict.fromkeys(names or default))


def chosen_sites(records: Records, sites: list[str] | None) -> pd.DataFrame:
    present = records.maxima["site_id"].unique().tolist()
    for site in sites or []:
        if site in records.site_ids and site not in present:
            raise InputError(f"--site {site}: all of its rows were set aside. The reasons are listed above.")
        if site not in present:
            raise InputError(f"--site {site}: no such site.{_hint(site, present)} `regfreq read` lists them.")
    return records.maxima[records.maxima["site_id"].isin(sites or present)]


def checked_history(
    records: Records,
    maxima: pd.DataFrame,
    years: int | None,
    floods: list[float] | None,
    threshold: float | None,
) -> History:
    if years is None:
        if floods or threshold is not None:
            raise InputError("--historical-flood and --threshold need a period: add --historical-years.")
        return History()
    if maxima["site_id"].nunique() > 1:
        raise InputError("--historical-years describes one site: name it with --site.")
    if "duration" in maxima and maxima["duration"].nunique() > 1:
        raise InputError("--historical-years describes one duration: name it with --durations.")
    if not floods:
        coded = records.historical[records.historical["site_id"] == maxima["site_id"].iloc[0]]
        floods = coded.loc[~coded["year"].isin(maxima["year"]), "value"].dropna().tolist()
    if wrong := [flood for flood in floods if not 0 < flood < inf]:
        raise InputError(f"--historical-flood {wrong[0]:g}: give a positive number.")
    if threshold is None and not floods:
        raise InputError("--historical-years needs --historical-flood, or a --threshold that none reached.")
    threshold = min(floods) if threshold is None else threshold
    if not 0 < threshold < inf:
        raise InputError(f"--threshold {threshold:g}: give a positive number.")
    if threshold > min(floods, default=inf):
        raise InputError(f"--threshold {threshold:g} is over the historical flood {min(floods):g}: lower it.")
    if years < (least := max(len(floods), 1)):
        raise InputError(f"--historical-years {years}: give {least} or more, a year for each flood at least.")
    return History(tuple(floods), threshold, years)


def _items(given: list[str] | None) -> list[str]:
    """An option may be repeated, or hold a list with commas."""
    return ",".join(given or []).replace(",", " ").split()


def _hint(name: str, known: Sequence[str]) -> str:
    nearest = get_close_matches(name.lower(), known, n=1)
    return f" Did you mean {nearest[0]}?" if nearest else ""


def _numbers(flag: str, items: list[str]) -> list[float]:
    try:
        return [float(item) for item in items]
    except ValueError:
        raise InputError(f"{flag} {','.join(items)}: give numbers, with commas between them.") from None


def _trim(text: str) -> Trim:
    if not (match := re.fullmatch(r"\s*(\d+)\s*,\s*(\d+)\s*", text)):
        raise InputError(f"--trim {text}: give how many of the smallest and largest to trim, such as 1,1.")
    return int(match[1]), int(match[2])


def _growth(text: str) -> Distribution:
    family, *ratios = _items([text]) or [""]
    numbers = _numbers("--growth-curve", ratios)
    try:
        return from_lmoments(family, [1, *numbers])
    except RegfreqError as error:
        raise InputError(
            f"--growth-curve {text}: {error}. Give the family, then t, t3 and so on, as in gev,0.25,0.2."
        ) from None
