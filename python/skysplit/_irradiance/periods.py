"""The months or years over which a station is summed, and how much of each its rows cover."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._station.record import Record
from skysplit._station.resample import zone_of_days
from skysplit._time.steps import DAY, MINUTE

from .delivery import ghi_extra_of
from .typical import as_typical_year

_SUN_STEP = pd.Timedelta(seconds=10 * MINUTE)
_MOST_SUN_STEPS = 2_000_000


@dataclass(frozen=True)
class Periods:
    """Rows are in time order, and each belongs to the period that holds its middle."""

    starts: pd.DatetimeIndex
    of_row: NDArray[np.uintp]
    spans: list[tuple[int, pd.Timestamp, pd.Timestamp]]
    """The stretches of time that each period is made of. A typical year has twelve."""
    seconds: Floats
    """The length of each row."""

    @classmethod
    def of(cls, record: Record, by: str) -> Periods:
        clock, zone = record.clock, zone_of_days(record)
        middles, seconds = clock.middles(), clock.lengths()
        instants = pd.DatetimeIndex(np.round(middles).astype("datetime64[s]"), tz="UTC")
        if typical := as_typical_year(instants.tz_convert(record.index.tz)):
            return cls._of_typical_year(*typical, by, seconds)
        if by == "all":
            first = instants[0].tz_convert(zone) - pd.Timedelta(seconds=seconds[0] / 2)
            end = instants[-1].tz_convert(zone) + pd.Timedelta(seconds=seconds[-1] / 2)
            of_row = np.zeros(len(middles), np.uintp)
            return cls(pd.DatetimeIndex([first]), of_row, [(0, first, end)], seconds)

        unit = "datetime64[M]" if by == "month" else "datetime64[Y]"
        local = instants.tz_convert(zone).tz_localize(None)
        numbers = local.to_numpy().astype(unit).astype(np.int64)
        firsts = np.arange(numbers[0], numbers[-1] + 2).astype(unit).astype("datetime64[s]")
        edges = pd.DatetimeIndex(firsts).tz_localize(zone)
        spans = list(zip(range(len(edges) - 1), edges[:-1], edges[1:], strict=True))
        return cls(edges[:-1], (numbers - numbers[0]).astype(np.uintp), spans, seconds)

    @classmethod
    def _of_typical_year(
        cls, middles: pd.DatetimeIndex, months: pd.DatetimeIndex, by: str, seconds: Floats
    ) -> Periods:
        days = months.days_in_month.to_numpy().copy()
        days[1] = max(middles[middles.month == 2].day.max(), 28)
        firsts = months.tz_localize(middles.tz, nonexistent="shift_forward")
        ends = firsts + pd.to_timedelta(days, unit="D")
        of_month = np.arange(12) if by == "month" else np.zeros(12, int)
        spans = list(zip(of_month.tolist(), firsts, ends, strict=True))
        of_row = of_month[middles.month.to_numpy() - 1].astype(np.uintp)
        return cls(firsts if by == "month" else firsts[:1], of_row, spans, seconds)

    def sums(self, values: Floats, weights: Floats | None = None) -> Floats:
        """Σ value · seconds for each period, or Σ value · weight. NaN counts as nothing."""
        weights = self.seconds if weights is None else weights
        return _core.period_sums(self.of_row, len(self.starts), values, weights)

    def coverage(self, record: Record, has_values: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """The share of each period's extraterrestrial irradiation that falls in rows with values.

        In polar night it is the share of the time. The second result is the irradiation that all
        of the period's rows could have had, with or without values.
        """
        middles = record.clock.middles()
        possible, offered = np.zeros(len(self.starts)), np.zeros(len(middles))
        duration = np.zeros(len(self.starts))
        for period, first, end in self.spans:
            duration[period] += (end - first).total_seconds()
            rows = np.flatnonzero(self.of_row == period)
            if not len(rows):
                continue
            count = min(-(-(end - first) // _SUN_STEP), _MOST_SUN_STEPS)
            step = (end - first) / count
            starts = pd.date_range(first, periods=count, freq=step)
            extra = ghi_extra_of(record.site, starts, step)
            from_first = middles[rows] - first.timestamp()
            half = self.seconds[rows] / 2
            seconds = step.total_seconds()
            offered[rows] += _core.integrals(extra, seconds, from_first - half, from_first + half)
            possible[period] += extra.sum() * seconds
        known = has_values.astype(float)
        has_sun = possible > 0
        by_sun = self.sums(known, offered) / np.where(has_sun, possible, 1)
        share = np.where(has_sun, by_sun, self.sums(known) / duration)
        return share.clip(max=1).round(4), self.sums(np.ones(len(middles)), offered)

    def days(self, rows: NDArray[np.bool_], record: Record) -> Floats:
        """How many days of each period have any of these rows."""
        solar_days = (record.clock.middles() + record.site.longitude * 240)[rows] // DAY
        _, firsts = np.unique(solar_days, return_index=True)
        days = np.bincount(self.of_row[rows][firsts].astype(int), minlength=len(self.starts))
        return days.astype(np.float64)
