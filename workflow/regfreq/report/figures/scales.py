"""The limits, ticks and names of axes."""

from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from regfreq.report import wording
from regfreq.report.curves import SHORTEST_PERIOD, gumbel_variate
from regfreq.report.view import View

_PERIOD_TICKS = (2, 10, 100, 1e3, 1e4, 1e5, 1e6, 1.1, 5, 20, 50, 200, 500)  # the first have the right of way
_DURATION_TICKS = (60, 1440, 10, 360, 1, 5, 30, 120, 720, 4320)  # likewise


def inches(axes: Axes) -> np.ndarray:
    """Width and height."""
    return np.asarray(axes.bbox.size) / axes.figure.dpi


def _in_full(value: float, _: Any = None) -> str:
    return f"{value:z,.10g}".replace("-", "−")


def with_thousands(axes: Axes) -> None:
    axes.yaxis.set_major_formatter(FuncFormatter(_in_full))


def in_units(label: str, units: str) -> str:
    return f"{wording.printable(label, 44)} ({wording.printable(wording.units_label(units), 24)})"


def value_label(results: View) -> str:
    return in_units(f"Annual maximum {results.words.one}", results.units)


def set_ticks(axis: Axis, labels: dict[float, str]) -> None:
    axis.set_major_locator(FixedLocator(sorted(labels)))
    axis.set_major_formatter(FuncFormatter(lambda place, _: labels.get(place, f"{place:.4g}")))
    axis.set_minor_locator(NullLocator())


def _roomy_ticks(axes: Axes, wanted: dict[float, str]) -> None:
    """As many labels on the x axis as have room, the first first."""
    to_scale = axes.xaxis.get_transform().transform
    low, high = to_scale(np.array(axes.get_xlim()))
    size = FontProperties(size=matplotlib.rcParams["xtick.labelsize"]).get_size()
    letters = inches(axes)[0] / (size * 0.0085)  # across the whole axis
    kept: dict[float, tuple[float, str]] = {}
    shares = (to_scale(np.array(list(wanted), float)) - low) / (high - low)
    for (place, label), share in zip(wanted.items(), shares, strict=True):
        gaps = [abs(share - other) * letters - len(label + text) / 2 for other, text in kept.values()]
        if 0 <= share <= 1 and min(gaps, default=2) > 1:
            kept[place] = share, label
    set_ticks(axes.xaxis, {place: label for place, (_, label) in kept.items()})


def frequency_axis(axes: Axes, shortest: float, longest: float, spare: float = 0.25) -> None:
    """Return periods on a Gumbel scale."""
    ends = gumbel_variate(np.array([min(shortest, SHORTEST_PERIOD), longest]))
    axes.set_xlim(ends[0] - 0.1, ends[1] + spare)
    places = gumbel_variate(np.array(_PERIOD_TICKS)).tolist()
    ticks = zip(places, map(wording.period_label, _PERIOD_TICKS), strict=True)
    _roomy_ticks(axes, {place: label for place, label in ticks if place < ends[1] + 0.25})


def duration_axis(axes: Axes, durations: Sequence[float]) -> None:
    axes.set(xscale="log", xlim=(durations[0] / 1.3, durations[-1] * 1.3), xlabel="Duration")
    first = [durations[0], durations[-1], *(usual for usual in _DURATION_TICKS if usual in durations)]
    _roomy_ticks(axes, {minutes: wording.duration_label(minutes) for minutes in [*first, *durations]})


def log_axis(axes: Axes, which: str, values: np.ndarray) -> None:
    """Around the values above zero, with plain numbers for labels."""
    above = values[values > 0]
    low, high = 10 ** np.array(padded(np.log10(above if len(above) else np.ones(1)), 0.5, 0.04))
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    decades = np.log10(high / low)
    steps = (1, 1.5, 2, 3, 5, 7) if decades < 1.1 else (1, 2, 5) if decades < 3.5 else (1,)
    powers = np.arange(np.floor(np.log10(low)), np.log10(high), np.ceil(decades / 9))
    ticks = {
        tick: _in_full(tick) for step in steps for tick in (step * 10**powers).tolist() if low <= tick <= high
    }
    if which == "x":
        _roomy_ticks(axes, ticks)
    else:
        set_ticks(axes.yaxis, ticks)


def padded(values: np.ndarray, least: float, share: float = 0.08) -> tuple[float, float]:
    """Limits around the finite values, at least `least` apart."""
    low, high = np.nanmin(values), np.nanmax(values)
    margin = max(share * (high - low), (least - (high - low)) / 2)
    return float(low - margin), float(high + margin)
