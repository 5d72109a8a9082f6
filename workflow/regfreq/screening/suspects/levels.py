"""Whole records that are far too large or too small for their site, as in other units."""

import numpy as np

from regfreq.screening.suspects.network import Finding, median_of

UNITS = "units"
_LEAST_SITES = 6
_SITES_PER_SLOPE = 4
_LEAST_FACTOR = 6.0  # units differ by 10 or more
_FAR = 5.0  # in standard deviations among the sites
_NORMAL_MAD = 0.6745
_ROUNDS = 20


def other_units(level: np.ndarray, predictors: np.ndarray, nearest: np.ndarray) -> list[Finding]:
    """`level` is a typical flood of each site. The first predictors matter most; NaN where unknown."""
    judged = np.isfinite(level)
    if predictors.shape[1] and np.isfinite(predictors[judged, 0]).sum() >= judged.sum() / 2:
        judged &= np.isfinite(predictors[:, 0])  # without its size, nothing says how large its floods are
    if judged.sum() < _LEAST_SITES:
        return []
    slopes = predictors[judged][:, : judged.sum() // _SITES_PER_SLOPE]
    misfit = np.full(len(level), np.nan)
    misfit[judged] = _robust_residuals(np.log(level[judged]), slopes)
    local = misfit - np.nan_to_num(median_of(misfit[nearest]))
    if _spread(local) < _spread(misfit) and len(level) > 2 * nearest.shape[1]:
        misfit = local
    far = max(_FAR * _spread(misfit), np.log(_LEAST_FACTOR))
    return [
        Finding(site, UNITS, _detail(misfit[site])) for site in np.flatnonzero(np.abs(misfit) > far).tolist()
    ]


def _spread(misfit: np.ndarray) -> float:
    return float(np.nanmedian(np.abs(misfit))) / _NORMAL_MAD


def _robust_residuals(values: np.ndarray, predictors: np.ndarray) -> np.ndarray:
    """Least absolute deviations, by reweighting. A gap in a predictor takes its median."""
    centred = np.nan_to_num(predictors - median_of(predictors.T))
    design = np.column_stack([np.ones(len(values)), centred / centred.std(axis=0).clip(1e-12)])
    residuals = values - np.median(values)
    for _ in range(_ROUNDS):
        weighted = design.T / np.abs(residuals).clip(0.2)
        residuals = values - design @ np.linalg.lstsq(weighted @ design, weighted @ values)[0]
    return residuals


def _detail(misfit: float) -> str:
    factor = float(f"{np.exp(min(abs(misfit), 700)):.2g}")
    return (
        f"its values are about {factor:,g} times {'larger' if misfit > 0 else 'smaller'} than its features "
        "and the other sites suggest. Check the units of its record and of its features"
    )
