"""H and Z, and growth bounds, on one core: beside the floor, and beside lmomRFA where R has it.

The floor is the time NumPy's SFC64 takes to draw as many float32 uniforms as the simulation needs values.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import shutil
import subprocess
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import regfreq
from networks import SHARED, require_shared

NSIM, ROUNDS, REPEATS = 10_000, 5, 7
PERIODS, CORRELATION = [2, 10, 50, 100, 1000], 0.5
TARGETS = {"H and Z": 1.6, "bounds": 2.7}  # times the floor
PEER = f"""
suppressMessages(library(lmomRFA))
d <- as.regdata(read.csv(commandArgs(TRUE)[1])[c("site_id", "n", "l1", "t", "t3", "t4", "t5")])
fit <- regfit(d, "gev")
warm <- function(work) {{ work(100); sum(system.time(work({NSIM}))[1:2]) }}
cat(warm(function(n) regtst(d, nsim = n)), warm(function(n) regsimq(fit$qfunc, cor = {CORRELATION},
    nrec = d$n, nrep = n, fit = "gev", f = 1 - 1 / c({", ".join(map(str, PERIODS))}))))
"""


def median_seconds(works: list[Callable[[], object]]) -> np.ndarray:
    """CPU seconds. The works take turns, so that a change in the machine's load meets them all."""
    seconds = np.empty((REPEATS, len(works)))
    for repeat, which in np.ndindex(seconds.shape):
        start = time.process_time()
        works[which]()
        seconds[repeat, which] = time.process_time() - start
    return np.median(seconds, axis=0)


def peer_seconds(table: Path) -> list[float]:
    if not shutil.which("Rscript"):
        return []
    done = subprocess.run(
        ["Rscript", "-e", PEER.replace("\n    ", " "), table], capture_output=True, text=True
    )
    return [] if done.returncode else [float(seconds) for seconds in done.stdout.split()]


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    require_shared()
    table = SHARED / "networks/published/cascades.csv"
    sites = pd.read_csv(table)
    rng, uniforms = np.random.Generator(np.random.SFC64(1)), np.empty(NSIM * sites["n"].sum(), np.float32)
    works = {
        "H and Z": lambda nsim=NSIM: regfreq.region_tests(sites, nsim),
        "bounds": lambda nsim=NSIM: regfreq.growth_bounds(sites, "gev", PERIODS, CORRELATION, nsim),
    }
    timed = [lambda: rng.random(dtype=np.float32, out=uniforms), *works.values()]
    # R takes its turn too. A best time would favour our short runs, which fit into a quiet moment.
    rounds = [[*median_seconds(timed), *peer_seconds(table)] for _ in range(ROUNDS)]
    floor, *seconds = np.median(rounds, axis=0)
    ours, peer = seconds[: len(works)], seconds[len(works) :]
    print(f"Cascades, {NSIM:,} simulations. The floor is {floor * 1000:.1f} ms.")
    for row, (name, work) in enumerate(works.items()):
        beside = "R or lmomRFA is not installed"
        if peer:
            beside = f"lmomRFA {peer[row] / floor:.0f} x the floor, so {peer[row] / ours[row]:.1f} x as fast"
        memory = [
            f"{peak_megabytes(lambda nsim=nsim, work=work: work(nsim)):.1f}" for nsim in (20_000, 200_000)
        ]
        ratio = f"{ours[row] / floor:.2f} x the floor (target {TARGETS[name]})"
        print(f"{name}: {ours[row] * 1000:.1f} ms, {ratio}; {beside}")
        print(f"  peak MB at 20,000 and 200,000 simulations: {', '.join(memory)}")


if __name__ == "__main__":
    main()
