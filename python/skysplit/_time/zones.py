"""Time zones: from what users call them, and from local clock readings to instants."""

from __future__ import annotations

import datetime as dt
import numbers
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit._errors import DataWarning, InputError, warn

TimeZone = str | dt.tzinfo | float

_OFFSET = re.compile(r"(?i)(?:UTC|GMT)?\s*([+-]?)(\d{1,2})(?::?(\d\d))?")


def as_zone(tz: TimeZone) -> dt.tzinfo:
    """A zone from an IANA name, a tzinfo, an offset such as "UTC+2", or hours east of UTC."""
    if isinstance(tz, dt.tzinfo):
        return tz
    hours: float | None = None
    if isinstance(tz, numbers.Real):
        hours = float(tz)
    elif offset := _OFFSET.fullmatch(str(tz).strip().replace("−", "-")):
        hours = (int(offset[2]) + int(offset[3] or 0) / 60) * (-1 if offset[1] == "-" else 1)
    try:
        if hours is None:
            zone = pd.Timestamp(0, tz="UTC" if str(tz).upper() in ("UTC", "Z") else str(tz)).tzinfo
        else:
            zone = dt.timezone(dt.timedelta(hours=hours)) if abs(hours) <= 14 else None
    except (KeyError, ValueError, IndexError, OSError):
        zone = None
    if zone is None:
        raise InputError(
            f"tz={tz!r} is not a time zone. Give a name such as 'Europe/Rome' for a clock that "
            "follows summer time, or an offset such as 'UTC+1' for one that does not."
        )
    return zone


def warn_of_other_zone(index: pd.DatetimeIndex, tz: TimeZone | None) -> None:
    """Warn if stamps carry a zone in which their clock does not read as it does in `tz`."""
    if tz is None or index.tz is None:
        return
    if not index.tz_convert(as_zone(tz)).tz_localize(None).equals(index.tz_localize(None)):
        warn(
            f"tz={tz!r} conflicts with the time zone of the stamps, {index.tz}, which is used. "
            "Leave tz= out if the stamps are right. If their clock readings are really in that "
            "other zone, take their own off first with .tz_localize(None).",
            DataWarning,
        )


def localize(index: pd.DatetimeIndex, tz: TimeZone) -> pd.DatetimeIndex:
    """The instants that local clock readings stand for, across both changes of the clock."""
    zone = as_zone(tz)
    if index.tz is not None:
        return index
    plain = index.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    if np.array_equal(plain.isna(), index.isna()):
        return plain

    summer = np.ones(len(index), bool)
    earlier = index.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward")
    later = index.tz_localize(zone, ambiguous=~summer, nonexistent="shift_forward")
    repeated = np.asarray(earlier != later) & np.asarray(index.notna())
    skipped = np.asarray(plain.isna()) & np.asarray(index.notna()) & ~repeated
    # One stamp at the change itself is in order: a day's missing midnight, or an interval's end.
    merged = np.asarray(earlier.duplicated(keep=False)) & ~np.asarray(index.duplicated(keep=False))
    clashes = skipped & merged
    if clashes.any():
        raise _not_local_time(
            f"{index[clashes][0]} does not exist in {zone}", index[clashes][0], zone
        )

    is_daily = bool((index == index.normalize()).all())
    if not is_daily:
        days = index.normalize()
        newest_first = index[0] > index[-1]
        for day in days[repeated].unique():
            rows = np.flatnonzero(repeated & np.asarray(days == day))[:: -1 if newest_first else 1]
            summer[rows] = _first_pass(index[rows], zone)
    return index.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward")


def _first_pass(stamps: pd.DatetimeIndex, zone: dt.tzinfo) -> NDArray[np.bool_]:
    """Which stamps of a repeated hour were written before the clock went back."""
    steps_back = np.flatnonzero(stamps[1:] <= stamps[:-1])
    if len(steps_back) == 1:
        return np.arange(len(stamps)) <= int(steps_back[0])
    if (stamps.value_counts() == 2).all():
        return ~stamps.duplicated()
    raise _not_local_time(
        f"{stamps[0]} occurs twice in {zone}, and the rows do not show which is meant",
        stamps[0],
        zone,
    )


def _not_local_time(cause: str, stamp: pd.Timestamp, zone: dt.tzinfo) -> InputError:
    offsets = [
        pd.Timestamp(stamp.year, month, 15).tz_localize(zone).utcoffset() for month in (1, 7)
    ]
    minutes = round(min(offset or dt.timedelta() for offset in offsets).total_seconds() / 60)
    standard = f"UTC{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
    return InputError(
        f"The stamp {cause}, because the clocks change then. If the logger keeps standard time all "
        f"year, as most do, pass tz='{standard}'."
    )
