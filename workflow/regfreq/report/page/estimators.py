"""The estimators that ran, for the methods. One that the template has no words for describes itself."""

import inspect
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import NamedTuple

from regfreq.estimators.registry import Estimator, registered
from regfreq.report.view import View


class Described(NamedTuple):
    method: str
    own_words: Callable[[], str]  # called only where needed, since it imports the estimator
    notes: list[str]  # those of the ungauged estimate concern single sites, and are left out


def that_ran(results: View) -> list[Described]:
    ran, described = set(results["estimates"]["method"].unique()), []
    for name, estimator in registered("study").items():
        notes = [
            results.words.say(note).rstrip(".") for note in results.main.rows("notes", "topic", name)["note"]
        ]
        for at, method in enumerate(method for method in estimator.methods if method in ran):
            described.append(
                Described(
                    method,
                    partial(_docstring, estimator, results),
                    [] if at or name == "ungauged" else notes[:1],
                )
            )
    return described


def _docstring(estimator: Estimator, results: View) -> str:
    """The first paragraph of its function's, or of its module's."""
    function = estimator.function
    if isinstance(function, str):
        module, name = function.split(":")
        function = getattr(import_module(f"regfreq.estimators.{module}"), name)
    text = inspect.getdoc(function) or inspect.getdoc(inspect.getmodule(function)) or ""
    return results.words.say(" ".join(text.split("\n\n")[0].replace("`", "").split()))
