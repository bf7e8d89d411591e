"""EnergyPlus weather files."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from skysplit._read.cells.table import Table, cell, filled_width
from skysplit._read.descriptions.layout import Column, Layout

from .head import UTC, find_row, number, site, zone
from .pvgis import timed

_COLUMNS: dict[str, Column] = {"year": 0, "month": 1, "day": 2, "hour": 3}
_COLUMNS |= {"temp_dew": 7, "pressure": 9, "ghi": 13, "dni": 14, "dhi": 15}
_HOUR = pd.Timedelta(hours=1)


def layout(table: Table) -> Layout | None:
    first = table.head[0]
    if cell(first, 0).upper() != "LOCATION" or len(first) < 10:
        return None
    periods = find_row(table, "data periods", within=12)
    if periods is None:
        return None
    latitude, longitude, hours, altitude = first[: max(filled_width(first), 10)][-4:]
    hourly = cell(table.head[periods], 2) == "1"
    found = Layout(
        "an EnergyPlus weather file",
        start=periods + 1,
        columns=_COLUMNS,
        # Watt-hours in an hour, and in shorter records the rate at which they come.
        units={"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "pressure": "Pa"},
        missing={"temp_dew": 99.9, "pressure": 999999},
        mend=None if hourly else _with_minutes,
        mend_columns={} if hourly else {"minute": 4},
        tz=zone(hours),
        label="end",
        step=_HOUR if hourly else None,
        site=site(latitude, longitude, altitude, first[1]),
    )
    comments = " ".join(text for row in table.head[:periods] for text in row)
    if offset := re.search(r"Irradiance Time Offset \(h\):\s*(\S+)", comments):
        # PVGIS writes hours of UTC whatever the header's zone, and counts from their ends.
        notes = ["It comes from PVGIS, whose hours are in UTC; each is stamped at its start."]
        found = replace(found, tz=UTC, mend=lambda index, _: index - _HOUR, notes=notes)
        return timed(found, number(offset[1], "time offset") + 1)
    return found


def _with_minutes(index: pd.DatetimeIndex, beside: pd.DataFrame) -> pd.DatetimeIndex:
    """Hour 1 with minute 15 ends at 00:15, and with minute 60 (or 0) at 01:00."""
    minutes = beside["minute"].fillna(0).clip(0, 60).replace(0, 60).to_numpy()
    return index + pd.to_timedelta(minutes - 60, unit="min").as_unit("us")
