"""Solcast's CSV and JSON, with the names of its API or those of its older downloads."""

from __future__ import annotations

import re

import pandas as pd

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.formats.head import find_row, first_named

_NAMES = {"poa_global": "gti gtifixedtilt gtitracking", "albedo": "albedo albedodaily"}
_UNITS = {
    "temp_air": "degC",
    "temp_dew": "degC",
    "relative_humidity": "%",
    "pressure": "hPa",
    "precipitable_water": "kg/m2",
    "wind_speed": "m/s",
    "wind_direction": "deg",
}
_DURATION = re.compile(r"PT[1-9]\d{0,2}[MH]")


def layout(table: Table) -> Layout | None:
    header = find_row(table, "period_?end", "period", within=8)
    if header is None or header + 1 == len(table.head):
        return None
    names = [fold(name) for name in table.head[header]]
    period = cell(table.head[header + 1], names.index("period"))
    if _DURATION.fullmatch(period) is None:
        return None
    return Layout(
        "a Solcast file",
        header=header,
        columns=first_named(names, _NAMES),
        usual_units=_UNITS | dict.fromkeys(("ghi", "dhi", "dni", "poa_global"), "W/m2"),
        step=pd.Timedelta(period),
        modelled=True,
    )
