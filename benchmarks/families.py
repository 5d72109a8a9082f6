"""A study's processor time with each family as `distribution`, beside its time with the GEV.

`python benchmarks/families.py [NETWORK [FAMILY ...]]`. The study runs in memory, so no start of Python
or figure dilutes the ratio. The GEV runs between the others, so that a change of load meets both.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
import time

import regfreq
from networks import require_shared, settings_of
from regfreq.distributions import FAMILIES

TARGET = 3.0
TRIMS = [(0, 0), (1, 1)]


def seconds(network: str, family: str, trim: tuple[int, int]) -> float:
    start = time.process_time()
    study = regfreq.Study(**settings_of(network), distribution=family, lmoments={"trim": trim})
    assert len(study.run().estimates)
    return time.process_time() - start


def main(network: str = "atlantic", *families: str) -> bool:
    require_shared()
    ratios = []
    for trim in TRIMS:
        seconds(network, "gev", trim)  # loads the libraries, and the tables that every study needs
        before = seconds(network, "gev", trim)
        print(f"{network}, trimming {trim}: {before:.1f} s with the GEV")
        for family in families or [name for name in FAMILIES if name != "gev"]:
            own, after = seconds(network, family, trim), seconds(network, "gev", trim)
            ratios.append(2 * own / (before + after))
            print(f"  {family:15}{own:6.1f} s{ratios[-1]:6.2f} x")
            before = after
    print(f"The slowest takes {max(ratios):.2f} times as long as the GEV (at most {TARGET:g}).")
    return max(ratios) <= TARGET


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
