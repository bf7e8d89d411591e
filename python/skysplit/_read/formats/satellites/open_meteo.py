"""Forecasts and reanalyses from Open-Meteo, as CSV, Excel or JSON."""

from __future__ import annotations

import re
from collections.abc import Collection

from skysplit._read.cells.table import Table
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.detection.positions import bare_name
from skysplit._read.formats.head import find_row, first_named

_IRRADIANCES = {
    "ghi": "shortwave_radiation",
    "dhi": "diffuse_radiation",
    "dni": "direct_normal_irradiance",
    "bhi": "direct_radiation",
    "poa_global": "global_tilted_irradiance",
}
_WEATHER = {
    "temp_air": "temperature_2m temperature_2m_mean",
    "temp_dew": "dew_point_2m dewpoint_2m",
    "relative_humidity": "relative_humidity_2m relativehumidity_2m",
    "pressure": "surface_pressure",
    "wind_speed": "wind_speed_10m windspeed_10m",
    "wind_direction": "wind_direction_10m winddirection_10m",
}
_ANY_IRRADIANCE = f"({'|'.join(_IRRADIANCES.values())}).*"
_AT_A_HEIGHT = re.compile(r"[a-z_]+_(2|10)m(_[a-z]+)?")
_FIRST_LINE = re.compile(rb"(location_id,)?latitude,longitude,elevation,utc_offset_seconds")
_BEFORE_A_SECTION = re.compile(rb"\n(?:,*\n)+(?=(?:location_id,)?time,)")


def layout(table: Table) -> Layout | None:
    header = find_row(table, "(time|date).*", _ANY_IRRADIANCE, within=12)
    if header is None:
        return None
    names = [fold(bare_name(name)) for name in table.head[header]]
    has_header = find_row(table, "utc_offset_seconds", within=header) is not None
    if not (has_header or any(map(_AT_A_HEIGHT.fullmatch, names))):
        return None
    # Means are over the hour or the quarter before the stamp, and sums over the day after it.
    kinds = {
        label: first_named(names, {role: name + ending for role, name in _IRRADIANCES.items()})
        for ending, label in (("", "end"), ("_instant", "instant"), ("_sum", "start"))
    }
    label = max(kinds, key=lambda kind: _worth(kinds[kind]))
    if kinds[label]:
        return Layout(
            "an Open-Meteo file",
            header=header,
            columns=kinds[label] | first_named(names, _WEATHER),
            usual_names=False,
            usual_units={"wind_speed": "as requested"},
            station_column="location_id",
            label=label if has_header else None,
            usual_label=label,
            modelled=True,
        )
    # The names end in those of several weather models, among which the user chooses.
    return Layout(
        "an Open-Meteo file", header, columns={"dni": None}, usual_label="end", modelled=True
    )


def _worth(columns: Collection[str]) -> tuple[bool, bool]:
    """Whether the columns give GHI, if only by closure, and whether they give anything."""
    has_parts = "dhi" in columns and ("dni" in columns or "bhi" in columns)
    return "ghi" in columns or has_parts, bool(columns)


def one_section(text: bytes) -> bytes:
    """A CSV may hold the current weather, hours and days. The longest with irradiance is kept."""
    if not _FIRST_LINE.match(text):
        return text
    titles, *sections = _BEFORE_A_SECTION.split(text)
    with_light = [s for s in sections if re.search(_ANY_IRRADIANCE.encode(), s[:5000])]
    if len(sections) < 2 or not with_light:
        return text
    kept = max(with_light, key=lambda section: section.count(b"\n"))
    # Blank lines stand for those before it, so that messages name the right line.
    return titles + b"\n" * text.count(b"\n", len(titles), text.index(kept)) + kept
