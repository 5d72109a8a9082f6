"""Ten million daily rows become annual maxima in at most 30 s and 2 GB, and a tenth of them takes
at least a twelfth of the time and memory, as plain text and in archives.

Run: python benchmarks/daily_rows.py. Each size is read by `regfreq read` in a process of its own, and what it
prints is compared with the maxima that were written. Exits non-zero if a target is missed.
"""

import argparse
import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

MAX_SECONDS = 30
MAX_BYTES = 2e9
MAX_GROWTH = 12  # of processor time and of memory, for ten times the rows
PACKINGS = (".csv", ".csv.gz", ".zip")
DAYS = np.arange("1970-01-01", "2020-01-01", dtype="datetime64[D]")


def write_network(path: Path, rows: int) -> pd.DataFrame:
    """Write at least `rows` rows of 50-year records, and return their annual maxima."""
    random = np.random.default_rng(1)
    maxima = []
    with path.open("wb") as file:
        file.write(b"site_id,date,flow\n")
        for number in range(-(-rows // len(DAYS))):
            site = f"{number:08}"
            flow = random.lognormal(4, 1, len(DAYS)).round(3)
            table = pa.table({"site_id": pa.repeat(site, len(DAYS)), "date": DAYS, "flow": flow})
            csv.write_csv(table, file, csv.WriteOptions(include_header=False, quoting_style="none"))
            largest = pd.Series(flow).groupby(pd.DatetimeIndex(DAYS).year.astype("int64")).max()
            maxima.append(pd.DataFrame({"site_id": site, "year": largest.index, "value": largest.to_numpy()}))
    return pd.concat(maxima, ignore_index=True)


def write_packed(folder: Path, rows: int) -> pd.DataFrame:
    expected = write_network(plain := folder / "daily.csv", rows)
    with plain.open("rb") as source, gzip.open(folder / "daily.csv.gz", "wb", compresslevel=1) as packed:
        shutil.copyfileobj(source, packed)
    with zipfile.ZipFile(folder / "daily.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(plain, plain.name)
    return expected


def measure(records: Path, expected: pd.DataFrame) -> tuple[float, float]:
    """Seconds of processor time and peak bytes, start-up included."""
    printed = records.with_name("maxima.csv")
    with printed.open("w") as output:
        command = [sys.executable, "-m", "regfreq", "read", str(records)]
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"regfreq read failed on {records.name}")
    pd.testing.assert_frame_equal(pd.read_csv(printed, dtype={"site_id": str}), expected, rtol=1e-12)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    rows = parser.parse_args().rows
    costs = []
    for size in (rows // 10, rows):
        # A child's peak memory starts from its parent's, so another process writes.
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as writer:
            expected = writer.submit(write_packed, Path(folder), size).result()
            costs.append([measure(Path(folder, f"daily{packing}"), expected) for packing in PACKINGS])
    small, large = np.array(costs)
    for packing, (seconds, peak), (slower, larger) in zip(PACKINGS, large, large / small, strict=True):
        print(
            f"{rows:,} rows, {packing:7}: {seconds:5.1f} s of processor time ({slower:.1f} times that of a "
            f"tenth), {peak / 1e9:.2f} GB ({larger:.1f} times)"
        )
    print(f"targets: {MAX_SECONDS} s, {MAX_BYTES / 1e9:g} GB and {MAX_GROWTH} times")
    if (large > [MAX_SECONDS, MAX_BYTES]).any() or (large / small > MAX_GROWTH).any():
        sys.exit("a target is missed")


if __name__ == "__main__":
    main()
