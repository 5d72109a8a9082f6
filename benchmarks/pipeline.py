"""Whole runs on 2 cores: the example, a run with nothing to do, Great Plains, and simulated networks.

Run: python benchmarks/pipeline.py [CASE ...]. Each rule's processor time and peak memory come from its logs.
Great Plains is read from $REGFREQ_TEST_DATA or ../shared. Exits non-zero if a target is missed.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from networks import SHARED, great_plains_config
from regfreq.pipeline.places import EXAMPLE, ONE_THREAD
from regfreq.readers import limits

SIZES = (1_100, 11_000)
COST = re.compile(r"^cost: ([\d.]+) s of processor time, (\d+) MB", re.MULTILINE)

Target = tuple[str, float, float]  # what, measured, most allowed


@dataclass(frozen=True)
class Run:
    seconds: float
    jobs: dict[str, list[tuple[float, int]]]  # by rule: processor seconds and peak MB

    @property
    def peak(self) -> int:
        return max(megabytes for jobs in self.jobs.values() for _, megabytes in jobs)


def regfreq(*arguments: object) -> None:
    python("-m", "regfreq", *arguments)


def python(*arguments: object) -> None:
    environment = os.environ | ONE_THREAD
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, env=environment
    )
    if done.returncode:
        sys.exit(done.stderr)


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(title: str, config: Path, out: Path, by_rule: bool = True) -> Run:
    start, used = time.perf_counter(), processor_seconds()
    regfreq("run", config, "--out", out, "--cores", 2)
    seconds, jobs = time.perf_counter() - start, defaultdict(list)
    for log in sorted(out.glob("logs/*.log"), key=lambda path: path.stat().st_mtime):
        if cost := COST.search(log.read_text(encoding="utf-8")):
            jobs[re.sub(r"_\d+$", "", log.stem)].append((float(cost[1]), int(cost[2])))
    print(f"{title}: {seconds:.1f} s, {processor_seconds() - used:.1f} s of processor time", flush=True)
    for rule, costs in jobs.items() if by_rule else ():
        times, peaks = zip(*costs, strict=True)
        print(
            f"  {rule:<14}{len(costs):>3} jobs {sum(times):8.1f} s of processor time {max(peaks):6} MB a job"
        )
    return Run(seconds, jobs)


def example(folder: Path) -> Iterator[Target]:
    yield "example, s", timed("Example", EXAMPLE, folder).seconds, 20
    yield "nothing to do, s", timed("Nothing to do", EXAMPLE, folder, by_rule=False).seconds, 3


def great_plains(folder: Path) -> Iterator[Target]:
    if not (SHARED / "networks").is_dir():
        print(f"Great Plains: skipped, as there are no networks in {SHARED}")
        return
    config = great_plains_config(folder)
    run = timed("Great Plains", config, folder / "results")
    yield "Great Plains, s", run.seconds, 45
    yield "Great Plains, MB a job", run.peak, 1000
    again = timed("Nothing to do", config, folder / "results", by_rule=False)
    yield "Great Plains with nothing to do, s", again.seconds, 3


def scaling(folder: Path) -> Iterator[Target]:
    runs = []
    for sites in SIZES:
        network = folder / str(sites)
        regfreq("simulate", network, "--sites", sites)
        runs.append(timed(f"{sites:,} simulated gauges", network, network / "results"))
    yield f"time of {SIZES[1]:,} gauges over that of {SIZES[0]:,}", runs[1].seconds / runs[0].seconds, 12
    yield f"{SIZES[1]:,} gauges, MB a job", runs[1].peak, 2000


def largest(folder: Path) -> list[Target]:
    """The most sites that regfreq reads. It has no target, and takes most of an hour."""
    regfreq("simulate", folder, "--sites", limits.SITES)
    timed(f"{limits.SITES:,} simulated gauges", folder, folder / "results")
    return []


def main() -> None:
    cases = {case.__name__: case for case in (example, great_plains, scaling, largest)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", metavar="CASE", help=f"{', '.join(cases)}. The last only if named."
    )
    chosen = parser.parse_args().cases or list(cases)[:-1]
    if unknown := set(chosen) - set(cases):
        parser.error(f"no case {min(unknown)}")
    targets: list[Target] = []
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            targets += cases[name](Path(folder))
    for what, measured, most in targets:
        print(f"{what:<44}{measured:8.1f}  at most {most:<5g} {'met' if measured <= most else 'MISSED'}")
    sys.exit(any(measured > most for _, measured, most in targets))


if __name__ == "__main__":
    main()
