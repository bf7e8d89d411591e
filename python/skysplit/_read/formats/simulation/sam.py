"""Weather files of NREL's System Advisor Model, and the NSRDB's, which are laid out for it."""

from __future__ import annotations

from dataclasses import replace

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout, Timings
from skysplit._read.formats.head import (
    find_row,
    first_named,
    site,
    values_under,
    with_label_of_hours,
    zone,
)

_KEYS = {
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon", "long", "lng"),
    "zone": ("time zone", "timezone", "tz"),
    "altitude": ("elevation", "elev", "el", "site elevation", "altitude"),
    "source": ("source", "src", "data source"),
}
_SHORT_NAMES = {"ghi": "gh", "dni": "dn beam", "dhi": "df"}
_UNITS = dict.fromkeys(("ghi", "dni", "dhi", "poa_global", "ghi_clear", "dni_clear"), "W/m2") | {
    "temp_air": "degC",
    "temp_dew": "degC",
    "relative_humidity": "%",
    "pressure": "mbar",
    "precipitable_water": "cm",
    "wind_speed": "m/s",
    "wind_direction": "deg",
}
_MODELLED_SOURCES = (
    "nsrdb",
    "nasa",
    "power",
    "solargis",
    "solcast",
    "solaranywhere",
    "pvgis",
    "era5",
)


def layout(table: Table) -> Layout | None:
    needed = ("|".join(_KEYS[key]) for key in ("latitude", "longitude", "zone"))
    if find_row(table, *needed, within=1) is None:
        return None
    header = find_row(table, "year|yr", "month|mo", "day", "hour|hr", within=4)
    if header is None or header < 2:
        return None
    written = {fold(key): cell(table.head[1], i) for i, key in enumerate(table.head[0])}
    facts = {
        key: next((written[n] for n in names if n in written), "") for key, names in _KEYS.items()
    }
    source = facts["source"].lower()
    found = Layout(
        "an NSRDB file" if source == "nsrdb" else "a SAM weather file",
        header=header,
        columns=first_named(table.head[header], _SHORT_NAMES),
        usual_units=_UNITS,
        tz=zone(facts["zone"]),
        site=site(facts["latitude"], facts["longitude"], facts["altitude"]),
        modelled=any(name in source for name in _MODELLED_SOURCES) or None,
    )
    found = with_label_of_hours(found, table, header)
    minutes = set(values_under(table, header, "minute"))
    if source == "nsrdb" and minutes:
        found = replace(found, label="instant")
    elif 0 in minutes:
        found = replace(found, usual_label="instant")  # SAM takes the sun at the stated minute
    if minutes != {0}:
        return found
    if source == "nsrdb":
        doubt = "Before May 2019, the NSRDB stamped its typical years' half hours on the hour."
        return replace(found, timings=Timings(doubt, (0, 30)))
    doubt = "Files for SAM with minute 0 hold instants, or the means of the hour after or before."
    return replace(found, timings=Timings(doubt, (0, 30, -30)))
