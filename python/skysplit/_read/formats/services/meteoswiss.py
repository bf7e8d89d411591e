"""MeteoSwiss's station files, whose names are codes that end in the step."""

from __future__ import annotations

import re

from skysplit._read.cells.table import Table
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout, Timings
from skysplit._read.formats.head import UTC, find_row

_GLOBAL = "gre000[zhdm]0"
_CODES = {
    "ghi": _GLOBAL,
    "dhi": "ods000[zhdm]0",
    "sunshine_fraction": "sre000[zh]0",
    "temp_dew": "tde200[sh]0",
    "temp_air": "tre200[shdm]0",
    "relative_humidity": "ure200[shdm]0",
    "wind_speed": "fkl010[zhdm]0",
    "wind_direction": "dkl010[zhd]0",
    "pressure": "presta[shdm]0",
    "time": "reference_timestamp|time|date",
}
_UNITS = {"ghi": "W/m2", "dhi": "W/m2", "sunshine_fraction": "min", "pressure": "hPa"}
_UNITS |= {"temp_air": "degC", "temp_dew": "degC", "relative_humidity": "%"}
_UNITS |= {"wind_speed": "m/s", "wind_direction": "deg"}
# MeteoSwiss has described the hour stamped 16:00 as ending both at 16:40 and at 15:40.
_SYNOP_HOURS = Timings(
    "Before 2018, MeteoSwiss's hours ended at 40 minutes past.", (40, -20, 0), before_year=2018
)


def layout(table: Table) -> Layout | None:
    header = find_row(table, _GLOBAL, within=6)
    if header is None:
        return None
    names = [fold(name) for name in table.head[header]]
    columns = {role: n for n in names for role, code in _CODES.items() if re.fullmatch(code, n)}
    step = columns["ghi"][-2]
    # The older IDAweb service counted its hours from 40 minutes past; the user has to say.
    known_hours = columns.get("time") == "reference_timestamp"
    return Layout(
        "a MeteoSwiss station file",
        header=header,
        columns=columns,
        usual_names=False,
        units=_UNITS,
        station_column="station_abbr",
        dayfirst=True,
        tz=UTC,
        label={"d": "start", "m": "start", "z": "end", "h": "end" if known_hours else None}[step],
        timings=_SYNOP_HOURS if step == "h" and known_hours else None,
    )
