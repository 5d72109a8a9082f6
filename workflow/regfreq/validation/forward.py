"""Where to cut a network's years, to fit on those up to the cut and score those that follow."""

import pandas as pd

from regfreq.validation.scoring import MIN_TRAINING_YEARS, scores_by_duration

_MOST_CUTS = 3
_LEAST_HORIZON = 5
_THIN = 0.25  # a year with under this share of the best year's gauges does not speak for the network


def cuts_of(series: pd.DataFrame, horizon: int) -> list[tuple[int, int]]:
    """Each cut's last fitted year, and how many years after it are scored.

    The last cut leaves one horizon to score. A short record gets a shorter horizon, or no cut.
    """
    gauges = series.groupby("year").size()
    years = gauges.index[gauges >= _THIN * gauges.max()]
    first, last = int(years.min()), int(years.max())
    wanted, horizon = horizon, min(horizon, (last - first + 1) * 2 // 5)
    earliest, latest = first - 1 + max(MIN_TRAINING_YEARS, min(horizon, 20)), last - horizon
    if horizon < min(_LEAST_HORIZON, wanted) or latest < earliest:
        return []
    step = max(min((latest - earliest) // (_MOST_CUTS - 1), 3 * horizon // 4), horizon // 2, 1)
    return [(cut, horizon) for cut in range(latest, earliest - 1, -step)[:_MOST_CUTS][::-1]]


def forward_scores(losses: pd.DataFrame, like: pd.DataFrame) -> pd.DataFrame:
    """The columns of `like` for each return period, with the cuts in place of the splits."""
    tables = [scores_by_duration(some, period) for period, some in losses.groupby("return_period")]
    table = (pd.concat(tables) if tables else like.iloc[:0]).drop(columns=["splits", "split_se"])
    return table.assign(
        cuts=";".join(map(str, sorted(set(losses["split"])))), horizon=losses["horizon"].max()
    )
