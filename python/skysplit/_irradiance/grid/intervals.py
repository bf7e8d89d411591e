"""What a grid's time bounds and `cell_methods` say of its rows (CF, sections 7.1 and 7.3)."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._errors import DataWarning, InputError, warn
from skysplit._time.clock import as_label, infer_step
from skysplit._time.steps import DAY, MINUTE, Step, StepLike, as_step, step_seconds, step_text

from .times import Times

_ENTRY = re.compile(r"((?:\w+\s*:\s*)+)(\w+)(\s+within\s+days)?")
_NEAR = 0.02  # of an interval, which allows for bounds such as 23:59:59 and for stamps in 32 bits


class Intervals(NamedTuple):
    label: str | None
    step: StepLike | None
    shift: Floats | None = None
    """The seconds to add to each stamp, where `label` does not describe the stamps themselves."""
    elapsed: Floats | None = None
    """Where intervals share their start, as accumulated values do: the seconds that each lasts."""


def time_methods(cell_methods: str, times: Times) -> list[str]:
    """Those that were applied along time, in their order, such as `["sum within days", "mean"]`."""
    entries = _ENTRY.findall(re.sub(r"\(.*?\)", " ", cell_methods))
    return [
        f"{method.lower()} within days" if within else method.lower()
        for names, method, within in entries
        if set(re.findall(r"\w+", names)) & set(times.names)
    ]


def intervals_of(
    times: Times, methods: list[str], label: str | None, step: StepLike | None, *, summed: bool
) -> Intervals:
    """The user's `label` and `step` win, with a warning where the grid itself says otherwise."""
    for method in methods:
        if method.split()[0] not in ("point", "mean", "sum", "average", "accumulation"):
            warn(
                f"The cell_methods say that each value is a {method} over time, but it is split as "
                "if it were a mean. Use the variable that holds means or sums.",
                DataWarning,
            )
    label = None if label is None else as_label(label)
    spacing = infer_step(times.stamps)
    # xarray keeps the attribute when it averages, so instants a day apart are more likely means.
    is_point = methods[-1:] == ["point"] and not summed and step_seconds(spacing) < DAY
    stated = Intervals("instant", None) if is_point else _of_bounds(times, label, step)
    if stated is None:
        is_central = bool(methods) and label is None and _stands_in_the_middle(times, spacing)
        return Intervals("center" if is_central else label, step)
    if stated.elapsed is not None and stated.label == "end" and label in (None, "end"):
        return stated._replace(step=step or stated.step)

    source = "cell_methods" if is_point else "time bounds"
    if step is not None and stated.step is not None and as_step(step) != stated.step:
        warn(
            f"step={step_text(as_step(step))!r} is used, but the {source} give "
            f"{step_text(as_step(stated.step))}. Leave step= out unless they are wrong.",
            DataWarning,
        )
    if label is None or (label == stated.label and stated.shift is None):
        return stated._replace(step=step or stated.step)
    meaning = f"label={stated.label!r}" if stated.shift is None else "other intervals"
    warn(
        f"label={label!r} is used, but the {source} give {meaning}. Leave label= out unless they "
        "are wrong.",
        DataWarning,
    )
    return Intervals(label, step or stated.step)


def _of_bounds(times: Times, label: str | None, step: StepLike | None) -> Intervals | None:
    if times.bounds is None:
        return None
    before, after = times.bounds
    lengths = before + after
    if not lengths.any():
        return Intervals("instant", None)
    if (np.minimum(before, after) < -_NEAR * lengths).any():
        warn(
            "The stamps lie outside their time bounds, which are therefore not used. If the stamps "
            "were moved, drop the bounds.",
            DataWarning,
        )
        return None
    seconds = times.stamps.as_unit("us").view(np.int64) / 1e6
    order = np.argsort(seconds + after)
    starts, ends = (seconds - before)[order], (seconds + after)[order]
    if ((np.diff(starts) == 0) & (np.diff(ends) > 0)).any():
        return Intervals("end", None, after if after.any() else None, lengths)

    length = _as_step(lengths)
    if length is None:
        if label is not None and step is not None:
            return None
        raise InputError(
            f"By their time bounds, the rows last from {step_text(float(lengths.min()))} to "
            f"{step_text(float(lengths.max()))}. Select the rows of each length, and split them "
            "apart."
        )
    near = np.minimum(_NEAR * lengths, MINUTE)
    for name, off in (("start", before), ("end", after), ("center", (before - after) / 2)):
        if (np.abs(off) <= near).all():
            return Intervals(name, length)
    if isinstance(length, pd.offsets.MonthBegin) and np.minimum(before, after).min() > 3 * DAY:
        return Intervals("center", length)  # a stamp anywhere within a month names it
    return Intervals("center", length, (after - before) / 2)


def _as_step(lengths: Floats) -> Step | None:
    """None if they differ."""
    if ((lengths > 27 * DAY - MINUTE) & (lengths < 31.1 * DAY)).all():
        return pd.offsets.MonthBegin()
    usual = float(np.median(lengths))
    if np.ptp(lengths) > 5 * _NEAR * usual:
        return None
    return pd.Timedelta(seconds=round(usual / MINUTE) * MINUTE if usual > 4 * MINUTE else usual)


def _stands_in_the_middle(times: Times, spacing: Step | None) -> bool:
    """Whether days are stamped at noon or months in their middle, as climate models do it."""
    stamps = times.stamps
    if isinstance(spacing, pd.offsets.MonthBegin):
        return bool(((stamps.day >= 14) & (stamps.day <= 17)).all())
    return step_seconds(spacing) == DAY and bool((stamps.hour == 12).all())
