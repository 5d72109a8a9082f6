"""Distances in feature space, and cutting it into cells small enough for exact linear algebra."""

import numpy as np


def distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.sqrt(np.where(squares > 1e-12, squares, 0))


def halved(items: np.ndarray, points: np.ndarray, sizes: np.ndarray, largest: int) -> list[np.ndarray]:
    """Cuts across the widest feature until no part is over `largest`."""
    if sizes.sum() <= largest or len(items) == 1:
        return [items]
    order = (
        np.argsort(points[:, points.var(axis=0).argmax()], kind="stable")
        if points.size
        else np.arange(len(items))
    )
    parts = -(-sizes.sum() // largest)
    cut = np.abs(sizes[order].cumsum()[:-1] - sizes.sum() * (parts // 2) / parts).argmin() + 1
    return [
        part
        for half in (order[:cut], order[cut:])
        for part in halved(items[half], points[half], sizes[half], largest)
    ]
