"""Means over longer intervals, and daily irradiation: the calendar here, the sums in the core."""

from __future__ import annotations

import datetime as dt
import math
import numbers
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import InputError, choose
from skysplit._time.calendar import solar_zone
from skysplit._time.clock import Clock
from skysplit._time.steps import DAY, HOUR, Step, StepLike, as_step, step_seconds, step_text

from . import gate
from .columns import IRRADIANCES
from .made import MADE, flags_of, history_of
from .record import Record
from .refine import MOST_INTERVALS, refine
from .rows import Rows

_JOULES = {"MJ/m2": 1e6, "kWh/m2": 3.6e6}
_ONE_HOUR, _ONE_DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
_FILTERED_SUN = 7
"""Below this elevation, in degrees, quality filters drop sound rows, which sums still need."""


def resample(
    record: Record, step: StepLike, min_coverage: float = 0.8, min_days: int = 20
) -> Record:
    target = as_step(step)
    _refuse_bad_arguments(record, target, min_coverage, min_days)
    record = replace(gate.admit(record, readings_only=True), unit=None)
    frame, clock, seconds = record.frame, record.clock, step_seconds(target)
    if seconds < clock.seconds:
        return refine(record, pd.Timedelta(seconds=seconds))
    zone = zone_of_days(record)
    numeric = [dtype.kind in "fiu" for dtype in frame.dtypes]
    kept = frame.loc[:, numeric]
    inputs = [
        (str(name), clock.sort(as_floats(column, str(name)))) for name, column in kept.items()
    ]
    wind = dict(inputs).get("wind_direction")
    if wind is not None:
        inputs += zip(("wind_east", "wind_north"), east_and_north(wind), strict=True)
    rows = record.rows(clear_sky=False)._replace(inputs=inputs)
    visible = record.visible_rows()
    edges = _edges(clock, target, zone)

    if seconds < DAY:
        cells = _means(rows, visible, edges, min_coverage * seconds)
        edges = edges.tz_convert(record.index.tz)
        rules = [f"Each mean needs values for {min_coverage:.0%} of its interval."]
    else:
        rules = []
        if clock.seconds < DAY:
            rows, visible = _days(rows, visible, edges, min_coverage), None
            rules.append(
                f"Each day ({zone}) needs every hour with the sun above 7°, and each hour "
                f"{min_coverage:.0%} of its interval."
            )
        days = (
            min_days if isinstance(target, pd.offsets.MonthBegin) else min_coverage * seconds / DAY
        )
        cells = _means(rows, visible, edges, days * DAY)
        if seconds > DAY:
            rules.append(f"Each mean needs {math.ceil(days - 1e-9)} days.")
    if not all(numeric):
        names = ", ".join(map(str, frame.columns[~np.array(numeric)]))
        rules.append(f"Columns that are not numbers were left out: {names}.")

    index = edges[:-1].rename(frame.index.name)
    means = pd.DataFrame(cells[: kept.shape[1]].T, index=index, columns=kept.columns)
    if wind is not None:
        means["wind_direction"] = bearing(*cells[-2:])
    if flags_of(record) is not None:
        means["flag"] = _inherited_flags(record, edges)
    assumptions = (
        *(note for note in record.assumptions if note not in clock.assumptions),
        f"Resampled from {step_text(clock.step)}, labelled by {clock.label}. {' '.join(rules)}",
    )
    return replace(
        record,
        frame=means,
        index=index,
        clock=Clock.of(index, "start", target),
        visible=None,
        assumptions=assumptions,
    )


def east_and_north(degrees: Floats) -> tuple[Floats, Floats]:
    """Directions as unit vectors, which can be averaged: the mean of 350° and 10° is 0°."""
    radians = np.radians(np.where(np.isfinite(degrees), degrees, np.nan))
    return np.sin(radians), np.cos(radians)


def bearing(east: Floats, north: Floats) -> Floats:
    return np.asarray(np.degrees(np.arctan2(east, north)).round(9) % 360)


def rows_in_sums(record: Record) -> NDArray[np.bool_] | None:
    """The rows that count in a sum, in time order: the visible ones, and those of low sun."""
    visible = record.visible_rows()
    if visible is None:
        return None
    [elevation] = _core.predictors(record.rows(clear_sky=False), ["elevation"], None)
    return np.asarray(visible | (elevation < _FILTERED_SUN))


def _inherited_flags(record: Record, edges: pd.DatetimeIndex) -> NDArray[np.uint32]:
    """For each interval, where any of its values came from. A made zero does not count."""
    history = history_of(record)
    for name, made in MADE.items():
        if name in record.frame.columns:
            history = np.where(record.column(name) > 0, history, history & ~np.uint32(made))
    present = int(np.bitwise_or.reduce(history))
    bits = [1 << place for place in range(32) if present >> place & 1]
    inputs = [(str(bit), ((history & bit) != 0).astype(float)) for bit in bits]
    rows = record.rows(clear_sky=False)._replace(inputs=inputs)
    flags = np.zeros(max(len(edges) - 1, 0), np.uint32)
    for bit, shares in zip(bits, _means(rows, record.visible_rows(), edges, 0), strict=True):
        flags[shares > 0] |= bit
    return flags


def irradiation(record: Record, unit: str, by: str) -> pd.DataFrame:
    unit = choose("unit", str(unit).replace("²", "2"), _JOULES)
    by = choose("period", by, ("day", "month", "calendar_month"))
    names = [name for name in IRRADIANCES if name in record.frame.columns]
    is_paired = {"ghi", "dhi"} <= set(names)
    # Monthly rows have no days to pair, and stay as they are.
    if record.clock.seconds > DAY and by == "day":
        raise InputError(
            f"Rows of {step_text(record.clock.step)} do not tell the irradiation of each day. "
            "Pass by='month'."
        )
    days = resample(record, "1MS" if record.clock.seconds > DAY else "1D")
    table = days.frame[names] * (DAY / _JOULES[unit])
    if is_paired:
        both = table["ghi"].notna() & table["dhi"].notna()
        table[["paired_ghi", "paired_dhi"]] = table[["ghi", "dhi"]].where(both)
    if by != "day":
        table = resample(replace(days, frame=table), "1MS").frame
    if by == "calendar_month":
        months = pd.DatetimeIndex(table.index).month
        table = table.groupby(months).mean().reindex(pd.RangeIndex(1, 13, name="month"))
    if is_paired:
        dhi, ghi = table.pop("paired_dhi"), table.pop("paired_ghi")
        table["diffuse_fraction"] = dhi / ghi.where(ghi > 0)
    table.attrs["unit"] = unit
    return table


def _refuse_bad_arguments(record: Record, step: Step, min_coverage: float, min_days: int) -> None:
    own, seconds = record.clock.seconds, step_seconds(step)
    is_months = isinstance(step, pd.offsets.MonthBegin)
    if record.clock.step is None and len(record.frame):
        raise InputError("A lone row has no interval to average. Give the Station a step=.")
    if record.clock.label == "instant" and own >= DAY:
        raise InputError(
            "Instants a day or more apart do not give a mean irradiance. If the rows are daily or "
            "monthly means, give the Station label='start'."
        )
    if not is_months and seconds >= 23 * HOUR and (seconds % DAY or seconds > 31 * DAY):
        raise InputError(
            f"Cannot resample to {step_text(step)}. Choose a step under 23 hours, a whole number "
            "of days up to 31, or '1MS'."
        )
    if not (isinstance(min_coverage, numbers.Real) and 0 < min_coverage <= 1):
        raise InputError(f"min_coverage must be above 0 and at most 1, not {min_coverage!r}.")
    if not (isinstance(min_days, numbers.Real) and 1 <= min_days <= 28):
        raise InputError(f"min_days must be from 1 to 28, not {min_days!r}.")


def zone_of_days(record: Record) -> dt.timezone:
    """The sun's zone, on the same side of the date line as the stamps. The days are the same."""
    zone = solar_zone(record.site.longitude)
    solar = zone.utcoffset(None)
    ahead = (record.index[0].utcoffset() or solar) - solar if len(record.index) else dt.timedelta()
    if abs(ahead) < dt.timedelta(hours=21):
        return zone
    return dt.timezone(solar + dt.timedelta(days=1 if ahead > dt.timedelta() else -1))


def _edges(clock: Clock, step: Step, zone: dt.tzinfo) -> pd.DatetimeIndex:
    """From the start of the interval with the first row's middle to the end of the last one's."""
    if len(clock.ticks) == 0:
        return pd.DatetimeIndex([], tz=zone)
    unit = {1: "s", 10**3: "ms", 10**6: "us", 10**9: "ns"}[clock.ticks_per_second]
    stamps = pd.DatetimeIndex(clock.ticks[[0, -1]].view(f"M8[{unit}]"), tz="UTC").tz_convert(zone)
    first, last = stamps.as_unit("ns" if unit == "ns" else "us") + dt.timedelta(
        seconds=clock.to_middle
    )
    if isinstance(step, pd.offsets.MonthBegin):
        return pd.date_range(first.normalize().replace(day=1), last + step, freq=step)
    count = (last.floor(step) - first.floor(step)) // step + 1
    if count > MOST_INTERVALS:
        raise InputError(
            f"The stamps run from {first} to {last}, which makes {count:,} intervals of "
            f"{step_text(step)}. Look for a stray stamp, or choose a longer step."
        )
    return pd.date_range(first.floor(step), periods=count + 1, freq=step)


def _seconds(stamps: pd.DatetimeIndex) -> Floats:
    since_1970 = stamps.tz_convert(None).to_numpy() - np.datetime64(0, "s")
    return as_floats(since_1970 / np.timedelta64(1, "s"), "time")


def _means(
    rows: Rows, visible: NDArray[np.bool_] | None, edges: pd.DatetimeIndex, least_seconds: float
) -> Floats:
    return _core.interval_means(rows, visible, _seconds(edges), least_seconds)


def _days(
    rows: Rows, visible: NDArray[np.bool_] | None, edges: pd.DatetimeIndex, min_coverage: float
) -> Rows:
    """The daily means of shorter rows, between the first and the last of `edges`."""

    def cut(step: pd.Timedelta) -> pd.DatetimeIndex:
        return pd.date_range(edges[0], edges[-1], freq=step) if len(edges) else edges

    def as_rows(cuts: pd.DatetimeIndex, step: float, cells: Floats) -> Rows:
        inputs = [(name, line) for (name, _), line in zip(rows.inputs, cells, strict=True)]
        ticks = _seconds(cuts[:-1]).astype(np.int64)
        return rows._replace(
            ticks=ticks, ticks_per_second=1, label="start", step=step, inputs=inputs
        )

    hours, days = cut(_ONE_HOUR), cut(_ONE_DAY)
    hourly = as_rows(hours, HOUR, _means(rows, visible, hours, min_coverage * HOUR))
    # Only light is known to be nothing at night; other columns take a plain mean.
    is_light = np.array([name in (*IRRADIANCES, "sunshine_fraction") for name, _ in rows.inputs])
    light = _core.daily_means(hourly, min_coverage)
    plain = _means(hourly, None, days, min_coverage * DAY)
    return as_rows(days, DAY, np.where(is_light[:, None], light, plain))
