"""PVsyst's standard format for hourly weather data."""

from __future__ import annotations

import pandas as pd

from .hours import Hours
from .text import field, lines, numbers
from .year import Format

# PVsyst's heading for each column, its unit and its decimals.
_COLUMNS = {
    "ghi": ("GHI", "W/m2", 1),
    "dhi": ("DHI", "W/m2", 1),
    "dni": ("DNI", "W/m2", 1),
    "temp_air": ("Tamb", "deg.C", 1),
    "wind_speed": ("WindVel", "m/s", 1),
    "relative_humidity": ("RH", "%", 1),
    "precipitable_water": ("Pw", "cm", 2),
}
_GENERIC_YEAR = 1990


def _text(hours: Hours) -> str:
    frame, site = hours.frame, hours.site
    stamps = pd.DatetimeIndex(frame.index)
    is_typical = bool((stamps[1:] - stamps[:-1] != pd.Timedelta(hours=1)).any())
    header = [
        ("#TMY hourly data" if is_typical else "#Meteo hourly data",),
        ("#Site", field(site.name)),
        ("#Country", "Unknown"),
        ("#Data Source", "skysplit"),
        ("#Time step", "Hour"),
        ("#Latitude", f"{site.latitude:.4f}"),
        ("#Longitude", f"{site.longitude:.4f}"),
        ("#Altitude", f"{site.altitude:g}"),
        ("#Time Zone", f"{hours.utc_offset:g}"),
    ]
    date = {
        "Year": [_GENERIC_YEAR] * len(frame) if is_typical else stamps.year,
        "Month": stamps.month,
        "Day": stamps.day,
        "Hour": stamps.hour,
        "Minute": stamps.minute,
    }
    present = {name: column for name, column in _COLUMNS.items() if name in frame.columns}
    headings = [*date, *(heading for heading, _, _ in present.values())]
    units = [*[""] * len(date), *(unit for _, unit, _ in present.values())]
    values = [numbers(frame[name], decimals) for name, (_, _, decimals) in present.items()]
    rows = zip(*date.values(), *values, strict=True)
    return lines([*header, headings, units, *rows], end="\r\n")


FORMAT = Format(
    name="PVsyst's standard format",
    text=_text,
    weather=tuple(_COLUMNS)[3:],
    without={"temp_air": "PVsyst needs it to import the file."},
    has_missing_codes=False,
    has_leap_day=True,
    needs_whole_year=False,
)
