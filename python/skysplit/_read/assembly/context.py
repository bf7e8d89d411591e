"""Zone, label, step and site: the user's where given, else the file's, else a question."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.parsing.rows import Reading
from skysplit._site.site import Site
from skysplit._time.clock import infer_step
from skysplit._time.steps import Step, step_text
from skysplit._time.zones import localize

_SAME_PLACE = 0.05  # degrees
_NEEDS_NO_LABEL = pd.Timedelta(minutes=5)
_A_RUN_OF_STEPS = 24


@dataclass(frozen=True)
class Given:
    """What the user passed."""

    site: Site | None
    tz: dt.tzinfo | None
    label: str | None
    step: Step | None
    shift: pd.Timedelta | None


def check_complete(reading: Reading, given: Given, any_site: bool) -> None:
    """Ask for everything that is lacking at once."""
    layout = reading.layout
    lacking = {}
    if given.site is None and not any_site:
        lacking["where the station is"] = "site=Site(latitude, longitude, altitude=...)"
    if given.tz is None and layout.tz is None and reading.index.tz is None:
        lacking["the time zone of its stamps"] = (
            "tz= ('UTC', 'UTC+1' for a clock that stays on winter time, or a name such as "
            "'Europe/Rome' for one that changes)"
        )
    if lacking and given.label is None and layout.label is None:
        index = reading.index if reading.index.tz else reading.index.tz_localize("UTC")
        step = given.step or infer_step(index)
        if isinstance(step, pd.Timedelta) and _NEEDS_NO_LABEL < step < pd.Timedelta(hours=23):
            lacking["what a stamp marks"] = "label= ('start', 'center', 'end' or 'instant')"
    if lacking:
        raise InputError(
            f"It does not say {' or '.join(lacking)}. Pass {' and '.join(lacking.values())}."
        )


def aware_index(reading: Reading, given: Given) -> pd.DatetimeIndex:
    index, own = reading.index, reading.layout.tz
    if index.tz is not None:
        index = index if given.tz is None else index.tz_convert(given.tz)
    elif given.tz is None:
        index = index.tz_localize(own)
        reading.notes.append(f"Stamps are in {own}, by the file's header or format.")
    else:
        index = _localized(reading, given.tz)
        if own is not None and not index.tz_convert(own).tz_localize(None).equals(reading.index):
            _conflict(reading, f"Its stamps are in {own}, but tz= says {given.tz}, which is used.")
    if given.shift is not None:
        reading.notes.append(f"Stamps were moved by {given.shift.total_seconds():+g} s.")
        index = index + given.shift
    return index


def _localized(reading: Reading, zone: dt.tzinfo) -> pd.DatetimeIndex:
    try:
        return localize(reading.index, zone)
    except InputError as error:
        either = np.zeros(len(reading.index), np.bool_)
        skipped = reading.index.tz_localize(zone, ambiguous=either, nonexistent="NaT").isna()
        if not skipped.any():
            raise
        line = reading.lines[skipped.argmax()]
        raise InputError(f"{reading.row_word.capitalize()} {line}: {error}") from error


def label_of(readings: list[Reading], given: Given) -> str | None:
    stated = {reading.layout.label: reading for reading in readings}
    if given.label is not None:
        for label, reading in stated.items():
            if label not in (None, given.label):
                _conflict(
                    reading,
                    f"Its label is {label!r}, but label= says {given.label!r}, which is used.",
                )
        return given.label
    if len(stated) > 1:
        (one, first), (other, second) = [*stated.items()][:2]
        raise InputError(
            f"The label of {first.name} is {one or 'not stated'}, and of {second.name} "
            f"{other or 'not stated'}. Read them apart, or pass label= if it holds for all."
        )
    label = next(iter(stated))
    if label is not None:
        readings[0].notes.append(f"The label is {label!r}, by the file's header or format.")
    return label


def lag_of(readings: list[Reading], given: Given, label: str) -> int:
    """The seconds by which the values come after their stamps, unless the user has moved those."""
    lags = {reading.layout.lag for reading in readings}
    if given.shift is not None or label != "instant" or lags == {0}:
        return 0
    if len(lags) > 1:
        raise InputError("The files' values lag their stamps by different times. Read them apart.")
    (lag,) = lags
    readings[0].notes.append(
        f"Its values belong {lag / 60:.1f} minutes after the stamps. The stamps are kept as "
        f"written, and the sun is taken that much later; shift='{lag}s' moves the stamps instead."
    )
    return lag


def site_of(readings: list[Reading], given: Given) -> Site:
    stations = {r.station: r.name for r in readings if r.station is not None}
    placed = [(r, r.layout.site) for r in readings if r.layout.site is not None]
    apart = [*stations.values()] if len(stations) > 1 else []
    if elsewhere := [r.name for r, site in placed if not _same_place(site, placed[0][1])]:
        apart = apart if given.site is not None else [placed[0][0].name, *elsewhere]
    if apart:
        raise InputError(f"{apart[0]} and {apart[1]} are from different stations. Read them apart.")
    if given.site is None:
        reading, site = placed[0]
        reading.notes.append(
            f"The site, {_place(site)} at {site.altitude:g} m, is from the file's header."
        )
        return site
    for reading, site in placed:
        if not _same_place(site, given.site):
            _conflict(
                reading,
                f"It is from {_place(site)}, but site= says {_place(given.site)}, which is used.",
            )
            break
    return given.site


def step_of(reading: Reading, index: pd.DatetimeIndex, given: Given) -> Step | None:
    own = reading.layout.step
    if given.step is not None:
        if own is not None and own != given.step:
            _conflict(
                reading,
                f"Its step is {step_text(own)}, but step= says {step_text(given.step)}, "
                "which is used.",
            )
        return given.step
    return own or infer_step(index)


def other_step(index: pd.DatetimeIndex, step: Step | None) -> tuple[int, pd.Timedelta] | None:
    """The row at which a long run of another step begins, as when a logger was set anew."""
    if not isinstance(step, pd.Timedelta) or len(index) <= _A_RUN_OF_STEPS:
        return None
    gaps = np.abs(np.diff(index.tz_convert(None).to_numpy()))
    odd = np.flatnonzero(gaps != step.to_timedelta64())
    odd = odd[np.abs(gaps[odd] / step.to_timedelta64() - 1) > 0.2]
    odd = odd[(gaps[odd] > np.timedelta64(0, "s")) & (gaps[odd] < np.timedelta64(23, "h"))]
    continues = (np.diff(odd) == 1) & (np.diff(gaps[odd]) == np.timedelta64(0, "s"))
    starts = np.flatnonzero(np.concatenate(([True], ~continues)))
    long = starts[np.diff(starts, append=len(odd)) >= _A_RUN_OF_STEPS]
    return (int(odd[long[0]]), pd.Timedelta(gaps[odd[long[0]]])) if len(long) else None


def _same_place(one: Site, other: Site) -> bool:
    east = (one.longitude - other.longitude + 180) % 360 - 180
    return max(abs(one.latitude - other.latitude), abs(east)) <= _SAME_PLACE


def _place(site: Site) -> str:
    return f"latitude {site.latitude:g} and longitude {site.longitude:g}"


def _conflict(reading: Reading, sentence: str) -> None:
    warn(f"{reading.name}: {sentence}", DataWarning)
    reading.notes.append(sentence)
