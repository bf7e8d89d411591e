"""What a series' stamps mean: their order, their step, and the part of an interval they mark."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import DataWarning, InputError, choose, warn

from .steps import DAY, HOUR, MINUTE, Step, StepLike, as_step, step_seconds, step_text
from .zones import TimeZone, localize, warn_of_other_zone

Scalar = TypeVar("Scalar", bound=np.generic)

LABELS = ("start", "center", "end", "instant")
_LABEL_ALIASES = {"left": "start", "right": "end", "centre": "center"}
_TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


@dataclass(frozen=True, eq=False)
class Clock:
    """The stamps of a frame, settled."""

    ticks: NDArray[np.int64]
    """Rising, with none twice."""
    ticks_per_second: int
    label: str
    step: Step | None
    sources: NDArray[np.intp] | None
    """For each tick, its first row in the frame; None if the frame is in this order."""
    places: NDArray[np.intp] | None
    """For each row of the frame, its place among the ticks."""
    assumptions: tuple[str, ...]
    lag: int = 0
    """The seconds by which the ticks come after the frame's stamps, as some formats have it."""
    step_grows: bool = False
    """Whether some rows seem longer than the step, so that their sun is not known."""

    @classmethod
    def of(cls, index: pd.DatetimeIndex, label: str | None, step: StepLike | None) -> Clock:
        per_second = _TICKS_PER_SECOND[index.unit]
        ticks, sources, places, spacing = _in_order(index)
        assumptions, grows = [], False
        if label is not None:
            label = as_label(label)
        settled = _step_of(spacing, per_second) if step is None else as_step(step)
        seconds = step_seconds(settled)

        if settled is None:
            if label in ("start", "end") and len(ticks):
                warn("A lone row is taken as an instant. Pass step= if it is a mean.", DataWarning)
            label = "instant"
        elif label != "instant" and seconds > 31 * DAY:
            raise InputError(
                f"The step of {step_text(settled)} is longer than a month. Pass step= with the "
                "length of each row's interval, or label='instant'."
            )
        elif label is None:
            label = _default_label(settled)
            assumptions.append(f"Stamps mark the {label} of each interval (label= to change).")

        if isinstance(settled, pd.offsets.MonthBegin) and label in ("start", "end"):
            ticks = ticks + _days_to_month_boundary(index, label) * DAY * per_second
        if spacing and label != "instant" and spacing[1] / per_second < 0.7 * seconds:
            warn(
                f"Some stamps are only {step_text(pd.Timedelta(seconds=spacing[1] / per_second))} "
                f"apart, though the step is {step_text(settled)}. If the step changes along the "
                "series, treat each part alone; if it is wrong, pass step=.",
                DataWarning,
            )
        elif step is None and spacing and label != "instant" and seconds < 28 * DAY:
            grows = _warn_if_step_grows(ticks, per_second, spacing[0], settled)
        notes = tuple(assumptions)
        return cls(ticks, per_second, label, settled, sources, places, notes, step_grows=grows)

    def lagging(self, seconds: int) -> Clock:
        """The clock of values that belong so long after these stamps."""
        return replace(self, ticks=self.ticks + seconds * self.ticks_per_second, lag=seconds)

    @property
    def seconds(self) -> float:
        """The step in seconds: 0 without one, and a twelfth of a year for months."""
        return step_seconds(self.step)

    @property
    def core_step(self) -> float | None:
        """The step as the core takes it."""
        return None if isinstance(self.step, pd.offsets.MonthBegin) else self.seconds

    @property
    def time_scale(self) -> float:
        """The step in seconds by which a model is chosen; sparse instants count as hours."""
        return min(self.seconds or MINUTE, HOUR) if self.label == "instant" else self.seconds

    @property
    def to_middle(self) -> float:
        """The seconds from a stamp to the middle of its interval."""
        return {"start": 0.5, "end": -0.5}.get(self.label, 0.0) * self.seconds

    def lengths(self) -> Floats:
        """The seconds that each tick's interval lasts; a month has its own."""
        if not isinstance(self.step, pd.offsets.MonthBegin):
            return np.full(len(self.ticks), self.seconds)
        inside = self.ticks // self.ticks_per_second + round(self.to_middle)
        months = inside.astype("datetime64[s]").astype("datetime64[M]")
        following = months + np.timedelta64(1, "M")
        days = following.astype("datetime64[D]") - months.astype("datetime64[D]")
        return np.asarray(days.astype(np.float64) * DAY)

    def middles(self) -> Floats:
        """The middle of each tick's interval, in seconds since 1970."""
        lean = {"start": 0.5, "end": -0.5}.get(self.label, 0.0)
        return self.ticks / self.ticks_per_second + lean * self.lengths()

    def sort(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        """From the frame's order to that of the ticks."""
        return values if self.sources is None else values[self.sources]

    def unsort(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        """From the order of the ticks to the frame's, along the last axis."""
        return values if self.places is None else values.take(self.places, axis=-1)


def as_label(label: object) -> str:
    """One of `LABELS`, from any name that users give it."""
    return choose("label", _LABEL_ALIASES.get(str(label), label), LABELS)


def aware(index: pd.Index[Any], tz: TimeZone | None) -> pd.DatetimeIndex:
    """An index as instants, or the reason why it is none."""
    if isinstance(index.dtype, pd.ArrowDtype) and index.dtype.kind == "M":
        index = pd.DatetimeIndex(index)
    if not isinstance(index, pd.DatetimeIndex):
        if len(index) == 0:
            return pd.DatetimeIndex([], tz="UTC")
        raise InputError(
            f"The index must hold time stamps, not {index.dtype}. Set it with "
            "frame.set_index(pandas.to_datetime(...)), or with .to_timestamp() for periods."
        )
    if index.hasnans:
        row = int(np.flatnonzero(index.isna())[0])
        raise InputError(f"The stamp at position {row} is missing (NaT). Drop or mend such rows.")
    if tz is None and index.tz is None and len(index):
        raise InputError(
            "The stamps have no time zone. Pass tz=, such as 'UTC', 'UTC+1' for a clock that keeps "
            "standard time, or 'Europe/Rome' for one that follows summer time."
        )
    warn_of_other_zone(index, tz)
    return localize(index, "UTC" if tz is None else tz)


def infer_step(index: pd.DatetimeIndex) -> Step | None:
    """The commonest distance between stamps; None with fewer than two."""
    return _step_of(_in_order(index)[3], _TICKS_PER_SECOND[index.unit])


def _in_order(
    index: pd.DatetimeIndex,
) -> tuple[
    NDArray[np.int64], NDArray[np.intp] | None, NDArray[np.intp] | None, tuple[int, int] | None
]:
    ticks = np.require(index.view(np.int64), requirements=["C", "A"])
    spacing = _core.spacing(ticks)
    if spacing is not None or len(ticks) < 2:
        return ticks, None, None, spacing
    ticks, sources, places = np.unique(ticks, return_index=True, return_inverse=True)
    return ticks, sources, places, _core.spacing(ticks)


def _step_of(spacing: tuple[int, int] | None, per_second: int) -> Step | None:
    if spacing is None:
        return None
    seconds = spacing[0] / per_second
    if 27.9 * DAY <= seconds <= 31.1 * DAY:
        return pd.offsets.MonthBegin()
    if 23 * HOUR <= seconds <= 25 * HOUR:
        return pd.Timedelta(days=1)
    return pd.Timedelta(seconds=round(seconds)) if seconds > 30 else pd.Timedelta(seconds=seconds)


def _warn_if_step_grows(
    ticks: NDArray[np.int64], per_second: int, usual: int, step: Step | None
) -> bool:
    """Forecasts go from hours to longer means, which would pass for hours with gaps between."""
    if int(ticks[-1]) - int(ticks[0]) < (len(ticks) + 1) * usual:
        return False
    # Where only the rows of a high sun were kept, winter may have one a day.
    longest = (20 * HOUR if step_seconds(step) < DAY else 32 * DAY) * per_second
    if longer := _core.longer_step(ticks, usual, longest):
        warn(
            f"The step changes along the series, from {step_text(step)} to "
            f"{step_text(longer / per_second)}, but every row is taken as a mean over "
            f"{step_text(step)}. Treat each part alone; or, if rows are only left out, pass "
            f"step={step_text(step)!r}.",
            DataWarning,
        )
    return bool(longer)


def _default_label(step: Step) -> str:
    seconds = step_seconds(step)
    if seconds <= 5 * MINUTE:
        return "center"
    if seconds >= DAY:
        return "start"
    raise InputError(
        f"With a step of {step_text(step)}, say what each stamp marks: pass label='start', "
        "'center' or 'end' for means over intervals, or 'instant'. A wrong guess would move the "
        "sun by half a step."
    )


def _days_to_month_boundary(index: pd.DatetimeIndex, label: str) -> int:
    """1 for pandas's month-end stamps, which stand at the start of a month's last day; else 0."""
    on_last_days = len(index) > 0 and bool((index.is_month_end & (index.hour == 0)).all())
    if on_last_days and label == "end":
        return 1
    if on_last_days:
        raise InputError("The stamps are the last days of months. Pass label='end'.")
    if ((index.day > 2) & (index.day < index.days_in_month - 1)).any():
        raise InputError(
            f"The stamps are a month apart, but not at the {label} of months. Pass label='center' "
            "for stamps within their months, or step= if the rows are not monthly means."
        )
    return 0
