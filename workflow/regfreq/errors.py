"""The errors that regfreq raises on purpose. The command line prints them without a traceback."""

from typing import Any


class RegfreqError(Exception):
    """Base of every error that names a cause the user can act on."""


class InputError(RegfreqError, ValueError):
    """A file, a setting or an argument cannot be used. The message names the place, cause and remedy."""


class NoUsableSite(InputError):
    """Every site was left out."""


class FitError(RegfreqError, ValueError):
    """The fit that was asked for does not exist for these data. The message says why."""


def require_columns(frame: Any, labels: list[str], numbers: list[str]) -> None:
    """Of a user's data frame, with a cell in every row."""
    for name in [*labels, *numbers]:
        if name not in getattr(frame, "columns", ()):
            raise InputError(
                f"there is no column '{name}'. Give a data frame of {', '.join(labels + numbers)}."
            )
        if len(frame) and (
            frame[name].isna().any() or (name in numbers and frame[name].dtype.kind not in "fiu")
        ):
            raise InputError(
                f"the column '{name}' has a blank, or text for a number. Correct or drop that row."
            )
