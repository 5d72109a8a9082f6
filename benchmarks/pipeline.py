"""Whole runs on 2 cores: the example and Great Plains beside the first release, rainfall, and scaling.

Run: python benchmarks/pipeline.py [CASE ...]. Each rule's processor time and peak memory come from its logs.
Real networks are read from $REGFREQ_TEST_DATA or ../shared. Exits non-zero if a target is missed.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from networks import SHARED, great_plains_config
from regfreq.pipeline import resources
from regfreq.pipeline.places import EXAMPLE, ONE_THREAD, ROOT
from regfreq.pipeline.wiring import Pipeline
from regfreq.readers import limits

RELEASE = "b804789"
SIZES = (1_100, 11_000)
COST = re.compile(r"^cost: ([\d.]+) s of processor time, (\d+) MB", re.MULTILINE)

Target = tuple[str, float, float]  # what, measured, most allowed


@dataclass(frozen=True)
class Run:
    seconds: float
    processor_seconds: float
    jobs: dict[
        str, list[tuple[float, int]]
    ]  # by rule, with _ if it has batches: processor seconds and peak MB

    @property
    def peak(self) -> int:
        return max(megabytes for jobs in self.jobs.values() for _, megabytes in jobs)


def python(*arguments: object, tree: Path = ROOT) -> None:
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(tree / "workflow")}
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, env=environment
    )
    if done.returncode:
        sys.exit(done.stderr)


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(title: str, config: Path, out: Path, tree: Path = ROOT, by_rule: bool = True) -> Run:
    start, used = time.perf_counter(), processor_seconds()
    python("-m", "regfreq", "run", config, "--out", out, "--cores", 2, tree=tree)
    seconds, used, jobs = time.perf_counter() - start, processor_seconds() - used, defaultdict(list)
    for log in sorted(out.glob("logs/*.log"), key=lambda path: path.stat().st_mtime):
        if cost := COST.search(log.read_text(encoding="utf-8")):
            jobs[re.sub(r"\d+$", "", log.stem)].append((float(cost[1]), int(cost[2])))
    print(f"{title}: {seconds:.1f} s, {used:.1f} s of processor time", flush=True)
    for rule, costs in jobs.items() if by_rule else ():
        times, peaks = zip(*costs, strict=True)
        print(
            f"  {rule:<14}{len(costs):>3} jobs {sum(times):8.1f} s of processor time {max(peaks):6} MB a job"
        )
    return Run(seconds, used, jobs)


def beside_release(title: str, folder: Path, config: Callable[[Path], Path], rounds: int) -> list[Target]:
    """The two take turns, and each counts with its best. `config` gives the study from a source tree."""
    trees = {f"release {RELEASE}": checked_out(folder), "now": ROOT}
    runs: dict[str, list[Run]] = defaultdict(list)
    for turn, (name, tree) in product(range(rounds), trees.items()):
        out = folder / f"{name} {turn}"
        runs[name].append(timed(f"{title}, {name}", config(tree), out, tree, tree == ROOT and not turn))
    before, now = (min(run.seconds for run in some) for some in runs.values())
    return [
        (f"{title}, time over the release's", now / before, 0.6),
        (f"{title}, MB a job", runs["now"][0].peak, 1000),
        (
            f"{title} with nothing to do, s",
            timed("Nothing to do", config(ROOT), out, by_rule=False).seconds,
            3,
        ),
    ]


def checked_out(folder: Path) -> Path:
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True)
    if archive.returncode:
        sys.exit(f"This needs a clone whose history holds {RELEASE}: {archive.stderr.decode()}")
    (tree := folder / "release").mkdir()
    subprocess.run(["tar", "-x", "-C", tree], input=archive.stdout, check=True)
    python("-m", "compileall", tree / "workflow")
    return tree


def example(folder: Path) -> list[Target]:
    return beside_release("Example", folder, lambda tree: tree / EXAMPLE.relative_to(ROOT), rounds=2)


def great_plains(folder: Path) -> list[Target]:
    return beside_release("Great Plains", folder, lambda _: great_plains_config(folder), rounds=1)


def durations(folder: Path) -> list[Target]:
    network, config = SHARED / "networks/rain_canada", folder / "config.yaml"
    settings = {"variable": "rainfall", "regions": {"features": ["elevation_m", "lon", "lat"]}}
    paths = {"records": {"path": str(network / "maxima.csv")}, "sites": {"path": str(network / "sites.csv")}}
    config.write_text(json.dumps(settings | paths), encoding="utf-8")
    run = timed("Canada's rainfall", config, folder / "results")
    return [
        ("Canada's rainfall, time over processor time", run.seconds / run.processor_seconds, 0.75),
        *requests("Canada's rainfall", run, config, folder / "results"),
    ]


def scaling(folder: Path) -> Iterator[Target]:
    runs = []
    for sites in SIZES:
        network = folder / str(sites)
        python("-m", "regfreq", "simulate", network, "--sites", sites)
        runs.append(timed(f"{sites:,} simulated gauges", network, network / "results"))
    yield f"time of {SIZES[1]:,} gauges over that of {SIZES[0]:,}", runs[1].seconds / runs[0].seconds, 12
    yield f"memory of {SIZES[1]:,} gauges over that of {SIZES[0]:,}", runs[1].peak / runs[0].peak, 12
    yield f"{SIZES[1]:,} gauges, MB a job", runs[1].peak, 2000
    yield from requests(f"{SIZES[1]:,} gauges", runs[1], network / "config.yaml", network / "results")


def requests(title: str, run: Run, config: Path, out: Path) -> Iterator[Target]:
    """The largest share that a job used of what it would ask of a cluster."""
    study = Pipeline(config, results=out).studies[""]
    rules = {log: "figure_batch" if log == "figures_" else log.rstrip("_") for log in run.jobs}
    for at, (what, ask, unit) in enumerate(
        [("time", resources.minutes, 60), ("memory", resources.megabytes, 1)]
    ):
        share, rule = max(
            (cost[at] / unit / ask(rule, study, 1), rule)
            for log, rule in rules.items()
            for cost in run.jobs[log]
        )
        yield f"{title}, {what} used over asked: {rule}", share, 1


def largest(folder: Path) -> list[Target]:
    """The most sites that regfreq reads. It has no target, and takes most of an hour."""
    python("-m", "regfreq", "simulate", folder, "--sites", limits.SITES)
    timed(f"{limits.SITES:,} simulated gauges", folder, folder / "results")
    return []


def main() -> None:
    cases = {case.__name__: case for case in (example, great_plains, durations, scaling, largest)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", metavar="CASE", help=f"{', '.join(cases)}. The last only if named."
    )
    chosen = parser.parse_args().cases or list(cases)[:-1]
    if unknown := set(chosen) - set(cases):
        parser.error(f"no case {min(unknown)}")
    targets: list[Target] = []
    python("-m", "compileall", ROOT / "workflow")
    for name in chosen:
        if name in ("great_plains", "durations") and not (SHARED / "networks").is_dir():
            print(f"{name}: skipped, as there are no networks in {SHARED}")
            continue
        with tempfile.TemporaryDirectory() as folder:
            targets += cases[name](Path(folder))
    for what, measured, most in targets:
        print(f"{what:<56}{measured:8.2f}  at most {most:<5g} {'met' if measured <= most else 'MISSED'}")
    sys.exit(any(measured > most for _, measured, most in targets))


if __name__ == "__main__":
    main()
