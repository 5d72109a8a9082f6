"""A small made-up network of rain gauges, and grids over it."""

import numpy as np
import pandas as pd

import regfreq

CRS = "EPSG:25832"
X, Y = 400_000 + 5_000.0 * np.arange(12), 5_645_000 - 5_000.0 * np.arange(9)


def height(x, y):
    return 300 + (x - 400_000) / 100 + 150 * np.sin((y - 5_600_000) / 9_000)


def true_mean(x, y):
    return 30 + height(x, y) / 40


def network(count=24, years=25, seed=1):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(X[1], X[-2], count).round(), rng.uniform(Y[-2], Y[1], count).round()
    sites = pd.DataFrame(
        {"site_id": [f"g{at}" for at in range(count)], "x": x, "y": y, "height": height(x, y)}
    )
    growth = 0.87 + 0.225 * rng.gumbel(size=(years, count))
    depths = pd.DataFrame(
        growth * true_mean(x, y), pd.RangeIndex(1980, 1980 + years, name="year"), sites["site_id"]
    )
    return depths.stack().rename("depth_mm").reset_index(), sites


def cells():
    x, y = (part.ravel() for part in np.meshgrid(X, Y))
    return pd.DataFrame({"x": x, "y": y, "height": height(x, y)})


def study(grid, records=None, sites=None, **settings):
    maxima, table = network()
    quick = {
        "variable": "rainfall",
        "regions": {"features": ["height", "lon", "lat"], "count": 2},
        "return_periods": [2, 100],
        "tests": {"nsim": 100},
        "bounds": {"nsim": 100},
    }
    sites = {"path": table, "crs": CRS} if sites is None else sites
    return regfreq.Study(maxima if records is None else records, sites, grid=grid, **quick | settings)
