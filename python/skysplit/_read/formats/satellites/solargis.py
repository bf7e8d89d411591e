"""Time series and typical years from Solargis, whose header describes each column."""

from __future__ import annotations

import re

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.formats.head import find_row, first_named
from skysplit._site.plane import Plane

_NAMES = {
    "ghi": "ghi ghid ghim",
    "dhi": "dif difd diffd difm diffm",
    "dni": "dni dnid dnim",
    "ghi_clear": "ghic ghi_c",
    "dni_clear": "dnic dni_c",
    "poa_global": "gti gtid gtim",
    "temp_air": "temp t24",
    "temp_dew": "td",
    "relative_humidity": "rh",
    "pressure": "ap",
    "wind_speed": "ws",
    "wind_direction": "wd",
    "precipitable_water": "pwat",
    "albedo": "alb",
}
_NO_DATA = -9
_FIXED_PLANE = re.compile(r"fixed inclination: (\d+(?:\.\d+)?) deg\.? azimuth: (\d+(?:\.\d+)?) deg")


def layout(table: Table) -> Layout | None:
    comments = 0
    while comments < len(table.head) and cell(table.head[comments], 0).startswith("#"):
        comments += 1
    if not any("solargis" in fold(text) for row in table.head[:comments] for text in row):
        return None
    header = find_row(table, "date|day|month", "(ghi|gti)[dm]?", within=comments + 1)
    if header != comments:
        return None
    names = [fold(name) for name in table.head[header]]
    label = "start"
    if "time" in names:
        # Stamps are in the middle of the interval, unless the customer asked for its end.
        clocks = [cell(row, names.index("time")) for row in table.head[header + 1 : header + 25]]
        label = "end" if any(clock.endswith(":00") for clock in clocks) else "center"
    columns = first_named(names, _NAMES)
    fixed = _FIXED_PLANE.search(" ".join(" ".join(row) for row in table.head[:header]))
    return Layout(
        "a Solargis file",
        header=header,
        columns=columns,
        usual_names=False,
        missing={role: _NO_DATA for role in columns if not role.startswith("temp")},
        dayfirst=True,
        typical_year=True,
        usual_label=label,
        plane=Plane(float(fixed[1]), float(fixed[2])) if fixed else None,
        modelled=True,
    )
