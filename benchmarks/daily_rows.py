"""Ten million daily rows become annual maxima in at most 30 s and 2 GB, and time grows linearly.

Run: python benchmarks/daily_rows.py. Each size is read by `regfreq read` in a process of its own, and what it
prints is compared with the maxima that were written. Exits non-zero if a target is missed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

MAX_SECONDS = 30
MAX_BYTES = 2e9
MAX_GROWTH = 1.5  # of the processor time per row, from a quarter of the rows to all of them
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


def measure(rows: int) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of processor time and peak bytes, start-up included."""
    with tempfile.TemporaryDirectory() as folder:
        records, printed = Path(folder, "daily.csv"), Path(folder, "maxima.csv")
        with ProcessPoolExecutor(1) as writer:  # a child's peak memory starts from its parent's
            expected = writer.submit(write_network, records, rows).result()
        with printed.open("w") as output:
            start = time.perf_counter()
            command = [sys.executable, "-m", "regfreq", "read", str(records)]
            process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        if status:
            sys.exit(f"regfreq read failed on {rows:,} rows")
        pd.testing.assert_frame_equal(pd.read_csv(printed, dtype={"site_id": str}), expected, rtol=1e-12)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, usage.ru_utime + usage.ru_stime, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    rows = parser.parse_args().rows
    processor_per_row = []
    for size in (rows // 4, rows // 2, rows):
        seconds, processor, peak = measure(size)
        processor_per_row.append(processor / size)
        print(
            f"{size:>12,} rows: {seconds:5.1f} s, {processor:5.1f} s of processor time, {peak / 1e9:.2f} GB"
        )
    growth = processor_per_row[-1] / processor_per_row[0]
    print(f"time per row at the largest size is {growth:.2f} times that at the smallest")
    if seconds > MAX_SECONDS or peak > MAX_BYTES or growth > MAX_GROWTH:
        sys.exit(f"missed: the targets are {MAX_SECONDS} s, {MAX_BYTES / 1e9:g} GB and {MAX_GROWTH} times")


if __name__ == "__main__":
    main()
