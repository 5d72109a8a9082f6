"""Maximum likelihood for a location, a scale and perhaps a shape.

With a bound among the parameters, the likelihood can grow without limit as the bound closes on an observation
(Smith 1985). The estimate is then the highest local maximum, and there may be none.
"""

from collections.abc import Callable, Sequence

import numpy as np

from regfreq.lmoments import Array

StandardLogDensity = Callable[[Array, float], Array]

EDGE = 1e-3  # a shape this near a limit has run into it
ON_BOUND = 1e-6  # in units of the scale
RESTARTS = 4


def maximise_likelihood(
    x: Array,
    logpdf: StandardLogDensity,
    shapes: Sequence[float] = (),
    limits: tuple[float, float] = (-np.inf, np.inf),
    from_smallest: bool = False,
) -> tuple[float, float, float] | None:
    """Location, scale and shape at the best local maximum reached from any of `shapes`, if there is one.

    With no `shapes`, the family has no shape. With `from_smallest`, the location is a lower bound where the
    density is finite, so that the smallest value is its estimate.
    """
    centre = x.min() if from_smallest else np.median(x)
    spread = np.abs(x - centre).mean()
    z = (x - centre) / spread
    free = np.array([not from_smallest, True, bool(shapes)])

    def unpack(point: Array) -> tuple[float, float, float]:
        full = np.zeros(3)
        full[free] = point
        return full[0], np.exp(full[1]), full[2]

    def deviance(point: Array, values: Array = z) -> float:
        location, scale, shape = unpack(point)
        if not limits[0] < shape < limits[1]:
            return np.inf
        mean = np.log(scale) - logpdf((values - location) / scale, shape).sum() / z.size
        return float(mean) if np.isfinite(mean) else np.inf

    def is_interior(point: Array) -> bool:
        _, scale, shape = unpack(point)
        nudges = (ON_BOUND,) if from_smallest else (ON_BOUND, -ON_BOUND)
        clear_of_bounds = all(deviance(point, z + nudge * scale) < np.inf for nudge in nudges)
        return limits[0] + EDGE < shape < limits[1] - EDGE and scale > 1e-6 and clear_of_bounds

    peaks = []
    for shape in shapes or (0.0,):
        # Widening the scale brings every value within the bounds.
        start = min((np.array([0, width, shape])[free] for width in np.arange(-2, 8, 0.5)), key=deviance)
        peak = _descend(deviance, start) if deviance(start) < np.inf else None
        if peak is not None and is_interior(peak):
            peaks.append(peak)
    if not peaks:
        return None
    location, scale, shape = unpack(min(peaks, key=deviance))
    return centre + spread * location, spread * scale, shape


def _descend(function: Callable[[Array], float], start: Array) -> Array | None:
    """Nelder and Mead's simplex, restarted where it stops because it can stall short of a minimum."""
    from scipy.optimize import minimize

    point, height, size = start, function(start), 0.1
    for _ in range(RESTARTS):
        simplex = np.vstack([point, point + size * np.eye(point.size)])
        options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-12, "maxfev": 1500}
        result = minimize(function, point, method="Nelder-Mead", options=options)
        if result.success and height - result.fun < 1e-10:
            return result.x
        point, height, size = result.x, result.fun, 1e-3
    return None
