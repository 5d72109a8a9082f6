"""All that a run would refuse, found by running its quick steps."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.estimators.registry import Estimator, registered
from regfreq.study.plan import STEPS, Context, after
from regfreq.study.steps.estimate import estimated, evidence_of
from regfreq.study.steps.grid import describe_grid
from regfreq.study.tables.design import require_sites

_FEWEST_SIMULATIONS = {"nsim": 100}


def rehearse(config: Config) -> Iterator[tuple[str, dict[str, Any]]]:
    """After each step, its name and the products so far. Raises InputError where a run would."""
    few = {key: getattr(config, key).model_copy(update=_FEWEST_SIMULATIONS) for key in ("tests", "bounds")}
    config, work = config.model_copy(update=few), dict[str, Any]()
    for step in STEPS:
        work = after([step.name], config, work, Context(bounds=False))
        yield step.name, work
    known = [*work["facts"]["site_id"], *work["ungauged_facts"]["site_id"]]
    require_sites(config.design, known)
    drawn = [] if config.report.site_figures == "all" else config.report.site_figures
    for key, named in (("site_figures", drawn), ("site_notes", config.report.site_notes)):
        if unknown := sorted(set(named) - set(known)):
            raise InputError(f"report.{key}: there is no site '{unknown[0]}'. Check its id.")
    evidence = evidence_of(config, Context(), work)
    for estimator in registered("study").values():
        # One that every study has gives a reason for each site that it fails, and refuses nothing.
        if estimator.enabled is not Estimator.enabled and estimator.enabled(config):
            if check := _check_of(estimator):
                for of_a_duration in evidence.values():
                    check(of_a_duration)
            else:
                estimated(estimator, evidence)
    if config.grid.path:
        yield "grid", work | {"grid": describe_grid(config, work)}


def _check_of(estimator: Estimator) -> Any:
    """A function `check` beside a slow estimator spares running it."""
    if not isinstance(estimator.function, str):
        return None
    return getattr(import_module(f"regfreq.estimators.{estimator.function.split(':')[0]}"), "check", None)
