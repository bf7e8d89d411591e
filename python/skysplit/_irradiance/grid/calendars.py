"""The calendars of climate models, and the real days whose sun their days get (CF, section 4.4)."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from skysplit._base.arrays import Floats
from skysplit._errors import import_extra
from skysplit._time.steps import DAY

from .variables import Variable

_EPOCH = "since 1970-01-01"
_YEARS = (1700, 2400)
"""Outside these, as in a control run that counts from year 1, a year is only a number."""


def calendar_of(variable: Variable) -> str | None:
    """The calendar of a variable that holds cftime's dates; None for anything else."""
    if variable.dtype != object or not variable.size:
        return None
    return getattr(variable.to_numpy().flat[0], "calendar", None)


def counted(dates: NDArray[Any], calendar: str) -> NDArray[np.datetime64]:
    """Stamps as far apart as the dates, and at their time of day, but on other days."""
    seconds = import_extra("cftime", "grid").date2num(dates, f"seconds {_EPOCH}", calendar)
    return np.asarray(np.round(seconds), np.int64).astype("datetime64[s]")


def days_to_real(seconds: Floats, calendar: str) -> NDArray[np.int64]:
    """For `counted` times, the days that lead to the same point of the real year.

    That is the same date. A year of 360 days is spread evenly, and leaves out five or six days.
    """
    days, each = np.unique(np.floor(seconds / DAY).astype(np.int64), return_inverse=True)
    year, month, day = _dates(days * DAY, calendar)
    if calendar == "360_day":
        first, after = (_first_day(year + later, 1) for later in (0, 1))
        real = first + ((30 * (month - 1) + day - 0.5) * (after - first) / 360).astype(np.int64)
    else:
        real = _first_day(year, month) + day - 1
    return np.asarray(real - days, np.int64)[each]


def in_real_months(stamps: NDArray[np.datetime64], calendar: str) -> NDArray[np.datetime64]:
    """For the `counted` stamps of months, the same dates in real months. A last day stays last."""
    seconds = stamps.astype("datetime64[s]").astype(np.int64)
    year, month, day = _dates(seconds.ravel(), calendar)
    is_last = _dates(seconds.ravel() + DAY, calendar)[2] == 1
    first, after = _first_day(year, month), _first_day(year, month + 1)
    days = np.where(is_last, after - 1, np.minimum(first + day - 1, after - 1))
    return np.asarray(days.reshape(stamps.shape) * DAY + seconds % DAY).astype("datetime64[s]")


def month_lengths(middles: Floats, calendar: str) -> Floats:
    """The seconds that real months, given by their middles, last in a model's calendar."""
    cftime = import_extra("cftime", "grid")
    months = middles.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    firsts = (cftime.datetime(1970 + n // 12, n % 12 + 1, 1, calendar=calendar) for n in months)
    return np.array([first.daysinmonth * DAY for first in firsts], np.float64)


def _dates(seconds: NDArray[np.int64], calendar: str) -> NDArray[np.int64]:
    """A row each of years, months and days."""
    dates = import_extra("cftime", "grid").num2date(seconds, f"seconds {_EPOCH}", calendar)
    parts = np.array([(date.year, date.month, date.day) for date in dates], np.int64)
    parts = parts.reshape(-1, 3).T
    if parts.size and not _YEARS[0] <= parts[0].min() <= parts[0].max() < _YEARS[1]:
        # By whole cycles of the Gregorian calendar, which keeps the leap years.
        parts[0] -= (parts[0].min() - _YEARS[0]) // 400 * 400
    return parts


def _first_day(year: NDArray[np.int64], month: NDArray[np.int64] | int) -> NDArray[np.int64]:
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    return months.astype("datetime64[D]").astype(np.int64)
