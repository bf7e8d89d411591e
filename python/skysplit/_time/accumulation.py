"""Sums and means that run on from a restart, and how to get each interval's own value from them."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit._base.arrays import Floats
from skysplit._errors import InputError, choose

from .clock import Clock
from .steps import DAY, StepLike, as_step, step_seconds, step_text

ACCUMULATIONS = ("sum", "mean")
Restart = StepLike | dt.datetime | np.datetime64

_WOBBLE = 0.25  # of a step, as for neighbours in the core


@dataclass(frozen=True, eq=False)
class Differences:
    """A row's own value is `weight · value − previous_weight · (value of the previous row)`.

    The result is in the unit that was given: a sum over the interval, or its mean. It is NaN where
    the row before is absent, since the light of two intervals cannot then be told apart.
    """

    previous: NDArray[np.intp]
    """For the first row of a run, the row itself."""
    weight: Floats
    previous_weight: Floats

    @classmethod
    def of_runs(cls, accumulated: str, elapsed: Floats, lengths: Floats | float) -> Differences:
        """From the seconds between each row's restart and its end, and the seconds that it lasts.

        The rows are in order of time. For a forecast, `elapsed` is the lead time.
        """
        choose("kind of accumulation", accumulated, ACCUMULATIONS)
        before = np.r_[np.nan, elapsed[:-1]][: len(elapsed)]
        is_first = np.abs(elapsed - lengths) <= _WOBBLE * lengths
        follows = np.abs(elapsed - before - lengths) <= _WOBBLE * lengths
        return cls._weighted(accumulated, elapsed, is_first, follows)

    @classmethod
    def of_clock(
        cls, accumulated: str, clock: Clock, restart: Restart | None, zone: dt.tzinfo | None = None
    ) -> Differences:
        """For the clock's ticks. `zone` is that of the stamps, for `restart="midnight"`."""
        choose("kind of accumulation", accumulated, ACCUMULATIONS)
        if clock.label == "instant" and len(clock.ticks):
            raise InputError(
                "Accumulated values belong to intervals. Pass label='end', and step= if there is "
                "only one stamp."
            )
        lengths = clock.lengths()
        ends = clock.middles() + lengths / 2
        starts = _restarts(ends - _WOBBLE * lengths, restart, clock, zone)
        elapsed = ends - starts
        is_first = np.abs(elapsed - lengths) <= _WOBBLE * lengths
        follows = np.abs(np.diff(ends, prepend=np.nan) - lengths) <= _WOBBLE * lengths
        follows &= (np.diff(starts, prepend=np.nan) == 0) & (elapsed > lengths)
        return cls._weighted(accumulated, elapsed, is_first, follows)

    @classmethod
    def _weighted(
        cls,
        accumulated: str,
        elapsed: Floats,
        is_first: NDArray[np.bool_],
        follows: NDArray[np.bool_],
    ) -> Differences:
        follows = follows & ~is_first
        previous = np.arange(len(elapsed)) - follows
        weight, previous_weight = (
            np.where(is_first | follows, 1.0, np.nan),
            follows.astype(np.float64),
        )
        if accumulated == "mean":
            length = np.where(follows, elapsed - elapsed[previous], 1.0)
            weight = np.where(follows, elapsed / length, weight)
            previous_weight = previous_weight * elapsed[previous] / length
        return cls(previous, weight, previous_weight)

    @property
    def is_last(self) -> NDArray[np.bool_]:
        """The rows that no other follows on from: the last of each run."""
        return np.append(self.previous_weight[1:] == 0, True)[: len(self.previous)]

    def apply(self, values: Any) -> Any:
        """Along the first axis of a numpy or dask array, which stays lazy."""
        along = (slice(None), *[np.newaxis] * (values.ndim - 1))
        with np.errstate(invalid="ignore"):
            return self.weight[along] * values - self.previous_weight[along] * values[self.previous]


def refuse_idle_restart(accumulated: str | None, restart: Restart | None) -> None:
    if accumulated is None and restart is not None:
        raise InputError(
            "restart= is for accumulated values. Pass accumulated='sum' or 'mean' too."
        )


def _restarts(
    times: Floats, restart: Restart | None, clock: Clock, zone: dt.tzinfo | None
) -> Floats:
    """The last restart before each time, both in seconds since 1970."""
    if isinstance(restart, dt.datetime | np.datetime64):
        start = pd.Timestamp(restart)
        start = start.tz_localize("UTC") if start.tz is None else start
        return np.full(len(times), start.timestamp())
    whole_seconds = np.floor(times).astype(np.int64).astype("datetime64[s]")
    if isinstance(restart, str) and restart == "midnight":
        return _starts_of_periods(whole_seconds, "datetime64[D]", zone)
    try:
        period = as_step("1D" if restart is None else restart)
    except InputError:
        raise InputError(
            f"restart={restart!r} is not understood. Give the time between restarts, such as '1D' "
            "or '6h'; 'midnight' for that of the stamps' zone; or the start of one run as a "
            "Timestamp."
        ) from None
    if step_seconds(period) < (1 - _WOBBLE) * clock.seconds:
        raise InputError(
            f"The values restart every {step_text(period)}, but the rows are "
            f"{step_text(clock.step)} long. Pass restart= with the true time between restarts."
        )
    if isinstance(period, pd.offsets.MonthBegin):
        # 00 UTC may fall inside a row that is a local day.
        own_zone = zone if clock.seconds >= DAY else None
        return _starts_of_periods(whole_seconds, "datetime64[M]", own_zone)
    return np.floor(times / step_seconds(period)) * step_seconds(period)


def _starts_of_periods(
    moments: NDArray[np.datetime64], period: str, zone: dt.tzinfo | None
) -> Floats:
    """The start of each moment's day or month in a zone, in seconds since 1970."""
    local = pd.DatetimeIndex(moments, tz="UTC").tz_convert(zone or "UTC")
    dates = local.tz_localize(None).to_numpy().astype(period).astype("datetime64[s]")
    starts = pd.DatetimeIndex(dates).tz_localize(
        local.tz, ambiguous=np.ones(len(dates), bool), nonexistent="shift_forward"
    )
    return starts.as_unit("s").to_numpy("datetime64[s]").astype(np.float64)
