"""The errors that regfreq raises on purpose. The command line prints them without a traceback."""


class RegfreqError(Exception):
    """Base of every error that names a cause the user can act on."""


class InputError(RegfreqError, ValueError):
    """A file, a setting or an argument cannot be used. The message names the place, cause and remedy."""


class FitError(RegfreqError, ValueError):
    """The fit that was asked for does not exist for these data. The message says why."""
