"""EnergyPlus weather files, by the data dictionary in EnergyPlus's Auxiliary Programs manual."""

from __future__ import annotations

import pandas as pd

from skysplit import _core

from .hours import WEATHER, Hours
from .text import field, lines, numbers
from .year import Format

# After the date and the flags: each field's column, its decimals and its code for a missing value.
_FIELDS = (
    ("temp_air", 1, "99.9"),
    ("temp_dew", 1, "99.9"),
    ("relative_humidity", 0, "999"),
    ("pressure", 0, "999999"),
    ("ghi_extra", 0, "9999"),
    ("dni_extra", 0, "9999"),
    ("infrared", 0, "9999"),
    ("ghi", 0, "9999"),
    ("dni", 0, "9999"),
    ("dhi", 0, "9999"),
    ("global_illuminance", 0, "999999"),
    ("direct_illuminance", 0, "999999"),
    ("diffuse_illuminance", 0, "999999"),
    ("zenith_luminance", 0, "9999"),
    ("wind_direction", 0, "999"),
    ("wind_speed", 1, "999"),
    ("total_sky_cover", 0, "99"),
    ("opaque_sky_cover", 0, "99"),
    ("visibility", 0, "9999"),
    ("ceiling_height", 0, "99999"),
    ("weather_observed", 0, "9"),
    ("weather_codes", 0, "999999999"),
    ("precipitable_water_mm", 0, "999"),
    ("aerosol_optical_depth", 3, "0.999"),
    ("snow_depth", 0, "999"),
    ("days_since_snow", 0, "99"),
    ("albedo", 3, "999"),
    ("rain_depth", 0, "999"),
    ("rain_hours", 0, "99"),
)
_UNKNOWN_SOURCES = "?9" * 22


def _text(hours: Hours) -> str:
    frame, site = hours.frame.assign(ghi_extra=hours.ghi_extra()), hours.site
    if "precipitable_water" in frame.columns:
        frame["precipitable_water_mm"] = 10 * frame["precipitable_water"]
    stamps = pd.DatetimeIndex(frame.index)
    first, last = (f"{end.month}/{end.day}" for end in (stamps[0], stamps[-1]))
    has_leap_day = ((stamps.month == 2) & (stamps.day == 29)).any()
    place = (f"{site.latitude:.4f}", f"{site.longitude:.4f}", hours.utc_offset, site.altitude)
    header = [
        ("LOCATION", field(site.name), "-", "-", "skysplit", "999999", *place),
        ("DESIGN CONDITIONS", 0),
        ("TYPICAL/EXTREME PERIODS", 0),
        ("GROUND TEMPERATURES", 0),
        ("HOLIDAYS/DAYLIGHT SAVINGS", "Yes" if has_leap_day else "No", 0, 0, 0),
        ("COMMENTS 1", f"Written by skysplit {_core.__version__}"),
        ("COMMENTS 2", "Each row is the mean over the hour that it ends in local standard time"),
        ("DATA PERIODS", 1, 1, "Data", stamps[0].day_name(), first, last),
    ]
    count = len(frame)
    date = [part.tolist() for part in (stamps.year, stamps.month, stamps.day, stamps.hour + 1)]
    minutes, sources = [60] * count, [_UNKNOWN_SOURCES] * count
    values = [
        numbers(frame[name], decimals, missing) if name in frame.columns else [missing] * count
        for name, decimals, missing in _FIELDS
    ]
    return lines([*header, *zip(*date, minutes, sources, *values, strict=True)])


FORMAT = Format(
    name="EPW",
    text=_text,
    weather=WEATHER,
    without={
        "temp_air": "Heat flows and module temperatures cannot be simulated without it.",
        "relative_humidity": "Latent loads cannot be simulated without it.",
        "wind_speed": "Cooling by wind cannot be simulated without it.",
    },
    has_missing_codes=True,
    has_leap_day=True,
    needs_whole_year=False,
)
