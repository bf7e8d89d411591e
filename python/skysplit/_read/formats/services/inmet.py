"""The automatic stations of Brazil's Instituto Nacional de Meteorologia."""

from __future__ import annotations

import pandas as pd

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.detection.place import site_in
from skysplit._read.formats.head import UTC, find_row

_STARTS_OF_NAMES = {
    "date": ("data",),
    "time": ("hora ",),
    "ghi": ("radia",),
    "temp_air": ("temperatura do ar", "temp. ins"),
    "temp_dew": ("temperatura do ponto de orvalho", "pto orvalho ins"),
    "relative_humidity": ("umidade relativa do ar", "umi. ins"),
    "pressure": ("pressao atmosferica ao nivel da estacao", "pressao ins"),
    "wind_speed": ("vento, velocidade", "vel. vento"),
    "wind_direction": ("vento, direcao", "dir. vento"),
}
_UNITS = {"ghi": "kJ/m2", "temp_air": "degC", "temp_dew": "degC", "relative_humidity": "%"}
_UNITS |= {"pressure": "hPa", "wind_speed": "m/s", "wind_direction": "deg"}


def layout(table: Table) -> Layout | None:
    header = find_row(table, "data.*", r"hora \(?(utc|medicao)\)?", "radia.*", within=14)
    if header is None:
        return None
    names, titles = table.head[header], table.head[:header]
    station = (cell(row, 1) for row in titles if fold(cell(row, 0)).startswith("esta"))
    return Layout(
        "an INMET export",
        header=header,
        columns={
            role: name
            for name in reversed(names)
            for role, starts in _STARTS_OF_NAMES.items()
            if fold(name).startswith(starts)
        },
        usual_names=False,
        units=_UNITS,
        dayfirst=True,
        tz=UTC,
        label="end",
        step=pd.Timedelta(hours=1),
        site=site_in(titles, next(station, None)),
    )
