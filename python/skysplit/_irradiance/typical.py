"""Knowing a typical year again after a change of its zone or its step."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd

from skysplit._station.record import Record
from skysplit._time.calendar import typical_months
from skysplit._time.steps import DAY

_LONGEST_YEAR = 366 * DAY
_SHORTEST_JUMP = pd.Timedelta(days=25)
_ZONES = [dt.timezone(dt.timedelta(hours=halves / 2)) for halves in range(-24, 29)]


def as_typical_year(middles: pd.DatetimeIndex) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex] | None:
    """If the rows are a typical year: their middles in its own zone, and its months' starts.

    Its months are whole only in the zone that it was made in, which the stamps may have left.
    """
    if (months := typical_months(middles)) is not None:
        return middles, months
    utc = middles.tz_convert("UTC").sort_values()
    jumps = np.flatnonzero(utc[1:] - utc[:-1] > _SHORTEST_JUMP)
    if not 0 < len(jumps) < 12:
        return None
    resumed = utc[jumps + 1]
    for zone in _ZONES:
        if (resumed.tz_convert(zone).day == 1).all():
            moved = middles.tz_convert(zone)
            if (months := typical_months(moved)) is not None:
                return moved, months
    return None


def without_filler(record: Record) -> Record:
    """A result of `with_components`, less the empty rows between a typical year's months."""
    clock = record.clock
    has_value = record.frame["ghi"].notna().to_numpy()
    if has_value.all() or not has_value.any() or np.ptp(middles := clock.middles()) < _LONGEST_YEAR:
        return record
    if as_typical_year(record.index[has_value] + pd.Timedelta(seconds=clock.to_middle)) is None:
        return record
    # A short gap within a month keeps its rows, for their weather.
    valued = middles[clock.sort(has_value)]
    spacing = np.diff(valued, prepend=-np.inf, append=np.inf)[np.searchsorted(valued, middles)]
    return record.subset(has_value | clock.unsort(spacing < _SHORTEST_JUMP.total_seconds()))
