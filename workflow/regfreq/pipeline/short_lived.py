"""A quick start for the processes of a run, which load large libraries and soon end."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def collect_seldom() -> None:
    """Call it before the heavy imports: searching them for cycles takes a quarter of a small job's time."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


@contextmanager
def deferring(*names: str) -> Iterator[None]:
    """Whoever imports one of these modules meanwhile gets a stand-in, which loads it at its first use."""

    class StandIn(ModuleType):
        def __getattr__(self, attribute: str) -> Any:
            withdraw()
            return getattr(import_module(self.__name__), attribute)

    def withdraw() -> None:
        for name in (name for name in names if isinstance(sys.modules.get(name), StandIn)):
            del sys.modules[name]

    for name in names:
        sys.modules.setdefault(name, StandIn(name))
    try:
        yield
    finally:
        withdraw()
