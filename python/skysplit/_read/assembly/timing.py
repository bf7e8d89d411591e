"""Formats whose stamps have changed their meaning over the years: the sun tells which holds."""

from __future__ import annotations

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from skysplit._errors import DataWarning, warn
from skysplit._read.descriptions.layout import Timings
from skysplit._read.parsing.rows import Reading
from skysplit._site.site import Site
from skysplit._station.record import Record
from skysplit._time.steps import MINUTE, Step

from .evidence import Offset, clock_offset

_NEAR = 15 * MINUTE  # half of what lies between most timings


def retimed(
    frame: pd.DataFrame, reading: Reading, site: Site, label: str | None, step: Step | None
) -> pd.DataFrame:
    """The frame with its intervals' true stamps. Instants keep theirs, and get a lag."""
    timings, index = reading.layout.timings, pd.DatetimeIndex(frame.index)
    if timings is None:
        return frame
    in_doubt = index.year.to_numpy() < (timings.before_year or np.inf)
    if not in_doubt.any():
        return frame
    offset = _offset(frame[in_doubt], site, label, step)
    seconds, is_shown = _choice(timings, offset)
    if is_shown:
        finding = "The sun shows that the values belong"
    else:
        finding = "The data are too few or too dull to tell, and the values are taken to belong"
    where = f"{abs(seconds) / MINUTE:.0f} minutes {'later' if seconds > 0 else 'earlier'}"
    reading.notes.append(f"{timings.doubt} {finding} {where if seconds else 'at their stamps'}.")
    if not seconds:
        return frame
    if not is_shown:
        warn(f"{reading.name}: {reading.notes[-1]} Pass shift= to decide.", DataWarning)
    if label == "instant":
        reading.layout = replace(reading.layout, lag=seconds)
        return frame

    reading.notes.append(f"{in_doubt.sum():,} stamps were moved by that much.")
    moved = index.where(~in_doubt, index + pd.Timedelta(seconds=seconds))
    frame = frame.set_axis(moved)
    if in_doubt.all() or not isinstance(step, pd.Timedelta):
        return frame
    overlaps = in_doubt & (moved > moved[~in_doubt].min() - step)
    if overlaps.any():
        reading.notes.append(f"Left out the row of {index[overlaps][0]}, which overlaps the next.")
        reading.lines = reading.lines[~overlaps]
    return frame[~overlaps]


def _offset(frame: pd.DataFrame, site: Site, label: str | None, step: Step | None) -> Offset | None:
    if "ghi" not in frame.columns:
        return None
    light = frame[[name for name in ("ghi", "dhi", "dni") if name in frame.columns]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # the station itself gives them
        return clock_offset(
            Record.of(light[~light.index.duplicated()], site, label=label, step=step)
        )


def _choice(timings: Timings, offset: Offset | None) -> tuple[int, bool]:
    """The seconds by which the values follow their stamps, and whether the sun shows it."""
    possible = [round(minutes * MINUTE) for minutes in timings.minutes]
    if offset is None or offset.uncertainty > _NEAR:
        return possible[0], False
    if timings.anywhere_between:
        within = min(max(offset.seconds, min(possible)), max(possible))
        nearest = round(within / MINUTE) * MINUTE
    else:
        nearest = min(possible, key=lambda seconds: abs(seconds - offset.seconds))
    is_shown = abs(nearest - offset.seconds) <= _NEAR
    return (nearest if is_shown else possible[0]), is_shown
