"""The automatic stations of Brazil's Instituto Nacional de Meteorologia."""

from __future__ import annotations

import pandas as pd

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.detection.titles import site_in

from .head import UTC, find_row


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
            for role, start in {
                "date": "data",
                "time": "hora ",
                "ghi": "radia",
                "temp_dew": "temperatura do ponto de orvalho",
                "pressure": "pressao atmosferica ao nivel da estacao",
            }.items()
            if fold(name).startswith(start)
        },
        usual_names=False,
        units={"ghi": "kJ/m2", "temp_dew": "degC", "pressure": "hPa"},
        dayfirst=True,
        tz=UTC,
        label="end",
        step=pd.Timedelta(hours=1),
        site=site_in(titles, next(station, None)),
    )
