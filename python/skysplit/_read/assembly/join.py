"""The readings of one or more files as one frame, in a Station's units."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np
import pandas as pd

from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.containers.sources import naming
from skysplit._read.descriptions.quantities import QUANTITIES
from skysplit._read.parsing.rejects import SKIP
from skysplit._read.parsing.rows import Reading
from skysplit._site.site import Site
from skysplit._time.clock import infer_step
from skysplit._time.steps import Step, step_text

from .context import Given, aware_index, other_step, step_of
from .convert import convert, seconds_of_rows
from .timing import retimed

_ROWS_THAT_SHOW_A_STEP = 12
_MOST_NOTES = 40
_OF_ONE_FILE = re.compile(r"Left out \d|Taken as|The step is")


def join(
    readings: list[Reading], given: Given, site: Site, label: str | None
) -> tuple[pd.DataFrame, Step | None]:
    indexes = []
    for reading in readings:
        with naming(reading.name):
            indexes.append(aware_index(reading, given))
    zone = indexes[0].tz if len({str(index.tz) for index in indexes}) == 1 else "UTC"
    indexes = [index.tz_convert(zone) for index in indexes]
    step = _common_step(readings, indexes, given)

    frames = []
    for reading, index in zip(readings, indexes, strict=True):
        with naming(reading.name):
            if given.step is None:
                _check_one_step(reading, index, step)
            seconds = seconds_of_rows(index, step, label)
            columns = convert(reading, seconds, site, given.accumulated is not None)
            frame = pd.DataFrame(columns, index=index.rename("time"), copy=False)
            # Whoever moves the stamps, or gives them another label, has settled their meaning.
            own_label = reading.layout.label or reading.layout.usual_label
            if given.shift is None and label == own_label:
                frame = retimed(frame, reading, site, label, step)
        frames.append(frame)
    frame = frames[0] if len(frames) == 1 else pd.concat(frames)
    frame = _without_repeats(frame, readings, given.skip_bad_rows)
    if len(frames) > 1:
        known = [name for name in QUANTITIES if name in frame]
        frame = frame[[*known, *(name for name in frame if name not in known)]].sort_index()
    return frame, step


def _common_step(
    readings: list[Reading], indexes: list[pd.DatetimeIndex], given: Given
) -> Step | None:
    steps = {
        step_of(reading, index, given): reading.name
        for reading, index in zip(readings, indexes, strict=True)
        if len(index) >= _ROWS_THAT_SHOW_A_STEP or len(readings) == 1 or reading.layout.step
    }
    if len(steps) > 1:
        (one, first), (other, second) = [*steps.items()][:2]
        raise InputError(
            f"The step of {first} is {step_text(one)}, and of {second} {step_text(other)}. "
            "Read them apart and resample the finer, or pass step= if it holds for all."
        )
    if steps:
        return next(iter(steps))
    return given.step or infer_step(pd.DatetimeIndex(indexes[0].append(indexes[1:])))


def _check_one_step(reading: Reading, index: pd.DatetimeIndex, step: Step | None) -> None:
    change = other_step(index, step)
    if change is None:
        return
    row, other = change
    sentence = (
        f"The step is {step_text(step)}, but from {reading.row_word} {reading.lines[row]} the "
        f"rows are {step_text(other)} apart. Split the file there, or pass step= if it holds."
    )
    if any(q.unit is not None and q.unit.summed for q in reading.quantities.values()):
        raise InputError(sentence)
    warn(f"{reading.name}: {sentence}", DataWarning)
    reading.notes.append(sentence)


def _without_repeats(frame: pd.DataFrame, readings: list[Reading], skip: bool) -> pd.DataFrame:
    """Downloads that overlap repeat rows, which is harmless unless their values differ."""
    if frame.index.is_unique:
        return frame
    notes = readings[0].notes
    shared = np.flatnonzero(frame.index.duplicated(keep=False))
    copies = frame.iloc[shared].reset_index().duplicated().to_numpy()
    distinct = shared[~copies]
    clashing = distinct[frame.index[distinct].duplicated(keep=False)]
    if copies.any():
        notes.append(f"Left out rows that repeat another exactly: {copies.sum():,}.")
    if len(clashing):
        stamp = frame.index[clashing[0]]
        one, other = (_place(readings, r) for r in clashing[frame.index[clashing] == stamp][:2])
        cause = f"{one} and {other} have the same stamp, {stamp}, but different values"
        if not skip or len(clashing) + copies.sum() == len(frame):
            raise InputError(
                f"{cause} ({len(clashing):,} such rows in all). If the clock goes back in autumn, "
                f"give its zone, as in tz='Europe/Rome'. Otherwise check that the whole stamp was "
                f"found (columns=), mend the rows, or {SKIP}."
            )
        notes.append(f"Left out {len(clashing):,} rows that contradict each other: {cause}.")
        warn(notes[-1], DataWarning)
    kept = np.ones(len(frame), np.bool_)
    kept[shared[copies]] = kept[clashing] = False
    return frame[kept]


def _place(readings: list[Reading], row: int) -> str:
    for reading in readings:
        if row < len(reading.lines):
            break
        row -= len(reading.lines)
    return f"{reading.name} {reading.row_word} {reading.lines[row]}"


def assumptions(readings: list[Reading]) -> list[str]:
    """Each sentence once; one that counts rows or names a line says of which file."""
    if len(readings) == 1:
        return list(dict.fromkeys(readings[0].notes))
    times = Counter(note for reading in readings for note in {*reading.notes})
    sentences = dict.fromkeys(
        f"{reading.name}: {note}"
        if times[note] < len(readings) and _OF_ONE_FILE.match(note)
        else note
        for reading in readings
        for note in reading.notes
    )
    listed = [f"Joined {len(readings)} files, in order of time.", *sentences]
    if len(listed) > _MOST_NOTES:
        listed[_MOST_NOTES:] = [f"And {len(listed) - _MOST_NOTES} more, on single files."]
    return listed
