"""The steps of a study in order, and how one is called. The Snakefile reads this, so it stays light."""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from regfreq.config.schema import Config
from regfreq.estimators.registry import registered
from regfreq.storage import layout as at

Products = dict[str, Any]  # by their files in the layout: frames, or lists and dicts of plain values


@dataclass(frozen=True)
class Context:
    """How a step is run. None of it changes an estimate, but for the folder whose regions are frozen."""

    batch: int = 0
    batches: int = 1
    bounds: bool = True
    folder: Path | None = None
    # Given a kind, a region, a function and all that it depends on, it may return an earlier result.
    cached: Callable[..., Any] = lambda kind, region, compute, *depends_on, minutes=None: compute()


@dataclass(frozen=True)
class Step:
    name: str
    function: str
    settings: Sequence[str]  # it sees no others, so that none can change without a rerun
    reads: Sequence[str]
    writes: Sequence[str]
    enabled: Callable[[Config], bool] = lambda config: True
    arguments: tuple[str, ...] = ()
    each_duration: bool = False  # the function is written for one duration

    def run(self, config: Config, earlier: Mapping[str, Any], context: Context) -> Products:
        tables = {name: earlier[name] for name in map(name_of, self.reads) if name in earlier}
        own = declared(config, self.settings)
        function = imported(self.function)
        if self.each_duration:
            from regfreq.study import durations

            def run_one(minutes: float | None, some: dict[str, Any]) -> Products:
                cached = partial(context.cached, minutes=minutes) if minutes else context.cached
                return function(own, replace(context, cached=cached), **some)

            durations.share_simulations(own, tables)
            products = durations.for_each(tables, run_one)
        else:
            products = function(own, context, *self.arguments, **tables)
        return {name: _as_stored(name, product) for name, product in products.items()}


def declared(config: Config, keys: Iterable[str]) -> Any:
    """A configuration of these keys alone. One such as `report.design_life` brings its section."""
    return SimpleNamespace(**{top: getattr(config, top) for top in {key.split(".")[0] for key in keys}})


def name_of(file: str) -> str:
    """The argument by which a step takes a product: work/records.parquet is `records`."""
    return re.split("[/.]", file)[1]


def imported(function: str) -> Callable[..., Any]:
    module, name = function.split(":")
    return getattr(import_module(f"regfreq.{module}"), name)


def _as_stored(name: str, product: Any) -> Any:
    """So that the next step gets the same types from memory as from a file."""
    if name.endswith(".json"):
        return json.loads(json.dumps(product, default=lambda array: array.tolist()))
    return product.reset_index(drop=True) if name.endswith(".parquet") else product


def _step(name: str, settings: str, reads: Sequence[str], writes: Sequence[str]) -> Step:
    return Step(
        name, f"study.steps.{name}:{name}", settings.split(), reads, writes, each_duration=bool(reads)
    )


_FACTS = [at.FACTS, at.UNGAUGED_FACTS, at.ACCOUNT]
_READ = [at.RECORDS, at.GIVEN_LMOMENTS, at.HISTORY, at.SET_ASIDE, at.DAILY, at.COVARIATE, *_FACTS]
_POOLING = "pooling lmoments seed"
_FLOODS = "index_flood return_periods confidence bounds"
_FORMED = [at.GROUPS, at.SUSPECTS, at.SITES, at.REGIONS]
_EVIDENCE = [at.RECORDS, at.HISTORY, *_FACTS, at.SERIES, at.LMOMENTS, *_FORMED]
_EVIDENCE_SETTINGS = f"{_POOLING} {_FLOODS} regions distribution ungauged variable".split()
STEPS = [
    _step("ingest", "records sites historical ungauged threshold.enabled change.covariate", [], _READ),
    _step(
        "screen", "screening", [at.RECORDS, at.GIVEN_LMOMENTS, at.FACTS], [at.SCREENED, at.SERIES, at.TRENDS]
    ),
    _step("lmoments", "lmoments", [at.SCREENED, at.SERIES, at.GIVEN_LMOMENTS], [at.LMOMENTS]),
    Step(
        "regions",
        "study.steps.common_regions:common_regions",
        f"regions variable {_POOLING}".split(),
        [at.LMOMENTS, at.SERIES, at.SET_ASIDE, *_FACTS],
        [at.PLACED, at.GROUPS, at.SUSPECTS],
    ),
    _step("tests", f"tests {_POOLING}", [at.PLACED, at.GROUPS], [at.TESTS]),
    _step(
        "choose",
        "distribution lmoments index_flood",
        [at.PLACED, at.GROUPS, at.TESTS],
        [at.SITES, at.REGIONS],
    ),
    _step("growth", f"{_POOLING} {_FLOODS}", [at.SITES, at.REGIONS, at.SERIES, at.HISTORY], [at.GROWTH]),
]


def steps() -> list[Step]:
    """With a step for each job of the registry's estimators, then the tables, then validation."""
    jobs = dict.fromkeys(one.job for one in registered("study").values() if one.job != "tables")
    estimating, (settings, reads) = [_estimating(job) for job in jobs], _needs("study", "tables")
    estimates = [step.writes[0] for step in estimating]
    reads = [*reads, at.SET_ASIDE, at.TRENDS, at.GROWTH, *estimates]
    tables = Step("tables", "study.tables:tables", [*settings, "design", "change.enabled"], reads, at.TABLES)
    settings, reads = _needs("validation")
    reads = [name for name in [*reads, at.SET_ASIDE] if name not in (*_FORMED, at.GROWTH)]
    settings += ["validation", "screening", "tests", "change"]
    losses = Step("validate", "validation.held_out:validate", settings, reads, [at.LOSSES], _is_validated)
    settings, reads = ["validation", "ungauged", "regions", "confidence"], [at.SITES, *_FACTS, at.LOSSES]
    scores = Step("scores", "validation.scores:scores", settings, reads, at.SCORES, _is_validated)
    return [*STEPS, *estimating, tables, losses, scores]


def mapping() -> Step:
    """Apart from the others, since what it gives is written block by block, and only on request."""
    own = registered("study")["recommended"]
    settings = [*_EVIDENCE_SETTINGS, *own.settings, "grid", "sites.crs", "simulated"]
    reads = list(dict.fromkeys([*_EVIDENCE, *own.reads]))
    return Step("grid", "study.steps.grid:grid", settings, reads, [], lambda config: bool(config.grid.path))


def after(names: Sequence[str], config: Config, work: dict[str, Any], context: Context) -> dict[str, Any]:
    """`work` with the products of these steps."""
    for step in (step for step in STEPS if step.name in names):
        work = work | {name_of(file): product for file, product in step.run(config, work, context).items()}
    return work


def optional_tables() -> list[str]:
    """Those that only some studies have. The step `tables` gives them, though no rule can promise them."""
    names = [name for one in registered("study").values() for name in one.tables]
    return [at.table_file(name) for name in [*names, "frozen_regions", "ddf", "idf"]]


def tables_in(folder: Path, scores: bool = True) -> list[str]:
    names = [*at.TABLES, *optional_tables(), *at.SCORES * scores]
    return [name for name in names if (folder / name).is_file()]


def _estimating(job: str) -> Step:
    def enabled(config: Config) -> bool:
        return any(one.job == job and one.enabled(config) for one in registered("study").values())

    writes = [at.ESTIMATED.format(job=job)]
    return Step(job, "study.steps.estimate:estimate", *_needs("study", job), writes, enabled, (job,))


def _needs(use: str, job: str | None = None) -> tuple[list[str], list[str]]:
    own = [one for one in registered(use).values() if job in (None, one.job)]
    settings, reads = (
        (key for one in own for key in one.settings),
        (name for one in own for name in one.reads),
    )
    return list(dict.fromkeys([*_EVIDENCE_SETTINGS, *settings])), list(dict.fromkeys([*_EVIDENCE, *reads]))


def _is_validated(config: Config) -> bool:
    return config.validation.enabled
