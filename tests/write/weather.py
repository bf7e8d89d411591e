"""Synthetic years with weather, and what a plane receives in them by pvlib's arithmetic."""

import functools

import numpy as np
import pandas as pd
import pvlib

import skysplit as sk

SITE = sk.Site(39.74, -105.18, altitude=1829, climate="B", name="Synthetic hill")


@functools.cache
def _year(year, zone):
    stamps = pd.date_range(f"{year}", f"{year + 1}", freq="h", tz=zone)[1:]
    dark = sk.Station(pd.Series(0.0, stamps), SITE, label="end")
    random = np.random.default_rng(year)
    days = np.repeat(random.uniform(0.35, 1.15, len(stamps) // 24), 24).clip(max=1)
    return pd.DataFrame(
        {
            "ghi": sk.clear_sky(dark)["ghi"] * days * random.uniform(0.85, 1, len(stamps)),
            "temp_air": 10 - 12 * np.cos(np.arange(len(stamps)) * 2 * np.pi / len(stamps)),
            "relative_humidity": 55.0,
            "wind_speed": 2.5,
            "pressure": 81_200.0,
        }
    )


def frame(year=2021, zone="Etc/GMT+7"):
    """A year of hours, labelled by their end."""
    return _year(year, zone).copy()


def station(rows=None, site=SITE, label="end"):
    return sk.Station(frame() if rows is None else rows, site, label=label)


def east_wall(weather):
    """kWh/m² under Perez's sky, for hourly rows stamped where the sun is to be taken."""
    sun = pvlib.solarposition.ephemeris(weather.index, SITE.latitude, SITE.longitude)
    light = pvlib.irradiance.get_total_irradiance(
        *(90, 90, sun["apparent_zenith"], sun["azimuth"]),
        *(weather["dni"], weather["ghi"], weather["dhi"]),
        dni_extra=pvlib.irradiance.get_extra_radiation(weather.index),
        albedo=0.2,
        model="perez",
    )
    return light["poa_global"].sum() / 1000
