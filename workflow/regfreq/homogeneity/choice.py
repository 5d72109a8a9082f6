"""The choice of a regional distribution from the L-moment diagram (Hosking and Wallis 1997, chapter 5)."""

from collections.abc import Mapping

import numpy as np

from regfreq.distributions import tau4_of_tau3

CANDIDATES = ("glo", "gev", "gno", "pe3", "gpa")
FALLBACK = "wak"
CRITICAL_Z = 1.64


def accepted(z: Mapping[str, float]) -> list[str]:
    return sorted((family for family in z if abs(z[family]) <= CRITICAL_Z), key=lambda name: abs(z[name]))


def selected(z: Mapping[str, float]) -> str:
    return next(iter(accepted(z)), FALLBACK)


def curve_distances(t3: np.ndarray, t4: np.ndarray, trim: tuple[int, int]) -> dict[str, np.ndarray]:
    """How far each candidate's curve lies above the point (t3, t4), in L-kurtosis, as Z measures it."""
    return {family: tau4_of_tau3(family, t3, trim) - t4 for family in CANDIDATES}
