"""Zone, label, step, site and plane: the user's where given, and else the file's."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.parsing.rows import Reading
from skysplit._site.plane import Plane
from skysplit._site.site import Site
from skysplit._time.accumulation import Restart
from skysplit._time.clock import infer_step
from skysplit._time.steps import Step, step_text
from skysplit._time.zones import localize

_SAME_PLACE = 0.05  # degrees
_SAME_DAYS = pd.Timedelta(hours=2)
_SAME_LAG = 300  # seconds
_A_RUN_OF_STEPS = 24


@dataclass(frozen=True)
class Given:
    """What the user passed."""

    site: Site | None
    tz: dt.tzinfo | None
    label: str | None
    step: Step | None
    shift: pd.Timedelta | None
    accumulated: str | None
    restart: Restart | None
    modelled: bool | None
    plane: Plane | None
    skip_bad_rows: bool


def aware_index(reading: Reading, given: Given) -> pd.DatetimeIndex:
    index, own = reading.index, reading.layout.tz
    if index.tz is not None:
        index = index if given.tz is None else index.tz_convert(given.tz)
    elif given.tz is None:
        assert own is not None
        index = _localized(reading, own)
        reading.notes.append(f"Stamps are in {own}, by the file's header or format.")
    else:
        index = _localized(reading, given.tz)
        if own is not None and _is_another_clock(index, own):
            _conflict(reading, f"Its stamps are in {own}, but tz= says {given.tz}, which is used.")
    if given.shift is not None:
        reading.notes.append(f"Stamps were moved by {given.shift.total_seconds():+g} s.")
        index = index + given.shift
    return index


def _is_another_clock(index: pd.DatetimeIndex, zone: dt.tzinfo) -> bool:
    """Days may begin an hour or two apart without harm, since that is in the night."""
    written = index.tz_localize(None)
    apart = np.abs((index.tz_convert(zone).tz_localize(None) - written).to_numpy()).max()
    return bool(apart > (_SAME_DAYS if written.is_normalized else pd.Timedelta(0)))


def _localized(reading: Reading, zone: dt.tzinfo) -> pd.DatetimeIndex:
    index = reading.index
    try:
        return localize(index, zone)
    except InputError as error:
        newest_first = index[0] > index[-1]
        in_summer = ~index.duplicated(keep="last" if newest_first else "first")
        placed = index.tz_localize(zone, ambiguous=in_summer, nonexistent="shift_forward")
        skipped = index.tz_localize(zone, ambiguous=in_summer, nonexistent="NaT").isna()
        clashes = skipped & placed.duplicated(keep=False)
        if clashes.any():
            line = reading.lines[clashes.argmax()]
            raise InputError(f"{reading.row_word.capitalize()} {line}: {error}") from error

    # What is left is autumn's hour, which the clock shows twice and the file has once.
    twice = index.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
    row = int((twice & ~index.duplicated(keep=False)).argmax())
    _conflict(
        reading,
        f"The clock shows {index[row]} twice in {zone}, but the file has it once, on "
        f"{reading.row_word} {reading.lines[row]}. It is taken as summer time. If the logger "
        "keeps standard time all year, pass tz= with that offset, such as 'UTC+1'.",
    )
    return placed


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
    if given.accumulated is not None:
        return "end"
    stated = {r.layout.label or r.layout.usual_label: r for r in readings}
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
    if max(lags) - min(lags) > _SAME_LAG:
        raise InputError("The files' values lag their stamps by different times. Read them apart.")
    lag = round(sum(lags) / len(lags))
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
        height = f" at {site.altitude:g} m" if site.altitude else ", with no altitude"
        reading.notes.append(f"The site is from the file: {_place(site)}{height}.")
        return site
    for reading, site in placed:
        if not _same_place(site, given.site):
            _conflict(
                reading,
                f"It is from {_place(site)}, but site= says {_place(given.site)}, which is used.",
            )
            break
    return given.site


def modelled_of(readings: list[Reading], given: Given) -> bool | None:
    if given.modelled is not None or not all(reading.layout.modelled for reading in readings):
        return given.modelled
    readings[0].notes.append(
        "Its irradiance is modelled, from satellites or a weather model (modelled= to change)."
    )
    return True


def plane_of(readings: list[Reading], given: Given, frame: pd.DataFrame) -> Plane | None:
    if "poa_global" not in frame.columns:
        if given.plane is not None:
            raise InputError(
                "plane= says where a tilted sensor faces, but no column is named as one. Say which "
                "it is with columns={'poa_global': ...}."
            )
        return None
    planes = {reading.layout.plane for reading in readings}
    if given.plane is not None:
        return given.plane
    if len(planes) > 1:
        raise InputError("The files are of different planes. Read them apart.")
    (plane,) = planes
    if plane is not None:
        readings[0].notes.append(
            f"poa_global is on a plane with a tilt of {plane.tilt:g}° and an azimuth of "
            f"{plane.azimuth:g}° from north, by the file's header."
        )
    elif "ghi" not in frame.columns:
        readings[0].notes.append("There is no ghi. To split poa_global, give its plane=.")
    return plane


def step_of(reading: Reading, index: pd.DatetimeIndex, given: Given) -> Step | None:
    own = reading.layout.step
    if (
        own is not None
        and isinstance(shown := infer_step(index), pd.Timedelta)
        and shown < 0.8 * own
    ):
        own = shown  # a longer one may be only gaps, but rows cannot overlap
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
