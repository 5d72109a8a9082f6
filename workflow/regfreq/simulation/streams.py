"""Random streams that depend on a seed and a label alone, never on the order of work."""

import hashlib

import numpy as np


def stream_seed(seed: int, *labels: object) -> int:
    return int.from_bytes(hashlib.sha256(repr((int(seed), *map(str, labels))).encode()).digest()[:16])


def stream(seed: int, *labels: object) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(stream_seed(seed, *labels)))


def block_sizes(total: int, largest: int) -> list[int]:
    """Near-equal blocks, so that memory does not grow with the number of simulations."""
    count = -(-total // largest)
    return [total // count + (block < total % count) for block in range(count)]
