"""Hours, days and months of NASA's POWER project, as CSV or JSON."""

from __future__ import annotations

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd

from skysplit._errors import InputError
from skysplit._read.cells.stamp_text import month_number
from skysplit._read.cells.table import FrameTable, Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout, utc_plus
from skysplit._read.detection.header import legend_of, title_lines
from skysplit._read.detection.place import site_in
from skysplit._read.formats.head import UTC, find_row, first_named
from skysplit._site.site import Site

_NAMES = {
    "ghi": "allsky_sfc_sw_dwn",
    "dhi": "allsky_sfc_sw_diff",
    "dni": "allsky_sfc_sw_dni",
    "bhi": "allsky_sfc_sw_dirh",
    "ghi_clear": "clrsky_sfc_sw_dwn",
    "dni_clear": "clrsky_sfc_sw_dni",
    "temp_air": "t2m",
    "temp_dew": "t2mdew",
    "relative_humidity": "rh2m",
    "pressure": "ps psc",
    "wind_speed": "ws10m ws2m",
    "wind_direction": "wd10m wd2m",
    "albedo": "allsky_srf_alb",
}
_USUAL_UNITS = {"temp_air": "degC", "temp_dew": "degC", "pressure": "kPa", "wind_speed": "m/s"}
_HEADER_ROWS = 60
_ELEVATION = re.compile(r"^elevation.*?[=:] (-?\d+(?:\.\d+)?) meters", re.IGNORECASE | re.MULTILINE)
_TIME_STANDARD = re.compile(r"^Dates .* in (UTC|LST)", re.MULTILINE)
_WITHOUT_ITS_AREA = re.compile(r"\(MJ/hr\)")  # as hours for farmers are headed


def layout(table: Table) -> Layout | None:
    has_header = " ".join(table.head[0]).startswith("-BEGIN HEADER-")
    within = _HEADER_ROWS if has_header else 1
    header = find_row(table, "year|mo|date.*|time.*", "allsky_sfc_sw_(dwn|diff).*", within=within)
    if header is None:
        return None
    names, titles = table.head[header], table.head[:header]
    lines = title_lines(titles)
    text = "\n".join(lines)
    columns = first_named(names, _NAMES)
    site, standard = site_in(titles), _TIME_STANDARD.search(text)
    if site is not None and (elevation := _ELEVATION.search(text)):
        site = Site(site.latitude, site.longitude, altitude=float(elevation[1]))
    notes = []
    tz: dt.tzinfo | None = None
    if standard and standard[1] == "UTC":
        tz = UTC
    elif site is not None and (standard or not _has_hours(table, header)):  # LST is the default
        tz = utc_plus(round(site.longitude / 15))
        notes.append("POWER's local solar time is the whole hour nearest to the longitude.")
    legends = {role: legend_of(fold(names[int(at)]), lines) for role, at in columns.items()}
    per_hour = [role for role, legend in legends.items() if _WITHOUT_ITS_AREA.search(legend)]
    if "MO" in names and "YEAR" not in map(str.upper, names) and "DY" not in names:
        columns["month"] = "MO"  # a climatology
    return Layout(
        "a NASA POWER file",
        header=header,
        columns=columns,
        usual_names=False,
        units=dict.fromkeys(per_hour, "MJ/m2/h"),
        usual_units=_USUAL_UNITS,
        typical_year=True,
        tz=tz,
        usual_label="start",
        site=site,
        modelled=True,
        notes=notes,
    )


def _has_hours(table: Table, header: int) -> bool:
    names = [fold(name) for name in table.head[header]]
    if not {"dy", "doy", "mo"}.isdisjoint(names):
        return "hr" in names
    return all(len(cell(row, 0)) > len("yyyymmdd") for row in table.head[header + 1 : header + 2])


def months_in_rows(table: Table) -> Table:
    """POWER's monthly files have a row for each parameter and year, and a column for each month."""
    if find_row(table, "-begin.*|parameter", within=6) is None:
        return table
    header = find_row(table, "parameter", "jan", "dec", within=_HEADER_ROWS)
    if header is None or header + 1 == len(table.head):
        return table
    names = [fold(name) for name in table.head[header]]
    months = {place: month_number(name) for place, name in enumerate(names) if month_number(name)}
    keys = {names.index(name): name for name in ("parameter", "year") if name in names}
    columns = table.columns(header + 1, {*keys, *months}, (), ".")
    wide = pd.DataFrame({name: np.asarray(columns[p]) for p, name in (keys | months).items()})
    wide = wide.map(str.strip)
    wide = wide[wide[1] != ""]
    if wide.duplicated([*keys.values()]).any():
        raise InputError("It holds several places. Download a single point.")
    long = wide.melt([*keys.values()], var_name="MO")
    stamp = ["year", "MO"] if "year" in names else ["MO"]
    frame = long.pivot(index=stamp, columns="parameter", values="value").reset_index()
    return FrameTable(frame, titles=table.head[:header])


def document(content: Any) -> tuple[Table, Layout] | None:
    """The JSON holds what the CSV does, and is laid out as that."""
    properties = content.get("properties") if isinstance(content, dict) else None
    if not isinstance(properties, dict) or "parameter" not in properties:
        return None
    try:
        longitude, latitude, *elevation = content["geometry"]["coordinates"]
        titles = [
            "-BEGIN HEADER-",
            f"Dates are in {content.get('header', {}).get('time_standard')}",
            f"Latitude {latitude} Longitude {longitude}",
            *(f"Elevation: {metres} meters" for metres in elevation),
            *(f"{name} ({about['units']})" for name, about in content["parameters"].items()),
        ]
        frame = pd.DataFrame(properties["parameter"])
        keys = frame.index.str
        is_a_year = ((keys.len() == 6) & keys.endswith("13")) | (frame.index == "ANN")
        stamp = "MO" if "JAN" in frame.index else "time"
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The POWER file is damaged ({error!r}). Fetch it again.") from error
    table = FrameTable(frame[~is_a_year].reset_index(names=stamp), titles=[[t] for t in titles])
    found = layout(table)
    return None if found is None else (table, found)
