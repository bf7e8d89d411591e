"""Hourly and daily station files of the Royal Netherlands Meteorological Institute."""

from __future__ import annotations

import re

import pandas as pd

from skysplit._read.cells.table import Row, Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._read.formats.head import UTC, find_row, site
from skysplit._site.site import Site

_OF_HOURS = {"temp_air": "T", "temp_dew": "TD", "relative_humidity": "U", "wind_speed": "FH"}
_OF_HOURS |= {"wind_direction": "DD", "sunshine_fraction": "SQ"}
_OF_DAYS = {"temp_air": "TG", "relative_humidity": "UG", "wind_speed": "FG"}
_OF_DAYS |= {"wind_direction": "DDVEC"}
_UNITS = {"ghi": "J/cm2", "temp_air": "0.1 degC", "temp_dew": "0.1 degC", "relative_humidity": "%"}
_UNITS |= {"wind_speed": "0.1 m/s", "wind_direction": "deg", "sunshine_fraction": "0.1 h"}
_VARIABLE_WIND = 990
_NUMBER_PLACE_AND_NAME = re.compile(
    r"[#\s]*(\d{3}):?\s+(\d+\.\d+)\s+(\d+\.\d+)\s+(-?\d+\.\d+)\s+(.*)"
)


def layout(table: Table) -> Layout | None:
    header = find_row(table, "stn", "yyyymmdd", within=150)
    station, date = "STN", "YYYYMMDD"
    if header is None:
        station, date = "station_code", "date"  # as in the selection service's JSON
        header = find_row(table, station, date, "q", within=1)
    if header is None:
        return None
    hour = next((name for name in table.head[header] if fold(name) in ("hh", "h", "hour")), None)
    columns: dict[str, Column] = {"date": date, "ghi": "Q"}
    columns |= _OF_DAYS if hour is None else {"hour": hour, **_OF_HOURS}
    data = (row for row in table.head[header + 1 :] if cell(row, 0).isdigit())
    return Layout(
        "a KNMI station file",
        header=header,
        columns=columns,
        usual_names=False,
        units=_UNITS,
        missing={"wind_direction": _VARIABLE_WIND},
        station_column=station,
        tz=UTC,
        label="start" if hour is None else "end",
        step=None if hour is None else pd.Timedelta(hours=1),
        site=_site(table.head[:header], next(data, [""])[0]),
        notes=[] if hour is None else ["KNMI derives its sunshine from the global irradiance."],
    )


def _site(titles: list[Row], station: str) -> Site | None:
    """Files from KNMI's selection service list their stations, longitude first."""
    for row in titles:
        match = _NUMBER_PLACE_AND_NAME.fullmatch(cell(row, 0))
        if match and match[1] == station:
            return site(match[3], match[2], match[4], match[5])
    return None
