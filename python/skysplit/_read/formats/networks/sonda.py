"""The SONDA network of Brazil's space research institute, INPE."""

from __future__ import annotations

from itertools import pairwise

from skysplit._read.cells.shapes import is_date
from skysplit._read.cells.table import Row, Table, filled_width
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._read.formats.head import UTC, find_row

_WIDTH = 16
_UNITS = {"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "pressure": "hPa", "temp_air": "degC"}
_UNITS |= {"relative_humidity": "%", "wind_speed": "m/s", "wind_direction": "deg"}


def layout(table: Table) -> Layout | None:
    header = find_row(table, "glo_avg", "diff?_avg", "year", "min")
    columns: dict[str, Column]
    if header is not None:
        columns = {"year": "year", "doy": "day", "minute": "min", "dni": "dir_avg"}
    else:
        rows = [row for row in table.head if any(row)]
        # Some years have a written stamp between the day and the minute.
        shift = int(len(rows[0]) > _WIDTH and is_date(rows[0][3])) if rows else 0
        if not _counts_minutes(rows, 3 + shift, table.separator):
            return None
        later = {"minute": 3, "ghi": 4, "dni": 5, "dhi": 6, "temp_air": 10}
        later |= {"relative_humidity": 11, "pressure": 12, "wind_speed": 14, "wind_direction": 15}
        columns = {"year": 1, "doy": 2, **{role: at + shift for role, at in later.items()}}
    return Layout(
        "a SONDA file",
        header=header,
        start=0 if header is None else None,
        columns=columns,
        units=_UNITS,
        missing=dict.fromkeys(_UNITS, 3333),
        tz=UTC,
        label="start",
    )


def _counts_minutes(rows: list[Row], minute: int, separator: str | None) -> bool:
    """Loggers' arrays also begin with an id, the year and the day, but go on with HHMM."""
    width = _WIDTH + minute - 3
    rows = [row for row in rows if len(row) >= width >= filled_width(row)] if rows else []
    rows = [
        row for row in rows if all(t.isdecimal() and len(t) < 9 for t in (*row[:3], row[minute]))
    ]
    if not rows or not (1990 < int(rows[0][1]) < 2100 and int(rows[0][2]) <= 366):
        return False
    minutes = [int(row[minute]) for row in rows]
    steps = [later - earlier for earlier, later in pairwise(minutes)]
    if max(minutes) >= 1440 or 41 in steps or 2 * steps.count(1) < len(steps):
        return False
    return separator == ";" or any(count % 100 >= 60 for count in minutes)
