"""Exports of Davis weather stations, from the WeatherLink program and from its web site."""

from __future__ import annotations

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._read.formats.head import find_row

# The lower line of each heading. The outdoor sensor and the mean come before their namesakes.
_LOWER_LINES = {
    "date": "date",
    "time": "time",
    "ghi": "rad.",
    "temp_air": "out",
    "relative_humidity": "hum",
    "temp_dew": "pt.",
    "wind_speed": "speed",
    "wind_direction": "dir",
}


def layout(table: Table) -> Layout | None:
    header = find_row(table, "date", "time", r"rad\.", "energy")
    if header is not None:
        return _program(table, header)
    header = find_row(table, "date & time", "high solar rad.*", within=8)
    return None if header is None else Layout("a Davis WeatherLink export", header, label="end")


def _program(table: Table, header: int) -> Layout:
    names = [fold(name) for name in table.head[header]]
    columns: dict[str, Column] = {
        role: names.index(name) for role, name in _LOWER_LINES.items() if name in names
    }
    is_ruled = header + 1 < len(table.head) and cell(table.head[header + 1], 0).startswith("---")
    return Layout(
        "a Davis WeatherLink export",
        header=header,
        start=header + 2 if is_ruled else None,
        columns=columns,
        usual_names=False,
        units={"ghi": "W/m2", "relative_humidity": "%", "wind_direction": "deg"},
        usual_units={"wind_speed": "as set in WeatherLink"},
        label="end",
    )
