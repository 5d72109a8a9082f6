"""Garbage collection for the processes of a run, which load large libraries and soon end."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def collect_seldom() -> None:
    """Call it before the heavy imports: searching them for cycles takes a quarter of a small job's time."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
