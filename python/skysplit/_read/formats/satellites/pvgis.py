"""Typical years, hourly series and months from the European Commission's PVGIS."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from skysplit._errors import InputError
from skysplit._read.cells.questions import NoIrradianceError
from skysplit._read.cells.table import FrameTable, Table, cell
from skysplit._read.descriptions.layout import Column, Layout, Timings
from skysplit._read.descriptions.quantities import RADIATION
from skysplit._read.detection.header import title_lines
from skysplit._read.formats.head import UTC, find_row, number
from skysplit._site.plane import Plane

_WEATHER: dict[str, Column] = {"temp_air": "T2m", "relative_humidity": "RH", "pressure": "SP"}
_WEATHER |= {"wind_speed": "WS10m", "wind_direction": "WD10m"}
_WEATHER_UNITS = {"temp_air": "degC", "relative_humidity": "%", "pressure": "Pa"}
_WEATHER_UNITS |= {"wind_speed": "m/s", "wind_direction": "deg"}
_TYPICAL_YEAR: dict[str, Column] = {"ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)"}
_MONTHS: dict[str, Column] = {"ghi": "H(h)_m", "dni": "Hb(n)_m"}
_ON_THE_HORIZONTAL: dict[str, Column] = {"ghi": "G(i)", "bhi": "Gb(i)", "dhi": "Gd(i)"}
_ON_A_PLANE: dict[str, Column] = {"poa_global": "G(i)", "poa_direct": "Gb(i)"}
_ON_A_PLANE |= {"poa_sky_diffuse": "Gd(i)", "poa_ground_diffuse": "Gr(i)"}

_FIRST_TITLE = "Latitude (decimal degrees)"
_ANY_IRRADIANCE = r"gb?\([hi]\)|h\(h\)_m"
TIME_OFFSET = re.compile(r"Irradiance Time Offset \(h\):\s*(\S+)")
_SLOPE = re.compile(r"Slope:\s*(\d+(?:\.\d+)?) deg")
_AZIMUTH = re.compile(r"Azimuth:\s*(-?\d+(?:\.\d+)?) deg")
_FOLLOWS_THE_SUN = re.compile(r"track|axis", re.IGNORECASE)
_TABS = re.compile(rb"\t\t+")


def csv_file(table: Table) -> Layout | None:
    has_titles = cell(table.head[0], 0).startswith(_FIRST_TITLE)
    header = find_row(
        table, r"time(\(utc\))?|year", _ANY_IRRADIANCE, within=40 if has_titles else 1
    )
    if header is None:
        return _first_typical_year(table)
    if not (has_titles or "time(UTC)" in table.head[header]):
        return None
    names = table.head[header]
    titles = "\n".join(title_lines(table.head[:header]))
    if "H(h)_m" in names:
        return replace(_layout(header, _MONTHS, "kWh/m2"), label="start")
    if "G(h)" in names:
        offset = TIME_OFFSET.search(titles)
        hours = number(offset[1], "time offset") if offset else None
        return timed(_layout(header, _TYPICAL_YEAR), hours)

    slope, azimuth = _SLOPE.search(titles), _AZIMUTH.search(titles)
    if not (slope and azimuth) or _FOLLOWS_THE_SUN.search(titles):
        found = _layout(header, _ON_A_PLANE)
        found.notes.append("Its plane follows the sun, or is not stated.")
    elif float(slope[1]) == 0:
        found = _layout(header, _ON_THE_HORIZONTAL)
    else:
        plane = Plane(float(slope[1]), (float(azimuth[1]) + 180) % 360)  # PVGIS's 0 is south
        found = replace(_layout(header, _ON_A_PLANE), plane=plane)
    # ERA5's hourly means are stamped at half past, and satellites' images at their own time.
    return replace(found, label="center" if "database: PVGIS-ERA5" in titles else "instant")


def _first_typical_year(table: Table) -> Layout | None:
    """The first typical years of PVGIS 5 name their columns in words."""
    header = find_row(table, r"date&time \(utc\)", "global horizontal.*", within=20)
    if header is None:
        return None
    return timed(Layout("a PVGIS file", header, dayfirst=True, tz=UTC, modelled=True), None)


def single_tabs(text: bytes) -> bytes:
    """PVGIS lines up the columns of its monthly tables with two tabs."""
    return _TABS.sub(b"\t", text) if text.startswith(_FIRST_TITLE.encode()) else text


def document(content: Any) -> tuple[Table, Layout] | None:
    """The JSON holds what the CSV does, and is laid out as that."""
    outputs = content.get("outputs") if isinstance(content, dict) else None
    if not isinstance(outputs, dict):
        return None
    if "horizon_profile" in outputs:
        raise NoIrradianceError(
            "It is a horizon profile from PVGIS, and holds no irradiance. "
            "Pass its path to the site: Site(latitude, longitude, horizon=path)."
        )
    rows = outputs.get("tmy_hourly") or outputs.get("hourly") or outputs.get("monthly")
    if not isinstance(rows, list) or "inputs" not in content:
        return None
    try:
        titles = _titles(content["inputs"])
        table = FrameTable(pd.DataFrame(rows), titles=[[title] for title in titles])
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The PVGIS file is damaged ({error!r}). Fetch it again.") from error
    found = csv_file(table)
    return None if found is None else (table, found)


def _titles(inputs: Any) -> list[str]:
    place = inputs["location"]
    titles = [
        f"{_FIRST_TITLE}: {place['latitude']}",
        f"Longitude (decimal degrees): {place['longitude']}",
        f"Elevation (m): {place.get('elevation')}",
        f"Radiation database: {inputs.get('meteo_data', {}).get('radiation_db')}",
    ]
    if place.get("irradiance_time_offset") is not None:
        titles.append(f"Irradiance Time Offset (h): {place['irradiance_time_offset']}")
    if fixed := inputs.get("mounting_system", {}).get("fixed"):
        titles.append(f"Slope: {fixed['slope']['value']} deg.")
        titles.append(f"Azimuth: {fixed['azimuth']['value']} deg.")
    return titles


def timed(layout: Layout, offset: float | None) -> Layout:
    """The layout for values that belong `offset` hours after their stamps."""
    if offset is None:
        doubt = "It does not say how long after each stamp PVGIS's satellite looked."
        timings = Timings(doubt, (0, 59), anywhere_between=True)
        return replace(layout, label="instant", timings=timings)
    if not abs(offset) <= 1:
        raise InputError(f"Its time offset of {offset:g} h is damaged. Fetch the file again.")
    if abs(offset - 0.5) < 1e-3:
        return replace(layout, label="start")
    return replace(layout, label="instant", lag=round(offset * 3600))


def _layout(header: int, columns: dict[str, Column], unit: str = "W/m2") -> Layout:
    return Layout(
        "a PVGIS file",
        header=header,
        columns=columns | _WEATHER,
        usual_names=False,
        units=dict.fromkeys(RADIATION, unit) | _WEATHER_UNITS,
        tz=UTC,
        modelled=True,
    )
