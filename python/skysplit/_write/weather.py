"""The weather columns that a simulator takes, without the values that no weather can have."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from skysplit._base.arrays import as_floats
from skysplit._errors import DataWarning, warn
from skysplit._station.columns import POSSIBLE_WEATHER
from skysplit._station.record import Record

_HIGHEST_FRACTION = 1.1


def with_possible_weather(record: Record) -> Record:
    """With NaN in place of codes such as −999, and of values in another unit."""
    columns, notes = {}, []
    for name, (least, most, unit) in POSSIBLE_WEATHER.items():
        if name not in record.frame.columns:
            continue
        values = as_floats(record.frame[name], name)
        is_wrong = (values < least) | (values > most)
        if is_wrong.any():
            notes.append(
                f"{is_wrong.sum():,} of the values of {name}, such as {values[is_wrong][0]:g}, are "
                f"not from {least:g} to {most:g}, and count as missing. The column must be {unit}."
            )
        values = np.where(is_wrong, np.nan, values)
        if name == "relative_humidity" and 0 < np.nanmax(values, initial=0) <= _HIGHEST_FRACTION:
            notes.append(
                f"{name} never passes {_HIGHEST_FRACTION}, so it seems to be a fraction, and "
                "counts as missing. Multiply it by 100."
            )
            values[:] = np.nan
        columns[name] = values
    if notes:
        warn(" ".join(notes), DataWarning)
    return replace(record, frame=record.frame.assign(**columns))
