"""Asquith's (2007) Table 4: the generalized lambda's 0.98 quantile from samples that hold one high outlier.

Run: python benchmarks/contamination.py. Prints our figures beside his, which are in brackets. Exits non-zero
unless his conclusion holds from 20 values on: TL-moments are less biased than L-moments, and more variable.
"""

import argparse
import sys

import numpy as np

import regfreq

PARENT = regfreq.from_params("gld", {"xi": 3692.8, "alpha": 3703.1, "k": 4.7172, "h": 0.081076})
OUTLIER = 9033.0
PROBABILITY = 0.98
TRIMS = ((0, 0), (1, 1))
# By sample size: the mean error with L- and with TL-moments, then the L-scale of the error with each.
PUBLISHED = {
    10: (5991, 6861, 1224, 5391),
    20: (3325, 2310, 601.6, 1440),
    30: (2415, 1121, 472.8, 812.6),
    40: (1984, 814.5, 383.3, 623.1),
    60: (1490, 553.0, 286.2, 432.6),
    80: (1138, 314.8, 229.7, 345.7),
    100: (957.1, 275.0, 203.0, 312.2),
    150: (626.0, 152.4, 156.7, 255.7),
    200: (484.1, 131.1, 134.3, 201.3),
}


def quantile_errors(samples: np.ndarray, trim: tuple[int, int]) -> np.ndarray:
    """Estimate less truth, for the samples that have a fit."""
    estimates = []
    for sample in samples:
        try:
            estimates.append(regfreq.fit(sample, "gld", trim=trim).ppf(PROBABILITY))
        except regfreq.FitError:
            continue
    return np.array(estimates) - PARENT.ppf(PROBABILITY)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--simulations", type=int, default=500)
    parser.add_argument("--sizes", type=int, nargs="+", choices=list(PUBLISHED), default=list(PUBLISHED))
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    print(f"The parent's {PROBABILITY} quantile is {PARENT.ppf(PROBABILITY):.1f}.\n")
    print("| n | Bias, L | Bias, TL | L-scale, L | L-scale, TL | No fit, L | No fit, TL |")
    print("| ---: " * 7 + "|")
    contrary = []
    for size in options.sizes:
        samples = PARENT.rvs((options.simulations, size), np.random.default_rng([options.seed, size]))
        samples[:, -1] = OUTLIER
        errors = [quantile_errors(samples, trim) for trim in TRIMS]
        bias, spread = np.transpose([regfreq.lmoments(error, 2) for error in errors])
        cells = [
            f"{ours:.0f} ({his:.0f})" for ours, his in zip([*bias, *spread], PUBLISHED[size], strict=True)
        ]
        cells += [str(options.simulations - error.size) for error in errors]
        print(f"| {size} | {' | '.join(cells)} |", flush=True)
        if size >= 20 and not (abs(bias[1]) < abs(bias[0]) and spread[1] > spread[0]):
            contrary.append(size)
    print(f"\nAsquith's conclusion {f'fails at sizes {contrary}' if contrary else 'holds'}.")
    return 1 if contrary else 0


if __name__ == "__main__":
    sys.exit(main())
