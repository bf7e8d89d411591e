"""The hours of a weather file: one unbroken run of whole days, at most a year long."""

from __future__ import annotations

import calendar
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skysplit._errors import DataWarning, InputError, warn
from skysplit._irradiance.complete import COMPONENTS

from .hours import DARK, WEATHER, Hours

_NEARLY_A_YEAR = pd.Timedelta(days=360)
_ONE_DAY = pd.Timedelta(days=1)
_LEAP_DAY = 229


@dataclass(frozen=True)
class Format:
    """What a simulator's file can hold, and how to write it."""

    name: str
    text: Callable[[Hours], str]
    weather: tuple[str, ...]
    """The weather columns that it has a place for."""
    without: Mapping[str, str]
    """For the weather columns that its simulator needs, what happens if they are lacking."""
    has_missing_codes: bool
    has_leap_day: bool
    needs_whole_year: bool


def weather_year(hours: Hours, year: int | None, format: Format) -> Hours:
    """The rows of the file in its order. Each month of a typical year may keep its own year."""
    index = pd.DatetimeIndex(hours.frame.index)
    if year is None and index[-1] - index[0] < _NEARLY_A_YEAR:
        days = pd.date_range(index[0].floor("D"), index[-1].floor("D") + _ONE_DAY, freq="h")[:-1]
        hours = replace(hours, frame=hours.frame.reindex(days))
    else:
        hours = replace(hours, frame=_in_one_year(hours.frame, year, format))
    is_dark = hours.ghi_extra() < DARK
    hours = _without_broken_ends(hours, is_dark, format)
    _report_gaps(hours, format)
    return _with_usable_weather(hours, format)


def _place_in_year(index: pd.Index[pd.Timestamp]) -> pd.Index[int]:
    """Month, day and hour as one number, MMDDHH."""
    stamps = pd.DatetimeIndex(index)
    return pd.Index((stamps.month * 100 + stamps.day) * 100 + stamps.hour)


def _in_one_year(frame: pd.DataFrame, year: int | None, format: Format) -> pd.DataFrame:
    """Every hour from January to December, each from the row at that place in its own year."""
    frame, spare = _one_of_each_hour(frame, year)
    index = pd.DatetimeIndex(frame.index)
    commonest = pd.Series(index.year).groupby(index.month.to_numpy()).agg(lambda y: y.mode()[0])
    years = commonest.reindex(range(1, 13)).ffill().bfill().astype(int)
    if year is not None:
        years[:] = year

    is_leap_day = _place_in_year(index) // 100 == _LEAP_DAY
    has_leap_day = is_leap_day.sum() > 14
    keeps_leap_day = has_leap_day and format.has_leap_day and calendar.isleap(years[2])
    if has_leap_day and not keeps_leap_day:
        reason = f"{years[2]} has none" if format.has_leap_day else f"{format.name} has 365 days"
        warn(f"29 February is left out, since {reason}.", DataWarning)
    if not keeps_leap_day:
        # A typical year without a leap day still reaches into one when its zone is changed.
        reaching = frame[is_leap_day]
        spare = pd.concat([spare, *(reaching.shift(days, freq="D") for days in (-1, 1))])
        spare = spare.iloc[:0] if has_leap_day else spare

    months = [pd.Timestamp(own, month, 1) for month, own in enumerate(years, start=1)]
    runs = [pd.date_range(first, periods=24 * first.days_in_month, freq="h") for first in months]
    stamps = pd.DatetimeIndex(runs[0].append(runs[1:]))
    if not keeps_leap_day:
        stamps = stamps[_place_in_year(stamps) // 100 != _LEAP_DAY]
    rows = pd.concat([frame, spare]) if len(spare) else frame
    rows = rows.set_axis(_place_in_year(rows.index))
    return rows[~rows.index.duplicated()].reindex(_place_in_year(stamps)).set_axis(stamps)


def _one_of_each_hour(frame: pd.DataFrame, year: int | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of one year; and those just outside it, which can stand in at its other end."""
    if _place_in_year(frame.index).is_unique:
        return frame, frame.iloc[:0]
    index = pd.DatetimeIndex(frame.index)
    counts = pd.Series(index.year).value_counts().sort_index()
    whole = counts.index[counts * pd.Timedelta(hours=1) >= _NEARLY_A_YEAR].tolist()
    if year is None and len(whole) == 1:
        year = whole[0]
        if frame["ghi"][index.year != year].sum() > 0:
            warn(f"A weather file holds one year, so only {year} is written.", DataWarning)
    if year not in counts.index:
        raise InputError(
            f"The station runs from {index[0]:%Y-%m-%d} to {index[-1]:%Y-%m-%d}, and a weather "
            "file holds one year. Pass year= with one of its years, or keep twelve months of rows."
        )
    is_near = ((index - _ONE_DAY).year == year) | ((index + _ONE_DAY).year == year)
    return frame[index.year == year], frame[is_near & (index.year != year)]


def _without_broken_ends(
    hours: Hours, is_dark: np.typing.NDArray[np.bool_], format: Format
) -> Hours:
    """With zeros for missing night hours, and from the first whole day to the last."""
    frame = hours.frame.copy()
    for name in COMPONENTS:
        frame[name] = frame[name].mask(frame[name].isna() & is_dark, 0.0)
    has_rows = hours.frame["ghi"].notna().to_numpy().reshape(-1, 24).any(axis=1)
    is_whole = frame[list(COMPONENTS)].notna().all(axis=1).to_numpy().reshape(-1, 24).all(axis=1)
    days = np.flatnonzero(has_rows & is_whole)
    if not len(days):
        raise InputError(
            "The station has no whole day to write. sk.mend(station) fills short gaps."
        )
    # A year that lacks only a day or two at its ends is a year with gaps, not a shorter period.
    if (days[-1] - days[0]) * _ONE_DAY >= _NEARLY_A_YEAR:
        return replace(hours, frame=frame)
    kept = frame.iloc[24 * days[0] : 24 * (days[-1] + 1)]
    period = f"{kept.index[0]:%Y-%m-%d} to {kept.index[-1]:%Y-%m-%d}"
    if format.needs_whole_year:
        raise InputError(
            f"{format.name} needs a whole year, and the station has whole days only from {period}. "
            "Give it more rows; sk.mend(station) fills only short gaps."
        )
    warn(
        f"The file holds only the station's whole days, from {period}. Many programs expect a "
        "whole year.",
        DataWarning,
    )
    return replace(hours, frame=kept)


def _report_gaps(hours: Hours, format: Format) -> None:
    gaps = hours.frame.index[hours.frame[list(COMPONENTS)].isna().any(axis=1)]
    if not len(gaps):
        return
    found = (
        f"{len(gaps):,} hours of daylight have no irradiance, the first at {gaps[0]:%Y-%m-%d %H:%M}"
    )
    cure = "Fill them with sk.mend(station, fill=...), set to the longest gap that you accept."
    if not format.has_missing_codes:
        raise InputError(f"{found}, and {format.name} cannot hold a gap. {cure}")
    warn(
        f"{found}. They are written as missing, which simulators take for darkness or refuse. "
        f"{cure}",
        DataWarning,
    )


def _with_usable_weather(hours: Hours, format: Format) -> Hours:
    """Without the weather that the file cannot hold, and with a warning of what it then lacks."""
    frame = hours.frame.drop(
        columns=[n for n in WEATHER if n not in format.weather], errors="ignore"
    )
    notes = []
    for name in format.weather:
        gaps = int(frame[name].isna().sum()) if name in frame.columns else len(frame)
        consequence = format.without.get(name, "")
        if gaps == len(frame):
            frame = frame.drop(columns=name, errors="ignore")
            note = f"The station has no {name}." if consequence else ""
        elif gaps and format.has_missing_codes:
            note = f"{name} is written as missing in {gaps:,} hours."
        elif gaps:
            frame = frame.drop(columns=name)
            note = f"{name} is left out, since it has a gap of {gaps:,} hours in all."
        else:
            note = ""
        if note:
            notes.append(f"{note} {consequence}".strip())
    if notes:
        warn(f"{' '.join(notes)} No weather is invented: add it to the station.", DataWarning)
    return replace(hours, frame=frame)
