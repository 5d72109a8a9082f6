"""Maps of the Swiss network: their bounds with each gauge left out, and their cost by the number of cells.

Run: python benchmarks/grid.py [coverage] [cost]. The network is read from $REGFREQ_TEST_DATA or ../shared.
Exits non-zero if a target is missed.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import regfreq
from networks import SHARED, require_shared
from regfreq.config.schema import Config
from regfreq.storage import layout
from regfreq.study.plan import STEPS, Context, after, mapping

SWISS = SHARED / "networks/rain_swiss"
SIZES = (100_000, 1_000_000)
Target = tuple[str, float, float, float]  # what, measured, least and most allowed


def swiss(grid: Path) -> tuple[Config, dict[str, Any]]:
    config = regfreq.Study(
        SWISS / "maxima.csv",
        {"path": SWISS / "sites.csv", "crs": "EPSG:21781"},
        regions={"features": ["elevation_m", "lon", "lat"]},
        tests={"nsim": 100},
        grid=grid,
    ).config
    return config, after([step.name for step in STEPS[:-1]], config, {}, Context())


def write_maps(config: Config, work: dict[str, Any], folder: Path) -> None:
    mapping().run(config, work, Context())[layout.GRID].write(folder)


def coverage(folder: Path) -> Iterator[Target]:
    """All is fitted again without the gauge, and its mean annual maximum is looked up in the map's file."""
    config, work = swiss(SWISS / "sites.csv")
    means, found = pd.read_csv(SWISS / "maxima.csv").groupby("site")["depth_mm"].mean(), []
    for point, site in enumerate(pd.read_csv(SWISS / "sites.csv")["site"]):
        sites = work["sites"]
        write_maps(config, work | {"sites": sites[sites["site_id"] != site]}, folder)
        with xr.open_dataset(folder / layout.GRID) as maps:
            found.append(
                [means[site], *(float(maps[f"index_{end}"][point]) for end in ("value", "lower", "upper"))]
            )
    mean, value, lower, upper = np.transpose(found)
    error = np.sqrt(np.mean(np.log(value / mean) ** 2))
    print(f"{len(mean)} gauges; root mean square error of the index value {error:.1%}")
    yield "gauges within the 90% bounds, %", 100 * np.mean((lower <= mean) & (mean <= upper)), 85, 95


def cost(folder: Path) -> Iterator[Target]:
    for suffix in (".csv", ".nc", ".tif"):
        measured = []
        for cells in SIZES:
            path = folder / f"{cells}{suffix}"
            for job in (make_grid, measure):  # each in a new process, whose peak memory is its own
                with multiprocessing.get_context("spawn").Pool(1) as pool:
                    result = pool.apply(job, (path,))
            measured.append(result)
            print(f"{cells:,} cells from {suffix}: {result[0]:.1f} s of processor time, {result[1]:.0f} MB")
        yield f"{suffix}: MB for a million cells", measured[1][1], 0, 1000
        yield f"{suffix}: their time over that of 100,000", measured[1][0] / measured[0][0], 0, 12


def make_grid(path: Path) -> Any:
    """Over the gauges, with the elevation of the Swiss grid and no blank cell."""
    import rasterio

    coarse = (
        pd.read_csv(SWISS / "grid.csv").set_index(["y_km", "x_km"]).to_xarray()["elevation_m"].fillna(500)
    )
    side = round(int(path.stem) ** 0.5)
    step = 100_000 / side
    x, y = 660_000 + step * (np.arange(side) + 0.5), 300_000 - step * (np.arange(side) + 0.5)
    heights = coarse.interp(x_km=x / 1000, y_km=y / 1000).to_numpy().round(1)
    grid = xr.Dataset({"elevation_m": (("y", "x"), heights)}, {"x": x.round(2), "y": y.round(2)})
    if path.suffix == ".csv":
        grid.to_dataframe().to_csv(path)
    elif path.suffix == ".nc":
        grid.to_netcdf(path)
    else:
        place = {"crs": "EPSG:21781", "transform": rasterio.Affine(step, 0, 660_000, 0, -step, 300_000)}
        with rasterio.open(path, "w", "GTiff", side, side, 1, dtype="float32", **place) as tiff:
            tiff.write(heights, 1)


def measure(path: Path) -> tuple[float, float]:
    """From opening the grid to the last GeoTIFF, with the fit; and the peak memory of the whole process."""
    config, work = swiss(path)
    start = time.process_time()
    write_maps(config, work, path.parent / "results")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.process_time() - start, peak / 1e6


def main(cases: list[str]) -> int:
    require_shared()
    missed = False
    for case in [one for one in (coverage, cost) if one.__name__ in cases or not cases]:
        with tempfile.TemporaryDirectory() as folder:
            for what, measured, least, most in case(Path(folder)):
                met = least <= measured <= most
                print(f"{what}: {measured:.1f} (target {least:g} to {most:g}){'' if met else ' MISSED'}")
                missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
