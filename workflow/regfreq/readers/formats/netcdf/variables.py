"""Which variables of a NetCDF file hold the values and their times."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from regfreq.errors import InputError
from regfreq.readers.cells.text import Column, column_of
from regfreq.readers.tables.headers import role_of
from regfreq.readers.tables.table import NoSuchTable

_DISCHARGE = "water_volume_transport_in_river_channel"
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_NO_LEAP_CALENDARS = ("noleap", "365_day")


def attribute(holder: Any, name: str) -> str:
    return str(holder.getncattr(name)).strip() if name in holder.ncattrs() else ""


def is_numeric(variable: Any) -> bool:
    return isinstance(variable.datatype, np.dtype) and variable.datatype.kind in "iuf"


def texts(numbers: np.ndarray) -> Column:
    """The shortest spellings, so that 12.3 in single precision stays 12.3; '' where one is masked."""
    plain = np.ma.getdata(numbers).astype(numbers.dtype.newbyteorder("="), copy=False).ravel()
    cells = pa.array(plain, mask=np.ma.getmaskarray(numbers).ravel())
    return pc.fill_null(pa.chunked_array([cells]).cast(pa.string()), "")


def spread(values: np.ndarray, dimensions: tuple[str, ...], variable: Any) -> np.ndarray:
    """Values along some dimensions, repeated to give one for each value of `variable`."""
    order = [dimensions.index(name) for name in variable.dimensions if name in dimensions]
    sizes = zip(variable.dimensions, variable.shape, strict=True)
    shape = [size if name in dimensions else 1 for name, size in sizes]
    return np.broadcast_to(values.transpose(order).reshape(shape), variable.shape).ravel()


def choose_variable(dataset: Any, named: str | None, label: str) -> tuple[Any, Any, list[str]]:
    """The variable of values, that of their times, and notes."""
    numeric = {name: one for name, one in dataset.variables.items() if is_numeric(one) and one.ndim}
    aids = {
        name
        for one in numeric.values()
        for key in ("bounds", "coordinates", "ancillary_variables")
        for name in attribute(one, key).split()
    }
    clocks = [one for one in numeric.values() if " since " in attribute(one, "units")]
    clocks = clocks or [one for name, one in numeric.items() if role_of(name)[0] == "year"]
    # The time axis comes before any variable of dates, such as those on which each record starts.
    clocks.sort(key=lambda one: (attribute(one, "standard_name") != "time", role_of(one.name)[0] is None))
    if not clocks:
        raise NoSuchTable(f"{label}: no variable of times, with units such as 'days since 1950-01-01'.")
    time = clocks[0]
    series = {
        name: one
        for name, one in numeric.items()
        if set(time.dimensions) <= set(one.dimensions) and one not in clocks and one.size
    }
    if named is not None:
        if named not in series:
            raise NoSuchTable(
                f"{label}: no series '{named}', which records.columns.value names. "
                f"The series are: {', '.join(series)}."
            )
        return series[named], time, []
    marks = {"flag_meanings", "instance_dimension"}
    found = [name for name, one in series.items() if name not in aids and marks.isdisjoint(one.ncattrs())]
    if not found:
        raise NoSuchTable(f"{label}: no variable holds values along '{time.name}'. Check the file.")
    flows = [
        name
        for name in found
        if role_of(name)[0] == "value" or attribute(series[name], "standard_name") == _DISCHARGE
    ]
    if len(flows or found) > 1:
        raise InputError(
            f"{label}: the values could be in any of these variables: {', '.join(flows or found)}. "
            "Name the one to read in records.columns.value."
        )
    name = (flows or found)[0]
    return series[name], time, [f"the variable '{name}' is read; records.columns.value names another"]


def times(dataset: Any, time: Any, label: str) -> tuple[bool, Column]:
    """Whether they are bare years, and each as text."""
    numbers = np.ma.masked_invalid(time[...]).ravel()
    if " since " not in attribute(time, "units"):
        return True, texts(numbers)
    known = ~np.ma.getmaskarray(numbers)
    moments = np.full(len(numbers), np.datetime64("NaT", "s"))
    if known.any():
        moments[known] = _moments(np.ma.getdata(numbers)[known].astype(float), time, label)
    # A total stamped with the end of its day or year would otherwise fall in the next one.
    bounds = dataset.variables.get(attribute(time, "bounds"))
    if bounds is not None and bounds.shape == (*time.shape, 2):
        lower, upper = bounds[...].reshape(-1, 2).T
        moments[np.ma.filled((numbers == upper) & (lower < upper), False)] -= np.timedelta64(1, "s")
    days = moments.astype("datetime64[D]")
    spelt = np.datetime_as_string(days if (days == moments)[known].all() else moments)
    return False, column_of(np.where(known, spelt, "").tolist())


def _moments(numbers: np.ndarray, time: Any, label: str) -> np.ndarray:
    import netCDF4

    num2date: Any = netCDF4.num2date  # its annotations do not say that an array gives an array
    units, calendar = attribute(time, "units"), attribute(time, "calendar").lower() or "standard"
    if calendar not in (*_REAL_CALENDARS, *_NO_LEAP_CALENDARS):
        raise InputError(
            f"{label}: the calendar '{calendar}' has other days than the real one. Convert the file to "
            "the standard calendar, or save its annual maxima as a table."
        )
    try:
        if calendar in _NO_LEAP_CALENDARS:
            different, index = np.unique(numbers, return_inverse=True)
            return np.array([day.isoformat() for day in num2date(different, units, calendar)], "M8[s]")[index]
        # Counting on from the first time is quick, and leaves a Julian origin to the library.
        first = numbers.min()
        start, later = num2date(np.array([first, first + 1]), units, calendar)
        seconds = np.round((numbers - first) * round((later - start).total_seconds(), 9))
        return np.datetime64(start.isoformat(), "s") + seconds.astype("timedelta64[s]")
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"{label}: the times in '{units}' cannot be read ({error}). Save them as days since a date."
        ) from None
