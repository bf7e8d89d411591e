"""Archive files of the University of Oregon's Solar Radiation Monitoring Laboratory."""

from __future__ import annotations

import re

from skysplit._read.cells.table import Table
from skysplit._read.descriptions.layout import Column, Layout, utc_plus

# The first three digits of an element's code; the fourth tells instruments apart.
_ELEMENTS = {"100": "ghi", "201": "dni", "300": "dhi", "930": "temp_air", "931": "temp_dew"}
_ELEMENTS |= {"933": "relative_humidity", "920": "wind_direction", "921": "wind_speed"}
_UNITS = {"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "temp_air": "degC", "temp_dew": "degC"}
_UNITS |= {"relative_humidity": "%", "wind_direction": "deg", "wind_speed": "m/s"}
_STATION_YEAR_AND_ELEMENTS = re.compile(r"\d{5} (19|20)\d\d( \d{4} 0)+", re.ASCII)


def layout(table: Table) -> Layout | None:
    first = table.head[0]
    if not _STATION_YEAR_AND_ELEMENTS.fullmatch(" ".join(first).strip()):
        return None
    columns: dict[str, Column] = {"doy": 0, "time": 1}
    notes = []
    for position in range(2, len(first), 2):
        quantity = _ELEMENTS.get(first[position][:3])
        if quantity is not None and columns.setdefault(quantity, position) != position:
            notes.append(f"Element {first[position]} is a second {quantity}, and was left out.")
    return Layout(
        "an SRML archive file",
        header=0,
        start=1,
        columns=columns,
        usual_names=False,
        units=_UNITS,
        bad_flags=dict.fromkeys(_UNITS, 99),
        year=int(first[1]),
        packed_clock=True,
        tz=utc_plus(-8),
        label="end",
        notes=notes,
    )
