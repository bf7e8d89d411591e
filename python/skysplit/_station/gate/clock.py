"""What the clock's offsets mean: a wrong clock, zone, label or longitude, or summer time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import pandas as pd

from skysplit._time.steps import DAY, HOUR, MINUTE, step_text

from .subject import Subject
from .verdict import Verdict

if TYPE_CHECKING:
    from skysplit._core import Period

LEAN = {"start": 0.5, "end": -0.5, "center": 0.0}
"""Where the middle of an interval lies from its stamp, in steps; the commonest labels first."""

_DOUBTFUL = 4 * MINUTE
_LEVELLING = 12 * MINUTE
"""What a sensor that leans by a degree or two does to every witness but twilight."""
_LEAST_JUMP = 15 * MINUTE
_LEAST_DAYS_OF_A_PERIOD = 5


def negligible(subject: Subject) -> float:
    """The offset in seconds that is not worth a warning."""
    if subject.is_global:
        return max(6 * MINUTE, subject.step / 5)
    return 20 * MINUTE + subject.step / 2


def is_doubtful(period: Period) -> bool:
    """Whether the offset is beyond its uncertainty: enough to tell someone who asks."""
    return abs(period["offset"]) > max(period["uncertainty"], _DOUBTFUL)


def is_wrong(period: Period, subject: Subject) -> bool:
    """Whether the offset is beyond doubt. A day or two can be freaks, and must show more."""
    margin = 1.25 + 0.45 / period["days"]
    is_beyond = abs(period["offset"]) > max(margin * period["uncertainty"], negligible(subject))
    if period["by_twilight"]:
        return is_beyond
    return is_beyond and subject.is_global and abs(period["offset"]) > _LEVELLING


def judge(periods: Sequence[Period], subject: Subject, *, doubts: bool) -> Verdict | None:
    """With `doubts`, also what is only probable, as a verdict that is not firm."""
    if len(periods) == 1:
        firm = is_wrong(periods[0], subject)
        if firm or (doubts and subject.is_global and is_doubtful(periods[0])):
            return of_offset(periods[0], subject, firm=firm)
    elif any(_is_lasting_fault(period, subject) for period in periods):
        return _summer_time(periods, subject) or _jumps(periods, subject)
    return None


def _is_lasting_fault(period: Period, subject: Subject) -> bool:
    least = _LEAST_JUMP if period["days"] >= _LEAST_DAYS_OF_A_PERIOD else 1.5 * HOUR
    return is_wrong(period, subject) and abs(period["offset"]) > least


def duration(seconds: float) -> str:
    hours, minutes = divmod(round(abs(seconds) / MINUTE), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def signed(seconds: float) -> str:
    return ("-" if round(seconds / MINUTE) < 0 else "+") + duration(seconds)


def of_offset(period: Period, subject: Subject, *, firm: bool) -> Verdict:
    offset, uncertainty = period["offset"], period["uncertainty"]
    way = "behind" if offset > 0 else "ahead of"
    error = f"{duration(offset)} (± {duration(uncertainty)}) {way} the sun"
    hours = round(offset / HOUR)
    hours = hours if _fits(period, hours * HOUR) else 0
    if labels := _fitting_labels(period, subject):
        cure = " or ".join(f"label={label!r}" for label in labels)
        text = (
            f"The label looks wrong: with label={subject.rows.label!r} and a step of "
            f"{step_text(subject.step)}, the rows are {error}. Pass {cure}, or add "
            f"{signed(offset)} to the stamps."
        )
        if hours:
            text += f" A time zone (tz=) that is {duration(hours * HOUR)} off looks the same."
        kind, label = "label", labels[0]
    else:
        text = f"The clock is {error}. Add {signed(offset)} to the stamps."
        text += _causes_of_offset(period, hours, subject.rows.place.longitude)
        kind, label = "clock_offset", None
    return Verdict(kind, text, firm, subject.column, offset, uncertainty, label)


def _fits(period: Period, offset: float) -> bool:
    """Whole days cannot be seen, so offsets a day apart are the same."""
    return abs((period["offset"] - offset + DAY / 2) % DAY - DAY / 2) <= period["uncertainty"]


def _fitting_labels(period: Period, subject: Subject) -> list[str]:
    """The nearest first."""
    lean = LEAN.get(subject.rows.label, 0.0)
    shifts = {label: (own - lean) * subject.step for label, own in LEAN.items() if own != lean}
    fitting = [label for label, shift in shifts.items() if _fits(period, shift)]
    return sorted(fitting, key=lambda label: abs(shifts[label] - period["offset"]))


def _causes_of_offset(period: Period, hours: int, longitude: float) -> str:
    text = ""
    if hours:
        summer = ", or summer time" if abs(hours) == 1 else ""
        text += f" Whole hours point to a wrong time zone (tz=){summer}."
    elif abs(period["offset"]) > 25 * MINUTE:
        text += " Check the time zone (tz=) and the label, which may both be off."
    if _fits(period, -2 * longitude / 360 * DAY):
        text += f" A longitude of {-longitude:g} in place of {longitude:g} would explain it too."
    if abs(period["offset"]) > 9.5 * HOUR:
        other = period["offset"] - DAY * (1 if period["offset"] > 0 else -1)
        text += f" The sun does not show the date, so the offset may also be {signed(other)}."
    return text


def _first_day(period: Period) -> pd.Timestamp:
    return pd.Timestamp(round(period["start"] + DAY / 2), unit="s")


def _summer_time(periods: Sequence[Period], subject: Subject) -> Verdict | None:
    """Changes of an hour, all one way in spring and the other in autumn."""
    follows = set()
    for before, after in pairwise(periods):
        jump, month = after["offset"] - before["offset"], _first_day(after).month
        if abs(abs(jump) - HOUR) > max(15 * MINUTE, after["uncertainty"], before["uncertainty"]):
            return None
        if month in (6, 7, 12, 1):
            return None
        follows.add((jump < 0) == ((month < 6) == (subject.rows.place.latitude > 0)))
    if len(follows) > 1:
        return None
    if follows.pop():
        cause = "follows summer time (daylight saving)"
        cure = "the zone's name, such as tz='Europe/Rome'"
    else:
        cause = "keeps standard time, but was read as if it followed summer time (daylight saving)"
        cure = "a fixed offset, such as tz='UTC+1'"
    text = f"The clock {cause}: {_history(periods)}. Read the local stamps with {cure}."
    return Verdict("summer_time", text, True, subject.column)


def _jumps(periods: Sequence[Period], subject: Subject) -> Verdict:
    text = (
        f"The clock jumps or drifts: {_history(periods)}. Add each offset to the stamps of its "
        "period; sk.diagnose(station).clock_periods lists them."
    )
    return Verdict("clock_jump", text, True, subject.column)


def _history(periods: Sequence[Period]) -> str:
    later = [f"{signed(p['offset'])} from {_first_day(p):%Y-%m-%d}" for p in periods[1:6]]
    more = ["and so on"] if len(periods) > 6 else []
    return ", ".join([f"its offset is {signed(periods[0]['offset'])} at first", *later, *more])
