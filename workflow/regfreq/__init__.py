"""Regional frequency analysis of floods and other annual extremes.

The names in `__all__` are the public interface. Each is imported when first used, so that the command line
and the pipeline's jobs start quickly.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "CovariateFit": "distributions",
    "Distribution": "distributions",
    "FitError": "errors",
    "InputError": "errors",
    "RegfreqError": "errors",
    "RegionTests": "homogeneity.measures",
    "Results": "study.results",
    "Study": "study.study",
    "bulletin_17c": "estimators.bulletin_17c",
    "cross_correlation": "gauges.correlation",
    "fit": "distributions",
    "from_lmoments": "distributions",
    "from_params": "distributions",
    "growth_bounds": "estimators.index_flood.textbook",
    "index_flood_with_history": "history.likelihood",
    "lag1_correlation": "gauges.correlation",
    "lmoments": "lmoments",
    "open_results": "study.results",
    "plotting_positions": "history.likelihood",
    "pwms": "lmoments",
    "region_tests": "homogeneity.measures",
    "site_lmoments": "gauges.table",
    "snakefile": "pipeline.places",
    "trend_tests": "screening.trends",
}
__all__ = list(_HOMES)


class _Package(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name in ("diagnostics", "distributions"):
            return import_module(f"regfreq.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'regfreq' has no attribute '{name}'")
        return getattr(import_module(f"regfreq.{_HOMES[name]}"), name)

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the module `lmoments` would otherwise hide the function of that name.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*_HOMES, "__version__"]


sys.modules[__name__].__class__ = _Package
