"""A station as means over the clock hours of its local standard time."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import InputError
from skysplit._irradiance.complete import COMPONENTS
from skysplit._irradiance.delivery import ghi_extra_of
from skysplit._site.site import Site
from skysplit._station.record import Record
from skysplit._station.refine import refine
from skysplit._station.resample import bearing, east_and_north
from skysplit._time.calendar import standard_zone
from skysplit._time.steps import HOUR, MINUTE

WEATHER = (
    "temp_air",
    "temp_dew",
    "relative_humidity",
    "pressure",
    "wind_speed",
    "wind_direction",
    "precipitable_water",
    "albedo",
)
DARK = 20.0
"""An hour with less extraterrestrial irradiance than this, in W/m², has no light to lose."""
_LEAST_COVERAGE = 0.8
_FINEST_CUT = 30
_FEW = 0.01


@dataclass(frozen=True)
class Hours:
    frame: pd.DataFrame
    """The components and the weather, on the start of each hour in `zone`, as naive stamps."""
    site: Site
    zone: dt.timezone

    @property
    def utc_offset(self) -> float:
        """In hours."""
        return self.zone.utcoffset(None) / dt.timedelta(hours=1)

    def ghi_extra(self) -> Floats:
        """The mean extraterrestrial irradiance on the horizontal in each hour."""
        stamps = pd.DatetimeIndex(self.frame.index).tz_localize(self.zone)
        return ghi_extra_of(self.site, stamps, pd.Timedelta(hours=1))


def hourly(record: Record) -> Hours:
    """The hours of a completed record. A short gap is taken to be as clear as its hour."""
    if record.clock.step is None:
        raise InputError("A lone row has no interval to write. Give the Station a step=.")
    zone = standard_zone(record.index, record.site.longitude)
    offset = zone.utcoffset(None).total_seconds()
    record = _cut_at_hours(record, offset)
    numbers = np.floor((record.clock.middles() + offset) / HOUR).astype(np.int64)
    numbers, hour_of_row = np.unique(numbers, return_inverse=True)
    shares = record.clock.lengths() / HOUR
    index = pd.DatetimeIndex((numbers * HOUR).astype("datetime64[s]"))
    hours = Hours(pd.DataFrame(index=index), record.site, zone)

    def sums(values: Floats) -> Floats:
        return _core.period_sums(hour_of_row.astype(np.uintp), len(index), values, shares)

    def means(values: Floats) -> Floats:
        covered = sums(np.isfinite(values).astype(float))
        return sums(values) / np.where(covered > 0, covered, np.nan)

    [row_extra] = _core.predictors(record.rows(clear_sky=False), ["ghi_extra"], None)
    extra = hours.ghi_extra()
    for name in COMPONENTS:
        values = record.column(name)
        is_known = np.isfinite(values)
        time_covered = sums(is_known.astype(float))
        sun_covered = sums(np.where(is_known, row_extra, 0.0)) / np.maximum(extra, DARK)
        covered = np.where(time_covered > 0.999, time_covered, np.minimum(sun_covered, 1))
        covered = np.where(extra < DARK, np.maximum(time_covered, 1), covered)
        hours.frame[name] = sums(values) / np.where(covered >= _LEAST_COVERAGE, covered, np.nan)
    for name in record.frame.columns.intersection(list(WEATHER)):
        values = record.clock.sort(as_floats(record.frame[name], name))
        if name == "wind_direction":
            hours.frame[name] = bearing(*map(means, east_and_north(values)))
        else:
            hours.frame[name] = means(values)
    return hours


def _cut_at_hours(record: Record, utc_offset: float) -> Record:
    """The record on a step short enough that no row lies across the start of an hour."""
    clock = record.clock
    step = round(clock.seconds)
    if step <= 2 * MINUTE:
        return record
    # The commonest phase, so that a few wobbling stamps do not count.
    phases = np.round(clock.middles() - step / 2 + utc_offset).astype(np.int64) % step
    usual = int(np.bincount(phases).argmax())
    cut = math.gcd(step, HOUR, usual)
    is_adrift = np.abs((phases - usual + step / 2) % step - step / 2) > MINUTE
    if cut < _FINEST_CUT or is_adrift.mean() > _FEW:
        cut = math.gcd(step, MINUTE)
    return record if cut == step else refine(record, pd.Timedelta(seconds=cut))
