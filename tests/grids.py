"""Synthetic grids, and the check of one against `separate` on each cell's Series."""

import numpy as np
import pandas as pd
import xarray as xr

import skysplit as sk

# All five climates, the open sea, both sides of the date line, polar day and polar night.
LATITUDES = [78.2, 55.0, 44.5, 24.0, -3.0, -72.0]
LONGITUDES = [11.3, 100.0, 179.9, 180.1, 300.0]


def synthetic(rows=120, step="1h", latitudes=LATITUDES, longitudes=LONGITUDES, start="2023-06-01"):
    """GHI on (time, lat, lon) under random cloud, labelled by end, with NaN and negative values."""
    stamps = pd.date_range(start, periods=rows, freq=step)
    blank = pd.Series(0.0, stamps)

    def extraterrestrial(north, east):
        station = sk.Station(blank, sk.Site(north, east), label="end", tz="UTC", step=step)
        return sk.predictors(station, ["ghi_extra"])["ghi_extra"]

    top = np.array([[extraterrestrial(north, east) for east in longitudes] for north in latitudes])
    random = np.random.default_rng(0)
    values = np.moveaxis(top * random.uniform(0.05, 0.8, top.shape), -1, 0).copy()
    values[random.random(values.shape) < 0.03] = np.nan
    values[random.random(values.shape) < 0.01] = -2.0
    coords = {"time": stamps, "lat": latitudes, "lon": longitudes}
    return xr.DataArray(values, coords, name="ghi", attrs={"units": "W m-2"})


def assert_cells_equal_series(parts, ghi, *arguments, **options):
    """`ghi` has the coordinates time, lat, lon and perhaps altitude, and is in W/m²."""
    others = [dim for dim in ghi.dims if dim != "time"]
    parts = parts.compute(scheduler="synchronous")
    for index in np.ndindex(*(ghi.sizes[dim] for dim in others)):
        where = dict(zip(others, index, strict=True))
        cell = ghi.isel(where)
        altitude = float(cell.coords.get("altitude", 0))
        site = sk.Site(float(cell.lat), float(cell.lon), altitude=altitude)
        expected = sk.separate(
            cell.to_series(), site, *arguments, **{"tz": "UTC", "modelled": True, **options}
        )
        assert list(parts) == list(expected)
        for name, values in expected.items():
            found = parts.variables[name].isel(where)
            np.testing.assert_allclose(
                found, values, rtol=1e-9, atol=1e-9, err_msg=f"{name} {site}"
            )
