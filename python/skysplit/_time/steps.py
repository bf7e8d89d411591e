"""The length of a row's interval, as users give it and as we print it."""

from __future__ import annotations

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd

from skysplit._errors import InputError

Step = pd.Timedelta | pd.offsets.MonthBegin
StepLike = str | dt.timedelta | np.timedelta64 | pd.offsets.BaseOffset

MINUTE, HOUR, DAY = 60, 3600, 86_400
MONTH = 365.25 / 12 * DAY

_SECOND = pd.Timedelta(seconds=1)
_ONE_MONTH = re.compile(r"1?\s*(M[SE]?|(?i:month))")
_OLD_SYMBOLS = {"H": "h", "d": "D", "T": "min"}
_OLD_SYMBOL_AFTER_NUMBER = re.compile(r"(?<=\d)[HdT]$")
_UNIT_OR_CLOCK = re.compile(r"[a-zD:]")


def as_step(step: StepLike) -> Step:
    """A step from a Timedelta, an offset or text such as "10min", "1D" or "1MS"."""
    if step == pd.DateOffset(months=1):
        return pd.offsets.MonthBegin()
    given: Any = step.freqstr if isinstance(step, pd.offsets.BaseOffset) else step
    if isinstance(given, str):
        if _ONE_MONTH.fullmatch(given.strip()):
            return pd.offsets.MonthBegin()
        given = given.strip()
        if given.isalpha():
            given = f"1{given}"
        given = _OLD_SYMBOL_AFTER_NUMBER.sub(lambda symbol: _OLD_SYMBOLS[symbol[0]], given)
    has_unit = isinstance(given, dt.timedelta | np.timedelta64) or (
        isinstance(given, str) and _UNIT_OR_CLOCK.search(given)
    )
    try:
        length: pd.Timedelta | None = pd.Timedelta(given) if has_unit else None
    except ValueError:
        length = None
    if length is None or not length > pd.Timedelta(0):
        raise InputError(
            f"step={step!r} is not a length of time. Give one such as '1min', '1h', '1D' or '1MS'."
        )
    return length


def step_seconds(step: Step | None) -> float:
    if step is None:
        return 0.0
    return MONTH if isinstance(step, pd.offsets.MonthBegin) else step / _SECOND


def step_text(step: Step | float | None) -> str:
    """A step, or a number of seconds, as pandas spells it."""
    seconds = step if isinstance(step, float | int) else step_seconds(step)
    if seconds == MONTH:
        return "1MS"
    for symbol, unit in (("D", DAY), ("h", HOUR), ("min", MINUTE)):
        if seconds >= unit and seconds % unit == 0:
            return f"{seconds / unit:g}{symbol}"
    return f"{seconds:g}s"
