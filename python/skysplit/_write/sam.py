"""The System Advisor Model's CSV format for solar resource data."""

from __future__ import annotations

import pandas as pd

from .hours import Hours
from .text import field, lines, numbers
from .year import Format

# SAM's heading for each column, and its decimals.
_COLUMNS = {
    "ghi": ("GHI", 1),
    "dni": ("DNI", 1),
    "dhi": ("DHI", 1),
    "temp_air": ("Tdry", 1),
    "temp_dew": ("Tdew", 1),
    "relative_humidity": ("RH", 1),
    "pressure": ("Pres", 1),
    "wind_speed": ("Wspd", 1),
    "wind_direction": ("Wdir", 0),
    "albedo": ("Albedo", 3),
}
_PASCALS_PER_MILLIBAR = 100


def _text(hours: Hours) -> str:
    frame, site = hours.frame.copy(), hours.site
    if "pressure" in frame.columns:
        frame["pressure"] /= _PASCALS_PER_MILLIBAR
    place = {
        "Source": "skysplit",
        "Location ID": "-",
        "City": field(site.name),
        "State": "-",
        "Country": "-",
        "Latitude": f"{site.latitude:.4f}",
        "Longitude": f"{site.longitude:.4f}",
        "Time Zone": f"{hours.utc_offset:g}",
        "Elevation": f"{site.altitude:g}",
    }
    stamps = pd.DatetimeIndex(frame.index)
    # Without a Minute column, SAM takes the sun in the middle of each hour's sunlit part.
    date = {"Year": stamps.year, "Month": stamps.month, "Day": stamps.day, "Hour": stamps.hour}
    values = {
        heading: numbers(frame[name], decimals)
        for name, (heading, decimals) in _COLUMNS.items()
        if name in frame.columns
    }
    rows = zip(*date.values(), *values.values(), strict=True)
    return lines([place, place.values(), [*date, *values], *rows])


FORMAT = Format(
    name="SAM CSV",
    text=_text,
    weather=tuple(_COLUMNS)[3:],
    without={
        "temp_air": "SAM's photovoltaic models do not run without it.",
        "wind_speed": "SAM's photovoltaic models do not run without it.",
    },
    has_missing_codes=False,
    has_leap_day=False,
    needs_whole_year=True,
)
