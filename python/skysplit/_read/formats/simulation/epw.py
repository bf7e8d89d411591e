"""EnergyPlus weather files."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from skysplit._read.cells.shapes import is_number
from skysplit._read.cells.table import Row, Table, cell
from skysplit._read.descriptions.layout import Column, Layout, Timings
from skysplit._read.formats.head import UTC, an_hour_earlier, find_row, number, site, zone
from skysplit._read.formats.satellites.pvgis import TIME_OFFSET, timed

_TIME: dict[str, Column] = {"year": 0, "month": 1, "day": 2, "hour": 3}
_MINUTE = 4
# Each quantity's field, its unit, and its code for a missing value.
_FIELDS = {
    "temp_air": (6, "degC", 99.9),
    "temp_dew": (7, "degC", 99.9),
    "relative_humidity": (8, "%", 999),
    "pressure": (9, "Pa", 999_999),
    # Watt-hours in an hour, and in shorter records the rate at which they come.
    "ghi": (13, "W/m2", 9999),
    "dni": (14, "W/m2", 9999),
    "dhi": (15, "W/m2", 9999),
    "wind_direction": (20, "deg", 999),
    "wind_speed": (21, "m/s", 999),
    "albedo": (32, "1", 999),
}
_LATITUDE = 6
_PVGIS_LOCATION = ["unknown", "ECMWF/ERA", "unknown"]
_HOUR = pd.Timedelta(hours=1)


def layout(table: Table) -> Layout | None:
    first = table.head[0]
    if cell(first, 0).upper() != "LOCATION" or len(first) < 8:
        return None
    periods = find_row(table, "data periods", within=12)
    if periods is None:
        return None
    latitude, longitude, hours, altitude = _place_fields(first)
    found = Layout(
        "an EnergyPlus weather file",
        start=periods + 1,
        columns=_TIME | {key: field for key, (field, _, _) in _FIELDS.items()},
        units={key: unit for key, (_, unit, _) in _FIELDS.items()},
        missing={key: code for key, (_, _, code) in _FIELDS.items()},
        tz=zone(hours),
        label="end",
        step=_HOUR,
        site=site(latitude, longitude, altitude, first[1]),
    )
    rows = table.head[periods + 1 : periods + 100]
    hours_written = {tuple(row[:_MINUTE]) for row in rows}
    stated = cell(table.head[periods], 2)
    if len(rows) > 1.4 * len(hours_written) or (stated.isdecimal() and int(stated) > 1):
        step = 60 / max(round(len(rows) / max(len(hours_written), 1)), 1)
        doubt = "Programs differ in how they count the minutes of an EPW file."
        timings = Timings(doubt, (0, -step, 60 - step))
        return replace(
            found, mend=_with_minutes, mend_columns={"minute": _MINUTE}, step=None, timings=timings
        )

    offset = TIME_OFFSET.search(" ".join(text for row in table.head[:periods] for text in row))
    if offset is None and first[3:6] != _PVGIS_LOCATION:
        return found
    # PVGIS writes hours of UTC whatever the header's zone, and counts its offset from their ends.
    notes = ["It comes from PVGIS, whose hours are in UTC; each is stamped at its start."]
    found = replace(found, tz=UTC, mend=an_hour_earlier, modelled=True, notes=notes)
    return timed(found, number(offset[1], "time offset") + 1 if offset else None)


def _place_fields(location: Row) -> Row:
    """Latitude, longitude, zone and altitude. A comma in a name moves them, and remarks follow."""
    for start in range(_LATITUDE, len(location) - 3):
        fields = location[start : start + 4]
        if all(map(is_number, fields)) and not is_number(cell(location, start + 4)):
            return fields
    return [cell(location, _LATITUDE + place) for place in range(4)]


def _with_minutes(index: pd.DatetimeIndex, beside: pd.DataFrame) -> pd.DatetimeIndex:
    """The end of each record. Hour 1 runs from 00:00 to 01:00, and its records come in order."""
    minutes = beside["minute"].fillna(0).clip(0, 60).to_numpy()
    firsts = np.flatnonzero(np.concatenate(([True], index[1:] != index[:-1])))
    counts = np.diff(firsts, append=len(index))
    step = 60 / counts.max()
    if np.ptp(minutes) == 0:
        minutes = step * (np.arange(len(index)) - np.repeat(firsts, counts) + 1)
    elif 2 * np.count_nonzero(minutes[firsts] == 0) > len(firsts):
        minutes = minutes + step  # they count from 0, and so mark the starts
    else:
        minutes = np.where(minutes == 0, 60, minutes)
    return index + pd.to_timedelta(minutes - 60, unit="min").as_unit("us")
