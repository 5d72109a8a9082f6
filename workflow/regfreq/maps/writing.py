"""A study's maps, worked out block by block as they are written."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from regfreq.errors import RegfreqError
from regfreq.maps.geotiff import write_geotiffs
from regfreq.maps.netcdf import Block, Legend, write_netcdf
from regfreq.maps.surface import BLANK, OUTSIDE, Surface
from regfreq.readers.grids.cells import Grid
from regfreq.regions.features import Features
from regfreq.storage import files, layout

_MOST_CELLS, _MOST_VALUES = 50_000, 500_000  # in a block


@dataclass(frozen=True)
class Maps:
    grid: Grid
    columns: Mapping[str, str]  # the grid's name for each that the features use
    features_of: Callable[[pd.DataFrame], Features]
    surface: Surface
    legend: Legend

    def write(self, folder: Path) -> None:
        layers = len(self.surface.evidence) * len(self.legend.periods)
        cells = min(_MOST_CELLS, max(_MOST_VALUES // layers, 1))
        try:
            with files.atomic(folder / layout.GRID) as partial:
                write_netcdf(partial, self.grid, self.legend, self._blocks(cells), cells)
                if self.grid.is_regular:
                    write_geotiffs(partial, folder / layout.GEOTIFFS, self.grid, self.legend)
        except RuntimeError as error:  # as the NetCDF library reports a full disk
            raise RegfreqError(f"{folder / layout.GRID}: {error}. Check that the disk has room.") from None

    def _blocks(self, cells: int) -> Iterator[Block]:
        blank = outside = 0
        for window, places in self.grid.blocks(self.columns, cells):
            values = self.surface.at(self.features_of(places))
            marks = values[OUTSIDE].max(axis=0)
            blank, outside = blank + np.sum(marks == BLANK), outside + np.sum(marks == 1)
            yield window, places, values
        logging.getLogger(__name__).info(
            f"{self.grid.size - blank:,} cells have values, and {outside:,} of them lie outside the range of "
            f"the gauges. {blank:,} are blank, since they lack a feature."
        )
