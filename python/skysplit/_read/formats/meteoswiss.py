"""MeteoSwiss's station files, whose names are codes that end in the step."""

from __future__ import annotations

import re

from skysplit._read.cells.table import Table
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout

from .head import UTC, find_row

_GLOBAL = "gre000[zhdm]0"
_CODES = {
    "ghi": _GLOBAL,
    "dhi": "ods000[zhdm]0",
    "sunshine_fraction": "sre000[zh]0",
    "temp_dew": "tde200[sh]0",
    "pressure": "presta[shdm]0",
    "time": "reference_timestamp|time|date",
}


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
        units={"ghi": "W/m2", "dhi": "W/m2", "sunshine_fraction": "min", "pressure": "hPa"},
        station_column="station_abbr",
        dayfirst=True,
        tz=UTC,
        label="start" if step in "dm" else "end" if step == "z" or known_hours else None,
    )
