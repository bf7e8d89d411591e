"""Shorter intervals from longer ones, along the sun's course. The arithmetic is in the core."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._time.clock import Clock
from skysplit._time.steps import DAY, HOUR, step_text

from .made import MADE, history_of
from .record import Record

MOST_INTERVALS = 100_000_000
_WOBBLE = 0.25  # of a step
_COMPONENTS = tuple(MADE)
_FOLLOWS = {"ghi_clear": "ghi", "poa_global": "ghi", "dhi_band": "dhi", "dni_clear": "dni"}
"""The component whose course each other irradiance takes."""


def refine(record: Record, step: pd.Timedelta) -> Record:
    """Each row as rows of `step` with the same mean, labelled by start and flagged as made."""
    clock, seconds = record.clock, step.total_seconds()
    starts, counts = _long_rows(clock, seconds)
    bounds = np.r_[0, np.cumsum(counts)]
    long_row = np.repeat(np.arange(len(counts)), counts)
    times = starts[long_row] + (np.arange(bounds[-1]) - bounds[long_row]) * seconds
    microseconds = np.round(times * 1e6).astype(np.int64).view("datetime64[us]")
    index = pd.DatetimeIndex(microseconds, tz="UTC", name=record.index.name)
    index = index.tz_convert(record.index.tz)

    rules = ["Each interval keeps its energy, spread along the clear sky's course."]
    source = record.frame
    if "poa_global" in source.columns and clock.seconds > HOUR:
        source = source.drop(columns="poa_global")
        rules.append("poa_global was left out, since a plane's course is not the horizontal's.")
    frame = source.iloc[clock.sort(np.arange(len(source)))[long_row]].set_axis(index)
    visible = record.visible_rows()
    short = replace(
        record,
        frame=frame.iloc[:, :0],
        index=index,
        clock=Clock.of(index, "start", step),
        visible=None if visible is None else visible[long_row],
    )

    is_adjacent = np.diff(starts, prepend=-np.inf) < 1.25 * clock.seconds
    others = [name for name in _FOLLOWS if name in frame.columns]
    absent = np.full(len(counts), np.nan)
    columns = _core.refine(
        _course(short),
        bounds.astype(np.uintp),
        is_adjacent & (clock.seconds < DAY),
        [record.column(n) if n in frame.columns else absent for n in (*_COMPONENTS, *others)],
        [_COMPONENTS.index(_FOLLOWS[name]) for name in others],
    )
    spread = dict(zip((*_COMPONENTS, *others), columns, strict=True))
    made = sum(int(bit) for name, bit in MADE.items() if name in frame.columns)
    frame = frame.assign(
        **{name: values for name, values in spread.items() if name in frame.columns},
        flag=history_of(record)[long_row] | np.uint32(made),
    )
    if "flag" in source.columns and source["flag"].dtype != np.uint32:
        rules.append("The column 'flag' now holds skysplit's flags.")
    assumptions = (
        *(note for note in record.assumptions if note not in clock.assumptions),
        f"Made from rows of {step_text(clock.step)}, labelled by {clock.label}. {' '.join(rules)} "
        "The clouds within an interval are unknown, so split GHI before this step, not after it.",
    )
    return replace(short, frame=frame, assumptions=assumptions)


def _long_rows(clock: Clock, seconds: float) -> tuple[Floats, NDArray[np.intp]]:
    """When each long row starts, in seconds since 1970, and how many short rows it holds."""
    lengths = clock.lengths()
    counts = np.round(lengths / seconds).astype(np.intp)
    if not np.allclose(counts * seconds, lengths, rtol=1e-9, atol=0):
        raise InputError(
            f"Cannot resample from {step_text(clock.step)} to the finer step of "
            f"{step_text(seconds)}, which does not divide it. Choose a step that does."
        )
    if counts.sum() > MOST_INTERVALS:
        raise InputError(
            f"A step of {step_text(seconds)} makes {counts.sum():,} rows. Choose a longer one."
        )
    starts = clock.middles() - lengths / 2
    if len(starts) and clock.seconds >= DAY:
        # Days across a change to summer time must not overlap.
        nearest = starts[0] + np.round((starts - starts[0]) / DAY) * DAY
        starts = np.where(np.abs(nearest - starts) <= DAY / 4, nearest, starts)
    elif len(starts):
        # Stamps may wobble, or drift as true solar time does. A row ends where the next starts.
        is_adjacent = np.abs(np.diff(starts) - clock.seconds) <= _WOBBLE * clock.seconds
        firsts = np.round((starts - starts[0]) / seconds).astype(np.intp)
        starts = starts[0] + firsts * seconds
        counts[:-1] = np.where(is_adjacent, np.maximum(np.diff(firsts), 1), counts[:-1])
    if (starts[1:] < starts[:-1] + counts[:-1] * seconds - 1e-3).any():
        raise InputError(
            f"Some rows are less than a step of {step_text(clock.step)} apart, so their intervals "
            "overlap. Give the Station the right step=, or treat each part of the series alone."
        )
    return starts, counts


def _course(short: Record) -> list[Floats]:
    rows = short.rows()
    ghi_extra, cos_zenith = _core.predictors(rows, ["ghi_extra", "cos_zenith"], None)
    # Ineichen's GHI would give the hours with the sun below 10° a quarter too little.
    ghi_clear = _core.clear_sky(rows._replace(clear_sky="esra"))[0]
    dni_clear = _core.clear_sky(rows._replace(clear_sky="ineichen"))[2]
    return [ghi_extra, cos_zenith, ghi_clear, dni_clear]
