"""The formula of Sherman (1931) for a site's curves: intensity = a T^m / (duration + b)^c."""

import numpy as np
import pandas as pd

COLUMNS = ["site_id", "a", "m", "b", "c", "rms_error", "largest_error", "shortest", "longest"]
_TRIALS, _ROUNDS = 25, 3


def idf_formulas(ddf: pd.DataFrame) -> pd.DataFrame:
    """By least squares in the logarithm, from `site_id, duration, return_period, intensity`.

    Errors are shares of the intensity. A site needs two durations with rain, and for `b` three.
    """
    wet = ddf[ddf["intensity"] > 0]
    logs = np.log(wet.pivot(index="site_id", columns=["duration", "return_period"], values="intensity"))
    minutes, periods = (logs.columns.get_level_values(level).to_numpy(float) for level in (0, 1))
    tables = [pd.DataFrame(columns=COLUMNS)]
    for known in np.unique(logs.notna().to_numpy(), axis=0) if len(logs) else []:
        if len(set(minutes[known])) > 1:
            own = logs.loc[(logs.notna() == known).all(axis=1), known]
            tables.append(_fitted(own.to_numpy(), minutes[known], periods[known]).assign(site_id=own.index))
    return pd.concat(tables[1:] or tables)[COLUMNS].sort_values("site_id", ignore_index=True)


def _fitted(logs: np.ndarray, minutes: np.ndarray, periods: np.ndarray) -> pd.DataFrame:
    """Given b the rest is linear, so b alone is searched for, on finer and finer grids."""
    shortest, longest = minutes.min(), minutes.max()
    widest = np.arcsinh(longest / shortest) * (len(set(minutes)) > 2)
    best, reach = np.full(len(logs), widest / 2), widest / 2
    for _ in range(_ROUNDS):
        trials = (best + np.linspace(-reach, reach, _TRIALS)[:, None]).clip(0, widest)
        costs = [(_linear(logs, minutes, periods, shortest * np.sinh(one))[1] ** 2).sum(1) for one in trials]
        best, reach = trials[np.argmin(costs, axis=0), np.arange(len(logs))], 2 * reach / (_TRIALS - 1)
    b = shortest * np.sinh(best)
    (log_a, m, c), errors = _linear(logs, minutes, periods, b)
    errors = np.abs(np.expm1(errors))
    fit = {"rms_error": np.sqrt((errors**2).mean(axis=1)), "largest_error": errors.max(axis=1)}
    return pd.DataFrame({"a": np.exp(log_a), "m": m, "b": b, "c": c, **fit}).assign(
        shortest=shortest, longest=longest
    )


def _linear(
    logs: np.ndarray, minutes: np.ndarray, periods: np.ndarray, b: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """(log a, m, c) x sites, and the errors of the logarithms."""
    rarity = np.log(periods) * (np.ptp(periods) > 0)
    design = np.stack(np.broadcast_arrays(1.0, rarity, -np.log(minutes + b[:, None])), axis=1)
    found = np.linalg.solve(design @ design.swapaxes(1, 2) + 1e-12 * np.eye(3), design @ logs[..., None])
    return found[..., 0].T, (found * design).sum(axis=1) - logs
