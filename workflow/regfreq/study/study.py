"""A whole study in memory."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
import scipy.linalg  # noqa: F401 (its BLAS must be loaded before it can be limited)
from threadpoolctl import threadpool_limits

from regfreq.config import paths
from regfreq.config.load import load_studies, validated
from regfreq.errors import InputError
from regfreq.storage import files, layout
from regfreq.study.plan import STEPS, Context, mapping, name_of, steps
from regfreq.study.results import Results

Table: TypeAlias = pd.DataFrame | str | PathLike | list | Mapping[str, Any]
_TABLES = ("records", "sites", "historical", "ungauged", "grid")


class Study:
    """`records` and `sites` are data frames or paths, and the keywords are the configuration's keys.

    A frame can stand wherever a section has a `path`, as in `records={"path": frame, "units": "m3/s"}`.
    """

    def __init__(self, records: Table, sites: Table | None = None, **settings: Any) -> None:
        self._frames: dict[str, pd.DataFrame] = {}
        given = {"records": records, "sites": sites, **settings}
        for key in (
            key for key in _TABLES if isinstance(given.get(key), pd.DataFrame | str | PathLike | list)
        ):
            given[key] = {"path": given[key]}
        self.config = validated(self._with_frames_named(given, ""), Path.cwd(), "")

    @classmethod
    def from_config(cls, path: str | PathLike, study: str = "") -> "Study":
        """From a configuration, or a folder with a config.yaml. `study` names one of its `studies`."""
        studies = load_studies(paths.config_file(Path(path)))
        if study not in studies:
            raise InputError(f"{path}: give `study` as one of {', '.join(map(repr, studies))}.")
        return cls(**dict(studies[study]))

    def run(self) -> Results:
        """Writes nothing. A grid is checked, and its maps are worked out when the results are saved."""
        work: dict[str, Any] = {}
        tables: dict[str, pd.DataFrame] = {}
        maps, order = None, steps()
        order.insert(len(STEPS), mapping())
        # As in a job: on more threads, BLAS adds up in another order and changes the last digits.
        with paths.frames_as_files(self._frames), threadpool_limits(1, "blas"):
            for step in (step for step in order if step.enabled(self.config)):
                products = step.run(self.config, work, Context()).items()
                work |= {name_of(file): product for file, product in products if file.startswith("work/")}
                tables |= {Path(file).stem: product for file, product in products if file.endswith(".csv")}
                maps = dict(products).get(layout.GRID, maps)
        return Results(self.config, list(tables), lambda name: files.as_in_a_file(tables[name]), maps)

    def _with_frames_named(self, given: Any, section: str) -> Any:
        if isinstance(given, pd.DataFrame):
            self._frames[f"{section} (data frame)"] = given.copy()
            return f"{section} (data frame)"
        if isinstance(given, Mapping):
            return {key: self._with_frames_named(one, section or key) for key, one in given.items()}
        return given
