"""What the clock's offsets mean: a wrong clock, zone, label or longitude, or summer time."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

import pandas as pd

from skysplit._station.record import Record
from skysplit._time.steps import DAY, HOUR, MINUTE, step_text

from .finding import Finding

if TYPE_CHECKING:
    from skysplit._core import Period

_NEGLIGIBLE = 4 * MINUTE
LEAN = {"start": 0.5, "end": -0.5, "center": 0.0}
"""Where the middle of an interval lies from its stamp, in steps; the commonest labels first."""


def is_wrong(period: Period) -> bool:
    return abs(period["offset"]) > max(period["uncertainty"], _NEGLIGIBLE)


def findings(periods: list[Period], record: Record) -> list[Finding]:
    if len(periods) > 1:
        return [_summer_time(periods, record) or _jumps(periods)]
    return [
        _label(period, record) or _offset(period, record) for period in filter(is_wrong, periods)
    ]


def why_unknown(record: Record) -> str:
    if "ghi" not in record.frame.columns:
        reason = "there is no GHI"
    elif record.clock.seconds > 3 * HOUR:
        reason = "rows more than 3 hours apart do not show the course of a day"
    elif abs(record.site.latitude) > 85:
        reason = "so near the pole, the sun's height hardly changes in a day"
    else:
        reason = "no day shows both its dawn and its dusk, and too few have steady sunshine"
    return f"The data cannot tell the clock's offset: {reason}. It is given as 0."


def duration(seconds: float) -> str:
    hours, minutes = divmod(round(abs(seconds) / MINUTE), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def signed(seconds: float) -> str:
    return ("-" if round(seconds / MINUTE) < 0 else "+") + duration(seconds)


def _error(period: Period) -> str:
    way = "behind" if period["offset"] > 0 else "ahead of"
    return f"{duration(period['offset'])} (± {duration(period['uncertainty'])}) {way} the sun"


def _fits(period: Period, offset: float) -> bool:
    """Whole days cannot be seen, so offsets a day apart are the same."""
    return abs((period["offset"] - offset + DAY / 2) % DAY - DAY / 2) <= period["uncertainty"]


def _label(period: Period, record: Record) -> Finding | None:
    step, lean = record.clock.seconds, LEAN.get(record.clock.label, 0.0)
    labels = [label for label, own in LEAN.items() if _fits(period, (own - lean) * step)]
    if not labels:
        return None
    cure = " or ".join(f"label={label!r}" for label in labels)
    zone = " A time zone that is an hour off looks the same." if _whole_hours(period) else ""
    return Finding(
        f"The label looks wrong: with label={record.clock.label!r} and a step of "
        f"{step_text(step)}, the rows are {_error(period)}. Pass {cure}, or add clock_offset to "
        f"the stamps.{zone}",
        "label",
    )


def _whole_hours(period: Period) -> int:
    hours = round(period["offset"] / HOUR)
    return hours if _fits(period, hours * HOUR) else 0


def _offset(period: Period, record: Record) -> Finding:
    text = f"The clock is {_error(period)}. Add clock_offset to the stamps."
    if hours := _whole_hours(period):
        summer = ", or summer time" if abs(hours) == 1 else ""
        text += f" Whole hours point to a wrong time zone (tz=){summer}."
    longitude = record.site.longitude
    if _fits(period, -2 * longitude / 360 * DAY):
        text += f" A longitude of {-longitude:g} in place of {longitude:g} would explain it too."
    if abs(period["offset"]) > 9.5 * HOUR:
        other = period["offset"] - DAY * (1 if period["offset"] > 0 else -1)
        text += f" The sun does not show the date, so the offset may also be {signed(other)}."
    return Finding(text, "clock_offset")


def _first_day(period: Period) -> pd.Timestamp:
    return pd.Timestamp(round(period["start"] + DAY / 2), unit="s")


def _summer_time(periods: list[Period], record: Record) -> Finding | None:
    """Changes of an hour, all one way in spring and the other in autumn."""
    follows = set()
    for before, after in pairwise(periods):
        jump, month = after["offset"] - before["offset"], _first_day(after).month
        if abs(abs(jump) - HOUR) > max(15 * MINUTE, after["uncertainty"], before["uncertainty"]):
            return None
        if month in (6, 7, 12, 1):
            return None
        follows.add((jump < 0) == ((month < 6) == (record.site.latitude > 0)))
    if len(follows) > 1:
        return None
    if follows.pop():
        cause = "follows summer time (daylight saving)"
        cure = "the zone's name, such as tz='Europe/Rome'"
    else:
        cause = "keeps standard time, but was read as if it followed summer time (daylight saving)"
        cure = "a fixed offset, such as tz='UTC+1'"
    return Finding(
        f"The clock {cause}: {_history(periods)}. Read the local stamps with {cure}.", "summer_time"
    )


def _jumps(periods: list[Period]) -> Finding:
    return Finding(
        f"The clock jumps or drifts: {_history(periods)}. Add each offset in clock_periods to the "
        "stamps of its period.",
        "clock_jump",
    )


def _history(periods: list[Period]) -> str:
    later = [f"{signed(p['offset'])} from {_first_day(p):%Y-%m-%d}" for p in periods[1:6]]
    more = ["and so on"] if len(periods) > 6 else []
    return ", ".join([f"its offset is {signed(periods[0]['offset'])} at first", *later, *more])
