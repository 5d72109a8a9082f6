"""An archive of ten times the size takes at most 12 times the time and memory; one too large is refused.

Run: python benchmarks/archives.py. Each is read in a process of its own. Time is processor time, and memory
is the rise of the peak; both leave out start-up. Exits non-zero if a target is missed.
"""

import argparse
import gzip
import multiprocessing
import resource
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd

from daily_rows import DAYS, write_network
from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers import read_records
from regfreq.readers.files.archive import UNPACKED_BYTES

MAX_GROWTH = 12
MAX_REFUSAL_SECONDS = 5
ARCHIVES = ("daily.csv.gz", "one_file.zip", "file_per_site.zip")


def write_archives(folder: Path, rows: int) -> pd.DataFrame:
    maxima = write_network(folder / "daily.csv", rows)
    text = (folder / "daily.csv").read_bytes()
    (folder / "daily.csv.gz").write_bytes(gzip.compress(text, 1))
    with zipfile.ZipFile(folder / "one_file.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("daily.csv", text)
    header, *lines = text.splitlines(keepends=True)
    with zipfile.ZipFile(folder / "file_per_site.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for first in range(0, len(lines), len(DAYS)):
            archive.writestr(f"{first}.csv", b"".join([header, *lines[first : first + len(DAYS)]]))
    return maxima


def write_too_large(folder: Path) -> list[Path]:
    block = b"1,2001,5\n" * 1_000_000
    blocks = UNPACKED_BYTES // len(block) + 1
    (folder / "large.gz").write_bytes(gzip.compress(block) * blocks * 10)
    with (
        zipfile.ZipFile(folder / "large.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("large.csv", "w") as member,
    ):
        member.writelines([block] * blocks)
    return [folder / "large.gz", folder / "large.zip"]


def measure(path: Path) -> tuple[pd.DataFrame | str, float, float]:
    """The maxima or the refusal, seconds and bytes."""

    def peak() -> int:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

    start, before = time.process_time(), peak()
    try:
        outcome = read_records(RecordsSettings(path=path)).maxima[["site_id", "year", "value"]]
    except InputError as refusal:
        outcome = str(refusal)
    return outcome, time.process_time() - start, peak() - before


def apart(job: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(job, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=30, help="of 50 years of days, in the smaller archives")
    sites = parser.parse_args().sites
    costs: dict[str, list[tuple[float, float]]] = {name: [] for name in ARCHIVES}
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for rows in (sites * len(DAYS), 10 * sites * len(DAYS)):
            expected = apart(write_archives, Path(folder), rows)
            for name in ARCHIVES:
                maxima, seconds, memory = apart(measure, Path(folder, name))
                pd.testing.assert_frame_equal(maxima, expected, rtol=1e-12)
                costs[name].append((seconds, memory))
                print(f"{name:>18}, {rows:>10,} rows: {seconds:5.2f} s, {memory / 1e6:5.0f} MB")
        for name, (small, large) in costs.items():
            slower, larger = large[0] / small[0], large[1] / small[1]
            print(f"{name:>18}: {slower:.1f} times the time, {larger:.1f} the memory (at most {MAX_GROWTH})")
            missed |= max(slower, larger) > MAX_GROWTH
        for path in apart(write_too_large, Path(folder)):
            refusal, seconds, memory = apart(measure, path)
            print(f"{seconds:.2f} s (at most {MAX_REFUSAL_SECONDS}), {memory / 1e6:.0f} MB: {refusal}")
            missed |= seconds > MAX_REFUSAL_SECONDS or "above the limit" not in refusal
    if missed:
        sys.exit("missed a target")


if __name__ == "__main__":
    main()
