"""The daily weather files of the crop model DSSAT."""

from __future__ import annotations

from skysplit._read.cells.table import Table, cell
from skysplit._read.descriptions.layout import Layout
from skysplit._read.formats.head import find_row

# Its wind is a run in km a day, and is not read.
_NAMES = {"ghi": "SRAD", "temp_air": "TAVG", "temp_dew": "DEWP", "relative_humidity": "RHUM"}
_UNITS = {"ghi": "MJ/m2", "temp_air": "degC", "temp_dew": "degC", "relative_humidity": "%"}


def layout(table: Table) -> Layout | None:
    if table.separator != " ":
        return None
    header = find_row(table, "@(date)?", "@?date", "srad", within=40)
    if header is None or header + 1 == len(table.head):
        return None
    has_century = len(cell(table.head[header + 1], 0)) == len("yyyyddd")
    return Layout(
        "a DSSAT weather file",
        header=header,
        columns={"time": 0, **_NAMES},
        usual_names=False,
        units=_UNITS,
        time_format="%Y%j" if has_century else "%y%j",
        label="start",
    )
