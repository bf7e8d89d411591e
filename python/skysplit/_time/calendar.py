"""Local standard time, and typical years, whose months come from different years."""

from __future__ import annotations

import calendar
import datetime as dt
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit._errors import DataWarning, InputError, warn

from .zones import TimeZone, as_zone

_NOMINAL_YEAR = 2001
_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHS = {key: n for n, name in enumerate(_MONTH_NAMES, start=1) for key in (name, str(n))}
_FURTHEST_LEGAL_ZONE = 3.5
"""Hours from mean solar time, as in the west of China."""


def solar_zone(longitude: float) -> dt.timezone:
    """The whole-hour zone nearest a longitude."""
    return dt.timezone(dt.timedelta(hours=round(longitude / 15)))


def standard_zone(index: pd.DatetimeIndex, longitude: float) -> dt.timezone:
    """The stamps' own zone without summer time, if it is a local one; else the `solar_zone`."""
    year = index[0].year
    seasons = pd.DatetimeIndex([f"{year}-01-15", f"{year}-07-15"], tz="UTC").tz_convert(index.tz)
    own = min(stamp.utcoffset() or dt.timedelta() for stamp in seasons)
    # Around the date line, a legal zone can be a whole day from the sun's.
    from_sun = (own / dt.timedelta(hours=1) - longitude / 15 + 12) % 24 - 12
    is_local = str(index.tz) != "UTC" and abs(from_sun) <= _FURTHEST_LEGAL_ZONE
    return dt.timezone(own) if is_local else solar_zone(longitude)


def nominal_months(
    index: pd.Index[Any], label: str | None, longitude: float, tz: TimeZone | None
) -> pd.DatetimeIndex | None:
    """Stamps for twelve monthly normals, indexed by 1 to 12 or by English names; else None."""
    if len(index) != 12 or isinstance(index, pd.DatetimeIndex):
        return None
    names = [str(name).strip().lower() for name in index]
    numbers = [_MONTHS.get(name if name.isdigit() else name[:3]) for name in names]
    if set(numbers) != set(range(1, 13)):
        return None
    if label not in (None, "start"):
        raise InputError("Twelve monthly normals have no stamps for label= to mark. Leave it out.")
    starts = pd.DatetimeIndex([f"{_NOMINAL_YEAR}-{number:02}" for number in numbers], name="time")
    return starts.tz_localize(solar_zone(longitude) if tz is None else as_zone(tz))


def typical_months(middles: pd.DatetimeIndex) -> pd.DatetimeIndex | None:
    """If these rows are a typical year, the starts of its twelve months, from January."""
    months = np.unique(middles.tz_localize(None).to_numpy().astype("datetime64[M]"))
    if len(months) != 12 or np.ptp(months).astype(int) == 11:
        return None
    starts = pd.DatetimeIndex(months.astype("datetime64[s]"))
    return starts[starts.month.argsort()] if starts.month.is_unique else None


def days_to_year(naive: pd.DatetimeIndex, year: int) -> NDArray[np.timedelta64]:
    """The days that move each stamp to the same month and day of `year`."""
    months = naive.to_numpy().astype("datetime64[M]")
    targets = np.datetime64(f"{year}-01") + (naive.month.to_numpy() - 1).astype("timedelta64[M]")
    return np.asarray(targets.astype("datetime64[D]") - months.astype("datetime64[D]"))


def into_year(frame: pd.DataFrame, to_middle: float, year: int) -> pd.DataFrame:
    """Twelve months or fewer moved into `year`; or, of a longer record, the rows of that year."""
    lean = pd.Timedelta(seconds=to_middle)
    middles = pd.DatetimeIndex(frame.index) + lean
    # Summer time starts on other days in another year, so the rows move on a fixed clock.
    fixed = dt.timezone(middles[0].utcoffset() or dt.timedelta())
    local = middles.tz_convert(fixed).tz_localize(None)
    moved = local + days_to_year(local, year)
    fits = calendar.isleap(year) | (local.month != 2) | (local.day != 29)
    if not moved[fits].is_unique:
        if year not in local.year:
            raise InputError(f"The station has several years, and {year} is not one of them.")
        return frame[local.year == year]
    if not fits.all():
        warn(f"29 February is left out, since {year} has none.", DataWarning)
    stamps = moved.tz_localize(fixed).tz_convert(middles.tz) - lean
    return frame.set_axis(stamps.rename(frame.index.name))[fits].sort_index()
