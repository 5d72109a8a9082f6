"""A bracketing root finder (Chandrupatla 1997).

Importing scipy.optimize would cost a pipeline job more than all of its fits.
"""

from collections.abc import Callable
from math import isnan


def find_root(
    function: Callable[[float], float], a: float, b: float, tolerance: float = 1e-13
) -> float | None:
    """The root between `a` and `b`, or None where the function does not change sign or is undefined."""
    fa, fb = function(a), function(b)
    if fa == 0 or fb == 0:
        return a if fa == 0 else b
    if not (fa < 0 < fb or fb < 0 < fa):
        return None
    fraction = 0.5
    while True:
        x = a + fraction * (b - a)
        fx = function(x)
        if isnan(fx):
            return None
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        best = a if abs(fa) < abs(fb) else b
        least = tolerance * (1 + abs(best)) / abs(b - a)
        if fa == 0 or least > 0.5:
            return best
        position, height = (a - b) / (c - b), (fa - fb) / (fc - fb)
        if height**2 < position and (1 - height) ** 2 < 1 - position:  # inverse quadratic is monotone here
            fraction = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        else:
            fraction = 0.5
        fraction = min(max(fraction, least), 1 - least)
